"""The mean responses to targets and to other flashes, as they build up."""

from __future__ import annotations

from collections import deque
from typing import Any, Iterator, NamedTuple, Sequence

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats
from ...modules.learning import bin_edges, bin_means
from ...modules.processing.bandpass import BandPass
from ...modules.processing.chain import FrontEnd
from ...modules.processing.epochs import EpochBuffer
from ...modules.processing.gaps import GapFinder
from ...modules.processing.onsets import EpochOnset
from ...modules.quality import are_outlying, lower_median, typical_levels, unless_responses
from ..recordings.selection import Selection
from .cutting import cut
from .trials import Trial

_BAND = (0.5, 15.0)  # Hz
_BIN_RATE, _BINS_BEFORE, _BINS_AFTER = 32.0, 3, 25
_REMEMBERED = 240  # epochs, against whose size an artefact stands out
_WORST = 6.0**2  # times one channel's usual variance
_LARGEST = 1e30  # µV: more is a damaged number
_EARLY_SECONDS = 0.06  # no response of the brain to a flash begins so soon
_MARKER_SEPARATION, _MARKER_ERRORS = 1.2, 5.0


class Epochs(NamedTuple):
    """A trial's usable epochs.

    Attributes:
        values: epochs x bins x channels, in µV from the mean before the flash; 0 in bad channels.
        good: epochs x channels, whether the channel was fine.
        lit: epochs x cells.
        labels: whether each flash held the target.
        variances: epochs x channels, in µV², of the trial's artefacts too.
    """

    values: Floats
    good: Booleans
    lit: Booleans
    labels: Booleans
    variances: Floats


class Responses:
    """Cuts one run's epochs and averages them. ``times`` are the bins', in seconds.

    An epoch takes ``length`` samples from its onset on.
    """

    def __init__(self, channels: int, rate: float, block: int) -> None:
        step = max(rate / _BIN_RATE, 1.0)
        lead = round(_BINS_BEFORE * step)
        edges = bin_edges(-lead, _BINS_BEFORE + _BINS_AFTER, step)
        self.length, self._block = int(edges[-1]), block
        self.times: Floats = (edges[:-1] + edges[1:] - 1) / 2 / rate
        self._bins = bin_means(edges[:-1], edges[1:], np.arange(-lead, self.length))
        self._bins -= self._bins[:_BINS_BEFORE].mean(axis=0)
        low, high = (corner if corner < rate / 2 else 0.0 for corner in _BAND)
        self._front_end = FrontEnd(np.eye(channels), BandPass(low, high), rate)
        self._gaps = GapFinder(channels, rate)
        self._buffer = EpochBuffer(lead, self.length, channels, block)
        self._variances: deque[Floats] = deque(maxlen=_REMEMBERED)
        self._totals = np.zeros((3, 2, len(self.times), channels))
        self._flashes = np.zeros(2, int)

    def push(
        self, samples: Floats, onsets: Sequence[EpochOnset], bad: Booleans
    ) -> Iterator[tuple[int, Floats]]:
        """Yield each finished epoch's onset and its bins x channels, NaN where it is unusable."""
        filtered = self._front_end(samples, self._gaps(samples))
        for sample, window in cut(self._buffer, filtered, onsets, self._block):
            with np.errstate(invalid="ignore", over="ignore"):
                binned = self._bins @ window
                binned[:, bad | ~(np.abs(binned).max(axis=0) < _LARGEST)] = np.nan
            yield sample, binned

    def usable(self, trial: Trial, selection: Selection, labels: Booleans) -> Epochs | None:
        """The trial's finished epochs, less artefacts and lost data; None if there are none."""
        done = np.array([onset in trial.epochs for onset in trial.onsets])
        if not done.any():
            return None
        values = np.array([trial.epochs[onset] for onset in selection.onsets[done].tolist()])
        good = np.isfinite(values).all(axis=1)
        values = np.nan_to_num(values)
        variances, whole = values.var(axis=1), good.any(axis=1)
        if not whole.any():
            return None
        judged = good[whole].mean(axis=0) > 0.5
        known = np.vstack([*self._variances, variances[whole]])[:, judged]
        lit, kept = selection.lit[done], whole.copy()
        if judged.any():
            levels = typical_levels(known, np.ones(len(known), bool))
            kept &= ~unless_responses(are_outlying(variances[:, judged], levels, _WORST), lit)
        return Epochs(values[kept], good[kept], lit[kept], labels[done][kept], variances[whole])

    def add(self, epochs: Epochs) -> None:
        """Count a finished trial."""
        self._variances.extend(epochs.variances.copy())
        self._totals += _sums(epochs)
        self._flashes += np.bincount(epochs.labels, minlength=2)

    @property
    def level(self) -> float:
        """The usual channel's RMS in the latest epochs, in µV; 0 if unknown."""
        if not self._variances:
            return 0.0
        variances = np.median(self._variances, axis=0)
        return float(np.sqrt(lower_median(variances[variances > 0])))

    def markers(self) -> Booleans:
        """For each channel, whether it tells targets from other flashes before the brain could."""
        means, variances, counts = _moments(self._totals)
        early = (self.times > 0) & (self.times < _EARLY_SECONDS)
        least = np.maximum(_MARKER_SEPARATION, _MARKER_ERRORS * np.sqrt((1 / counts).sum(axis=0)))
        apart = np.abs(means[1] - means[0]) > least * np.sqrt(variances.mean(axis=0))
        found: Booleans = apart[early].any(axis=0)
        return found

    def facts(self, unfinished: Sequence[Epochs]) -> dict[str, Any]:
        """Channels x bins, in µV, with trials under way. ``error`` is that of the target's mean."""
        means, variances, counts = _moments(sum(map(_sums, unfinished), self._totals))
        flashes = sum((np.bincount(own.labels, minlength=2) for own in unfinished), self._flashes)
        error = np.sqrt(variances.max(axis=0) / counts[1])
        return {
            "milliseconds": np.rint(1000 * self.times).tolist(),
            "targets": int(flashes[1]),
            "non_targets": int(flashes[0]),
            **{
                name: values.T.round(2).tolist()
                for name, values in zip(("non_target", "target", "error"), (*means, error))
            },
        }


def _sums(epochs: Epochs) -> Floats:
    """Counts, sums and sums of squares x classes x bins x channels."""
    classes = np.array([~epochs.labels, epochs.labels], float)
    counted = np.broadcast_to(epochs.good[:, None], epochs.values.shape)
    return np.array(
        [np.tensordot(classes, own, 1) for own in (counted, epochs.values, epochs.values**2)]
    )


def _moments(totals: Floats) -> tuple[Floats, Floats, Floats]:
    counts = np.maximum(totals[0], 1)
    means = totals[1] / counts
    return means, np.maximum(totals[2] / counts - means**2, 0), counts
