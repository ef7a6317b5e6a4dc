"""Writing the epochs file, one run and one batch at a time, and reading it back."""

from __future__ import annotations

import logging
from typing import Any, Iterable, Iterator, NamedTuple, Sequence

import h5py
import numpy as np

from ...bci2000_bridge.errors import FileError, P300KitError
from ...bci2000_bridge.files import PathLike, check_output
from ...bci2000_bridge.prm_syntax import format_parameter
from ...modules.processing.bandpass import BandPass
from ...modules.processing.chain import FrontEnd
from ..progress import Progress, silent
from ..recordings.channel_lists import channels_named
from ..recordings.converted import NoFlashesError
from ..recordings.dataset import Dataset
from ..recordings.finding import find_recordings
from ..recordings.run import SpellingRun
from ..recordings.windows import windows
from ..writing.hdf5 import Format, append, creating, opening, put, texts, values_of
from .anonymity import anonymous_channels, anonymous_parameters

log = logging.getLogger(__name__)

FORMAT = Format("p300kit epochs", 1)
WINDOW = (-0.2, 0.8)


class Exported(NamedTuple):
    """How many of each the file holds."""

    runs: int
    selections: int
    epochs: int
    channels: int
    samples: int


def export_epochs(
    runs: PathLike | Iterable[PathLike],
    output: PathLike,
    *,
    window: tuple[float, float] = WINDOW,
    channels: Sequence[str] = (),
    band: tuple[float, float] = (0.0, 0.0),
    anonymise: bool = False,
    progress: Progress = silent,
) -> Exported:
    """Write every flash of the runs' complete selections to ``output``, atomically.

    Args:
        runs: files, folders or wildcards, of one montage and sampling rate.
        output: the HDF5 file to write.
        window: an epoch's start and end, in seconds from the onset.
        channels: names, numbers or ranges of the first run; empty for all.
        band: corners in Hz of a causal filter, each 0 for none.
        anonymise: leave out whatever may hold a name, a path or a date.
        progress: called with a task's name, its steps done and its steps in all.

    Returns:
        The numbers of runs, selections, epochs, channels and samples an epoch in the file.
    """
    if not (-10 <= window[0] < window[1] <= 10 and window[1] > 0):
        raise P300KitError(
            f"The window is {window[0]:g} to {window[1]:g} seconds. It must ascend within "
            "-10 to 10 seconds and end after the onset."
        )
    if not all(corner >= 0 for corner in band):
        raise P300KitError("The band's corners are in Hz, and must be 0 (none) or more.")
    paths = find_recordings(runs)
    check_output(output, paths)
    with creating(output, FORMAT) as file:
        writer = None
        for index, path in enumerate(paths):
            progress("Exporting", 100 * index, 100 * len(paths))
            try:
                run = SpellingRun(path)
            except NoFlashesError as error:
                if writer is None and path == paths[-1]:
                    raise
                log.warning("Left out %s", error)
                continue
            if not run.selections:
                log.warning("Left out %s: holds no complete selection.", path)
                continue
            writer = writer or _Writer(file, run, window, channels, BandPass(*band), anonymise)
            for percent in writer.add(run):
                progress("Exporting", 100 * index + percent, 100 * len(paths))
        if writer is None:
            raise FileError(f"{paths[0]}: holds no complete selection. Record a longer run.")
        return Exported(len(file["runs/file"]), len(file["selections/run"]), *file["epochs"].shape)


def read_epochs(path: PathLike) -> dict[str, Any]:
    """Read a whole epochs file into memory.

    Args:
        path: an HDF5 file that ``export_epochs`` wrote.

    Returns:
        Its attributes, and its datasets under names like ``flashes/label``. ``epochs`` is flashes x
        channels x samples in microvolts, and ``times`` is in seconds from the onset.
    """
    with opening(path, FORMAT) as file:
        names: list[str] = []
        file.visit(names.append)
        held = {
            name: values_of(file[name]) for name in names if isinstance(file[name], h5py.Dataset)
        }
        return {**file.attrs, **held}


class _Writer:
    """Appends runs to a file. The first run sets the channels and the rate."""

    def __init__(
        self,
        file: h5py.File,
        first: SpellingRun,
        window: tuple[float, float],
        channels: Sequence[str],
        band: BandPass,
        anonymise: bool,
    ) -> None:
        self._file, self._first, self._band, self._anonymise = file, first, band, anonymise
        labels, rate = first.recording.channels, first.recording.sampling_rate
        with first.recording.blamed():
            band.check(rate)
            self._channels = channels_named(channels, labels) or list(range(len(labels)))
        self._start, self._stop = (round(seconds * rate) for seconds in window)
        if self._stop <= max(self._start, 0):
            raise P300KitError(
                f"The window holds no sample after the onset at {rate:g} Hz. Widen it."
            )
        self._runs = self._selections = 0
        names = anonymous_channels(labels) if anonymise else labels
        put(file, "channels", texts(names[index] for index in self._channels))
        put(file, "times", np.arange(self._start, self._stop) / rate)
        file.attrs.update(sampling_rate=float(rate), unit="uV", anonymised=np.int32(anonymise))
        file.attrs["band"] = np.array([band.low, band.high], float)

    def add(self, run: SpellingRun) -> Iterator[int]:
        """Append a run, and yield the percentage done along the way."""
        columns = Dataset([self._first, run]).columns(run, self._channels)
        self._runs += 1
        self._describe(run)
        self._list_flashes(run)
        front_end = FrontEnd(np.eye(len(columns)), self._band, run.recording.sampling_rate)
        onsets, done = run.onsets, 0
        lead, skipped = max(-self._start, 0), max(self._start, 0)
        for batch in windows(run.recording, columns, front_end, onsets, lead, self._stop):
            with np.errstate(over="ignore"):
                epochs = np.ascontiguousarray(batch[:, skipped:].transpose(0, 2, 1), np.float32)
            append(self._file, "epochs", epochs)
            append(self._file, "flashes/finite", np.isfinite(epochs).all(axis=(1, 2)).astype("u1"))
            done += len(epochs)
            yield 100 * done // len(onsets)

    def _describe(self, run: SpellingRun) -> None:
        parameters, name = run.recording.parameters, str(run.recording.path)
        if self._anonymise:
            parameters, name = anonymous_parameters(parameters), ""
        values = (
            " ".join(value for value in one.values if isinstance(value, str))
            for one in parameters.values()
        )
        self._append(
            "runs",
            file=texts([name]),
            application=texts([run.application]),
            period=np.array([run.period], float),
            pause=np.array([run.pause], float),
        )
        self._append(
            "parameters",
            run=np.full(len(parameters), self._runs, "i4"),
            name=texts(parameters),
            value=texts(values),
            line=texts(map(format_parameter, parameters.values())),
        )

    def _list_flashes(self, run: SpellingRun) -> None:
        selections = run.selections
        sizes = [len(one.onsets) for one in selections]
        numbers = self._selections + 1 + np.arange(len(selections), dtype="i4")
        self._selections += len(selections)
        width = max(one.grid.size for one in selections)
        labels = [np.where(one.labels.any(), one.labels, -1) for one in selections]
        lit = [np.pad(one.lit, ((0, 0), (0, width - one.grid.size))) for one in selections]
        self._append(
            "flashes",
            label=np.concatenate(labels).astype("i1"),
            code=np.concatenate([one.codes for one in selections]).astype("i4"),
            cells=np.vstack(lit).astype("u1"),
            onset=run.onsets.astype("i8"),
            sequence=np.concatenate([one.sequence + 1 for one in selections]).astype("i4"),
            selection=np.repeat(numbers, sizes).astype("i4"),
            run=np.full(sum(sizes), self._runs, "i4"),
        )
        shown = [() if self._anonymise else one.texts for one in selections]
        padded = texts(text for own in shown for text in (*own, *[""] * (width - len(own))))
        self._append(
            "selections",
            run=np.full(len(selections), self._runs, "i4"),
            target=np.array(
                [0 if one.target is None else one.target + 1 for one in selections], "i4"
            ),
            rows=np.array([one.grid.rows for one in selections], "i4"),
            columns=np.array([one.grid.columns for one in selections], "i4"),
            texts=padded.reshape(-1, width),
        )

    def _append(self, group: str, **columns: Any) -> None:
        for name, rows in columns.items():
            append(self._file, f"{group}/{name}", rows)
