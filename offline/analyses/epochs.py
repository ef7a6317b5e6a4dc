"""Epochs to look at: filtered without delay, cleared of artifacts, and read a piece at a time."""

from __future__ import annotations

import itertools
import math
from typing import Iterator, NamedTuple

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats, Integers
from ...bci2000_bridge.errors import FileError, P300KitError
from ...modules.processing.bandpass import BandPass
from ...modules.processing.chain import FrontEnd
from ...modules.quality import are_outlying, median_levels, unless_responses
from ..calibration.montage import make_montage
from ..calibration.recipe import Recipe
from ..evaluation.evaluate import void_sequences
from ..model import Scores
from ..progress import Progress, silent
from ..recordings.dataset import Dataset
from ..recordings.run import SpellingRun
from .zero_phase import zero_phase

VIEWING = Recipe(band=BandPass(0.5, 30.0), baseline=(-0.1, 0.0), feature_rate=128.0)

_MARGIN_SECONDS = 1.0  # read on either side, for the filter to settle in
_PIECE_VALUES = 2**21
_KEPT_VALUES = 2**23  # up to this many, epochs are cut only once
_OUTLYING_CHANNEL = 6.0**2  # times the median epoch's power


class Piece(NamedTuple):
    """Some of one selection's flashes: their numbers in the dataset, and their onsets."""

    run: SpellingRun
    flashes: Integers
    onsets: Integers


class Epochs:
    """The flashes' epochs by a recipe's channels, reference, band, window, baseline and artifacts.

    Nothing here runs online, so the band-pass is applied forwards and backwards and moves no peak.
    With ``most``, only about that many flashes are taken, spread evenly over the runs. With
    ``room``, that many times as many epochs stay in memory, for work that reads them often.

    Attributes:
        channels: the labels of the channels that hold a signal.
        times: of the samples, in seconds from the onset, from ``start`` on.
        rate: samples a second, a whole fraction of the recording's.
        usable: for each flash, whether it was taken and is no artifact.
        notes: what was left out.
    """

    def __init__(
        self,
        dataset: Dataset,
        recipe: Recipe,
        start: float = 0.0,
        most: int | None = None,
        progress: Progress = silent,
        room: int = 1,
    ) -> None:
        self.dataset, self._recipe, self._progress = dataset, recipe, progress
        self._montage = montage = make_montage(dataset, recipe)
        self.channels = montage.labels[: montage.features]
        # Outlying epochs are left out here, whatever channels the recipe would watch.
        self.notes = [note.replace("No artifacts are", "No blinks are") for note in montage.notes]
        rate = dataset.sampling_rate
        step = max(round(rate / recipe.feature_rate), 1)
        self.rate = rate / step
        first, last = math.ceil(start * self.rate - 1e-6), recipe.window[1] * self.rate
        self._samples = np.arange(first, max(math.ceil(last - 1e-6), first + 2)) * step
        self.times: Floats = self._samples / rate
        low, high = (round(seconds * rate) for seconds in recipe.baseline or (0, 0))
        self._baseline = np.arange(low, high, step)
        self._span = np.r_[self._baseline, self._samples]
        self._pieces = list(self._find_pieces(most))
        taken = sum(len(piece.flashes) for piece in self._pieces)
        if taken < len(dataset.labels):
            self.notes.append(
                f"The signal is drawn from {taken} of {len(dataset.labels)} flashes, spread evenly "
                "over the runs."
            )
        self._keeps = taken * len(self.times) * len(self.channels) <= room * _KEPT_VALUES
        self._kept: list[Floats] = []
        self.usable = self._screen()

    def batches(
        self, among: slice = slice(None), progress: Progress | None = None
    ) -> Iterator[tuple[Integers, Floats]]:
        """The numbers of usable flashes, and flashes x times x channels in microvolts.

        A batch is of one selection. ``among`` is a range of flashes that begins and ends with one.
        """
        start, stop, _ = among.indices(len(self.usable))
        for index, piece in enumerate(self._pieces):
            good = self.usable[piece.flashes]
            if start <= piece.flashes[0] < stop and good.any():
                (progress or self._progress)("Analysing epochs", index, len(self._pieces))
                epochs = self._kept[index] if self._keeps else self._cut(piece)[0]
                epochs.flags.writeable = False  # they may be handed out again
                yield piece.flashes[good], epochs if good.all() else epochs[good]

    def by_selection(self) -> Iterator[tuple[int, Integers, Floats]]:
        """The same with each selection in one batch, after its number."""
        owners = self.dataset.owners
        for owner, parts in itertools.groupby(self.batches(), lambda part: int(owners[part[0][0]])):
            flashes, epochs = zip(*parts)
            yield owner, np.concatenate(flashes), np.concatenate(epochs)

    def release(self) -> None:
        """Free the epochs that are in memory. They are cut again if they are asked for."""
        self._keeps, self._kept = False, []

    def require_both_classes(self) -> None:
        """Refuse epochs among which targets and non-targets cannot be compared."""
        if np.bincount(self.dataset.labels[self.usable], minlength=2).min() < 2:
            raise FileError(
                f"{self.dataset.runs[0].recording.path}: too few epochs are left: they are "
                "artifacts, are not numbers, or are all of one class. Check the electrodes, or "
                "give more runs."
            )

    def _find_pieces(self, most: int | None) -> Iterator[Piece]:
        width, pieces, done = len(self._montage.inputs), [], 0
        for run in self.dataset.runs:
            reach = max(len(self._span), run.period * self.dataset.sampling_rate)
            size = max(min(int(_PIECE_VALUES / width / reach), most or _PIECE_VALUES), 1)
            for one in run.selections:
                for first in range(0, len(one.onsets), size):
                    onsets = one.onsets[first : first + size]
                    pieces.append(Piece(run, done + first + np.arange(len(onsets)), onsets))
                done += len(one.onsets)
        count = math.ceil(len(pieces) * min((most or done) / done, 1))
        return (pieces[index * len(pieces) // count] for index in range(count))

    def _cut(self, piece: Piece) -> tuple[Floats, Booleans]:
        """A piece's epochs, which are NaN where the signal is, and which of them are rejected."""
        recording, montage = piece.run.recording, self._montage
        margin = round(_MARGIN_SECONDS * recording.sampling_rate)
        start = max(int(piece.onsets[0] + self._span.min()) - margin, 0)
        stop = min(int(piece.onsets[-1] + self._span.max()) + margin + 1, recording.samples)
        mix = FrontEnd(montage.matrix, BandPass(), recording.sampling_rate)
        columns = self.dataset.columns(piece.run, [montage.inputs[n] for n in mix.inputs])
        signal = mix(recording.signal(start, stop, columns).T)
        signal = zero_phase(signal, self._recipe.band, recording.sampling_rate)
        signal = np.ascontiguousarray(np.vstack([signal, np.full(signal.shape[1], np.nan)]))
        places = piece.onsets[:, None] + self._span - start
        epochs = signal[np.where((places >= 0) & (places < stop - start), places, -1)]
        lead = len(self._baseline)
        if lead:
            epochs -= epochs[:, :lead].mean(axis=1, keepdims=True)
        watched = np.abs(epochs[:, :, montage.features :])
        rejected: Booleans = np.any(watched > self._recipe.artifact_threshold, axis=(1, 2))
        return np.ascontiguousarray(epochs[:, lead:, : montage.features]), rejected

    def _screen(self) -> Booleans:
        count = len(self.dataset.labels)
        flashes = np.concatenate([piece.flashes for piece in self._pieces])
        powers = np.empty((len(flashes), len(self.channels)), np.float32)
        rejected, done = np.zeros(count, bool), 0
        for index, piece in enumerate(self._pieces):
            self._progress("Screening epochs", index, len(self._pieces))
            epochs, rejected[piece.flashes] = self._cut(piece)
            powers[done : done + len(epochs)] = np.einsum("ftc,ftc->fc", epochs, epochs) / len(
                self.times
            )
            done += len(epochs)
            self._kept += [epochs] * self._keeps
        usable, good = np.zeros(count, bool), powers.sum(axis=1) > 1e-12
        if good.any():
            outlying = good & are_outlying(powers, median_levels(powers, good), _OUTLYING_CHANNEL)
            good &= ~unless_responses(outlying, self.dataset.labels[flashes, None], least=0.5)
        usable[flashes] = good
        calm = void_sequences(self.dataset, Scores(np.ones(count), rejected)) > 0
        if calm.mean() >= 0.5:
            usable &= calm
        else:
            self.notes.append(
                f"The limit of {self._recipe.artifact_threshold:g} µV at "
                f"{' and '.join(self._recipe.artifact_channels)} is not applied: it would reject "
                "most sequences."
            )
        if usable.sum() < len(flashes):
            self.notes.append(
                f"Left out {len(flashes) - usable.sum()} of {len(flashes)} epochs as artifacts, "
                "cut short or not numbers."
            )
        return usable


def check_range(name: str, low: float, high: float, limit: float, unit: str) -> None:
    """Refuse a window or a band that does not ascend between 0 and ``limit``."""
    if not 0 <= low < high <= limit:
        raise P300KitError(
            f"The {name} is {low:g} to {high:g} {unit}, and must ascend within 0 to {limit:g}."
        )
