"""A signal and flashes from another system, presented as a recording of our own speller."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Callable, Iterator, NamedTuple, Sequence

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats, Integers
from ...bci2000_bridge.channels import channel_labels
from ...bci2000_bridge.dat import Recording
from ...bci2000_bridge.errors import FileError
from ...bci2000_bridge.files import PathLike
from ...bci2000_bridge.parameters import Parameters
from ...bci2000_bridge.states import State, lay_out
from ...modules.flash_states import cell_states
from ...modules.keyboard.layout import Menu
from .sequences import find_codes, find_sequences

PAUSE_PERIODS = 4  # where nothing else says so, a gap of this many flashes' time ends a series
FLASHING, AFTER = 2, 3  # values of PhaseInSequence

_BLOCK_SECONDS = 1 / 32  # replay reports one score a block, so a block is shorter than any flash
_PIECE = 2**14  # samples
_BEFORE_CELLS = ("PhaseInSequence", "FlashSequence", "TargetCell")
_OF_A_FLASH = ("StimulusBegin", "StimulusCode", "StimulusType")
_SOURCE = (
    "Source float SamplingRate= 256Hz",
    "Source int SourceCh= 1",
    "Source list ChannelNames= 0",
    "Source int SampleBlockSize= 1 // not recorded: chosen for replay",
    "Storage string SubjectName= %",
)
_SPELLER = (
    "Application matrix TargetDefinitions= 0 0",
    "Application intlist NumMatrixRows= 0",
    "Application intlist NumMatrixColumns= 0",
    "Application int NumberOfSequences= 1",
)


class NoFlashesError(FileError):
    """A file from another system holds a signal, but no flashes that can be read."""


class Series(NamedTuple):
    """One selection's flashes. ``lit`` is flashes x cells, and each flash lights one at least."""

    onsets: Integers
    lit: Booleans
    labels: Booleans
    target: int | None
    has_ended: bool = True


class ConvertedRecording(Recording):
    """Its states are made from the flashes, and held only where they change.

    Args:
        path: its file, or else what messages call it.
        origin: where it is from, in a word or two.
        channels: a label for each.
        sampling_rate: in Hz.
        samples: in each channel.
        load: gives the whole signal as channels x samples, in microvolts.

    Attributes:
        lacking: why it has no flashes, if it has none.
    """

    def __init__(
        self,
        path: PathLike,
        origin: str,
        channels: Sequence[str],
        sampling_rate: float,
        samples: int,
        load: Callable[[], Floats],
    ) -> None:
        self.path, self.origin, self.lacking = Path(path), origin, ""
        self.version, self.data_format = origin, ""
        self.sampling_rate, self.samples, self._load = sampling_rate, samples, load
        self.parameters = Parameters(_SOURCE)
        self.parameters.set("SamplingRate", f"{sampling_rate:.10g}Hz")
        self.parameters.set("SourceCh", len(channels))
        self.parameters.set("ChannelNames", list(channels))
        self.parameters.set("SampleBlockSize", max(round(sampling_rate * _BLOCK_SECONDS), 1))
        self.channels = channel_labels(self.parameters, len(channels))
        self._hold((), [0], np.zeros((1, 0)))

    def set_flashes(self, menu: Menu, series: Sequence[Series]) -> None:
        """Give it its layout and flashes.

        Args:
            menu: the cells, at most ``MAX_CELLS``. Those with no display are gaps in the layout.
            series: the selections in order. Onsets are two samples apart or more.
        """
        sequences = find_sequences([one.lit for one in series])
        self.parameters = parameters = self.parameters.overridden_by(Parameters(_SPELLER))
        parameters.set("TargetDefinitions", [[cell.display, cell.enter] for cell in menu.cells])
        parameters.set("NumMatrixRows", [menu.grid.rows])
        parameters.set("NumMatrixColumns", [menu.grid.columns])
        parameters.set("NumberOfSequences", max(int(own[-1]) for own in sequences) + 1)
        words, shown = cell_states(menu.grid.size), np.array([bool(c.display) for c in menu.cells])
        names = (*_BEFORE_CELLS, *words, *_OF_A_FLASH)
        starts, values = [np.zeros(1, np.int64)], [np.zeros((1, len(names)))]
        for one, sequence in zip(series, sequences):
            lit = np.pad(one.lit, ((0, 0), (0, -menu.grid.size % 32)))
            masks = np.ascontiguousarray(np.packbits(lit, axis=1, bitorder="little")).view("<u4")
            codes = find_codes(one.lit, sequence, menu.grid, shown)
            target = 0 if one.target is None else one.target + 1
            columns = np.broadcast_arrays(
                FLASHING, sequence + 1, target, *masks.T, 1, codes, one.labels
            )
            rows = np.repeat(np.column_stack(columns), 2, axis=0)  # each flash on, and then off
            rows[1::2, len(_BEFORE_CELLS) :] = 0
            rows[-1, 0] = AFTER if one.has_ended else FLASHING
            starts.append(np.column_stack([one.onsets, one.onsets + 1]).ravel().astype(np.int64))
            values.append(rows)
        self._hold(names, np.concatenate(starts).tolist(), np.vstack(values))

    def signal(
        self,
        start: int = 0,
        stop: int | None = None,
        channels: Sequence[int] | None = None,
        dtype: type[np.floating[Any]] = np.float64,
    ) -> Floats:
        chosen = slice(None) if channels is None else list(channels)
        return np.array(self._load()[chosen, start:stop], dtype, order="F")

    def _hold(self, names: Sequence[str], starts: Sequence[int], values: Floats) -> None:
        self.states = {state.name: state for state in lay_out(State(name, 32) for name in names)}
        self.state_bytes = 4 * len(names)
        self._starts = np.array(starts)
        self._packed = np.ascontiguousarray(values, "<u4").view(np.uint8)

    def _windows(self, start: int, stop: int) -> Iterator[tuple[int, Any]]:
        for first in range(start, stop, _PIECE):
            samples = np.arange(first, min(first + _PIECE, stop))
            frames = np.empty(len(samples), [("states", "u1", (self.state_bytes,))])
            frames["states"] = self._packed[np.searchsorted(self._starts, samples, "right") - 1]
            yield first, frames


def after_pauses(onsets: Integers) -> Booleans:
    """For each onset but the first, whether a pause precedes it."""
    gaps = np.diff(onsets)
    paused: Booleans = gaps > PAUSE_PERIODS * (np.median(gaps) if len(gaps) else 0)
    return paused
