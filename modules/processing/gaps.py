"""Finding lost data as the signal arrives, by the rule of the judge of signal quality."""

from __future__ import annotations

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats

_STILL_SECONDS = 0.025  # a lost packet lasts at least this long
_STILL_VALUES = 24  # fewer equal values in a row happen by chance in a coarse signal
_FEWEST_REPEATS = 3
_ZEROED_CHANNELS = 6  # so many do not all drop to exactly 0 by chance


class GapFinder:
    """Follows one run's raw channels. What it finds does not depend on the size of the pieces.

    Amplifiers fill a gap with zeros or with the last sample. A sample is lost once all channels
    have held still for long enough. Zeros count from the first, if there are enough channels to be
    sure: beside an offset, a single one would outweigh any response.

    ``count`` is the number of lost samples so far.
    """

    def __init__(self, channels: int, sampling_rate: float) -> None:
        by_chance = -(-_STILL_VALUES // max(channels, 1))
        self._repeats = max(round(_STILL_SECONDS * sampling_rate), by_chance, _FEWEST_REPEATS)
        self._last: Floats = np.full(channels, np.nan)
        self._held = 0
        self.count = 0

    def __call__(self, samples: Floats) -> Booleans | None:
        """Which of the next samples x channels are lost; None if none is."""
        if not samples.size:
            return None
        last, held, first = self._last, self._held, samples[:, 0]
        self._last, self._held = samples[-1].copy(), 0
        # One channel rules out nearly all blocks, at a small part of the cost.
        if first[0] != last[0] and first.all() and (first[1:] != first[:-1]).all():
            return None
        suspects = np.flatnonzero((first == np.r_[last[0], first[:-1]]) | (first == 0))
        now, before = samples[suspects], samples[suspects - 1]
        before[suspects == 0] = last
        is_still, is_zeroed = np.zeros((2, len(samples)), bool)
        is_still[suspects] = (now == before).all(axis=1)
        is_zeroed[suspects] = ~now.any(axis=1) & ((before != 0).sum(axis=1) >= _ZEROED_CHANNELS)
        places = np.arange(len(samples))
        began = np.maximum.accumulate(np.where(is_still, -1, places))
        repeats = places - began + np.where(began < 0, held, is_zeroed[began] * self._repeats)
        self._held = int(repeats[-1])
        lost: Booleans = repeats >= self._repeats
        self.count += int(lost.sum())
        return lost if lost.any() else None
