"""Making the signal look as it did at calibration: its size, and its bad channels."""

from __future__ import annotations

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats
from ..quality import SignalWatch

_SAME_SIZE = 2.0  # EEG itself differs by up to this factor between days
_STEADY = 1.5  # a gain stays until the size departs from it by this factor
_RIDGE = 1e-3


class Repair:
    """``matrix`` turns the ``good`` channels into all, at the calibration's size.

    A bad channel is replaced by what the others predict of it. For a linear discriminant that is
    the same as a refit without the channel, and it is ready at once, for any model.
    """

    def __init__(self, watch: SignalWatch) -> None:
        self._watch = watch
        self.good: Booleans = ~watch.bad
        self.gain = 1.0
        self.matrix: Floats = np.eye(len(self.good))

    def update(self) -> bool:
        """Follow the judge of signal quality, and say whether the good channels have changed."""
        scale, good, gain = self._watch.scale, ~self._watch.bad, self.gain
        if 1 / _SAME_SIZE <= scale <= _SAME_SIZE:
            gain = 1.0
        elif scale > 0 and not 1 / _STEADY <= scale / gain <= _STEADY:
            gain = scale
        has_changed = good.tobytes() != self.good.tobytes()
        if has_changed or gain != self.gain:
            self.good, self.gain = good, gain
            self.matrix = self._predictions() / gain
        return has_changed

    def __call__(self, window: Floats) -> Floats:
        """Samples x channels, repaired."""
        if self.gain == 1 and self.good.all():
            return window
        return window[:, self.good] @ self.matrix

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
