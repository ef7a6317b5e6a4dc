"""Making the signal look as it did at calibration: its size, and its bad channels."""

from __future__ import annotations

import math
from collections import deque

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats
from ..quality import SignalWatch, lower_median

_SAME_SIZE = 3.5  # EEG itself differs by up to this factor, in a spell of artefacts
_STEADY = 1.5  # a gain stays until the size departs from it by this factor
_RECENT = 9  # scores
_RIDGE = 1e-3


class Repair:
    """``matrix`` turns the ``good`` channels into all. ``gain`` is their size over calibration's.

    A bad channel is replaced by what the others predict of it. For a linear discriminant that is
    the same as a refit without the channel, and it is ready at once, for any model.
    """

    def __init__(self, watch: SignalWatch) -> None:
        self._watch = watch
        self.good: Booleans = ~watch.bad
        self.gain = 1.0
        self.matrix: Floats = np.eye(len(self.good))
        self._sizes: deque[float] = deque(maxlen=_RECENT)

    def update(self) -> bool:
        """Follow the judge of signal quality, and say whether the good channels have changed."""
        good = ~self._watch.bad
        if good.tobytes() == self.good.tobytes():
            return False
        self.good = good
        self.matrix = self._predictions()
        return True

    def follow_gain(self, size: float) -> None:
        """Take a score's size, before any gain, over that which is usual.

        A drift or an amplifier's start-up makes the signal large and leaves the scores as they
        were. So the judge's scale counts as a gain only if the scores have grown with it.
        """
        self._sizes.append(size + 1e-300)
        scale, seen = self._watch.scale, math.log(lower_median(np.array(self._sizes)))
        is_other = scale > 0 and not 1 / _SAME_SIZE <= scale <= _SAME_SIZE
        if not is_other or seen / math.log(scale) < (1 / 2 if self.gain == 1 else 1 / 3):
            self.gain = 1.0
        elif not 1 / _STEADY <= scale / self.gain <= _STEADY:
            self.gain = scale

    def __call__(self, window: Floats) -> Floats:
        """Samples x channels, with the bad ones replaced."""
        return window if self.good.all() else window[:, self.good] @ self.matrix

    def _predictions(self) -> Floats:
        good, covariance = self.good, self._watch.covariance
        matrix = np.eye(len(good))[good]
        if good.any() and covariance is None:
            matrix[:, ~good] = 1 / good.sum()
        elif good.any() and covariance is not None:
            among = covariance[np.ix_(good, good)]
            among = among + np.diag(_RIDGE * np.diagonal(among) + 1e-30)
            matrix[:, ~good] = np.linalg.solve(among, covariance[np.ix_(good, ~good)])
        return matrix
