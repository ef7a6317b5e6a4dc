"""Following the score distributions through a run, for they are seldom those of the calibration."""

from __future__ import annotations

import numpy as np

from ...bci2000_bridge.arrays import Floats
from .likelihood import ScoreDistributions

_CALIBRATION_FLASHES = np.array([20.0, 60.0])  # targets and non-targets that it counts as
_MEMORY = 0.97  # the weight that earlier selections keep at each new one
_CLIP = 4.0  # standard deviations beyond either mean
_LEAST_SHIFT = 0.3  # of the calibration's distance between the means


class ScoreTracker:
    """Blends the calibration's distributions with the run's scores, labelled by the belief.

    A decoder that takes the response for stronger than it is stops too soon, and is wrong more
    often than StopConfidence says. Labels from its own decisions flatter it, so the estimate may
    fall below the calibration's separation and never rises above it.
    """

    def __init__(self, calibrated: ScoreDistributions) -> None:
        self.current = self._calibrated = calibrated
        means = np.array([calibrated.target_mean, calibrated.other_mean])
        self._centre = float(means.mean())
        means -= self._centre
        squares = means**2 + calibrated.spread**2
        self._start = _CALIBRATION_FLASHES * np.array([np.ones(2), means, squares])
        self._seen: Floats = np.zeros((3, 2))  # each class's count, sum and sum of squares

    def learn(self, scores: Floats, held_target: Floats) -> None:
        """Take one selection's scores, with the probability that each flash held the target."""
        calibrated, now = self._calibrated, self.current
        shift = calibrated.target_mean - calibrated.other_mean
        if shift <= 0:
            return
        reach = _CLIP * now.spread
        own = np.clip(scores, now.other_mean - reach, now.target_mean + reach) - self._centre
        classes = np.array([held_target, 1 - held_target]).T
        self._seen = _MEMORY * self._seen + np.array([own**0, own, own**2]) @ classes
        counts, sums, squares = self._start + self._seen
        target, other = (sums / counts + self._centre).tolist()
        spread = float(np.sqrt((squares - sums**2 / counts).sum() / counts.sum()))
        most = shift * spread / calibrated.spread
        found = float(np.clip(target - other, _LEAST_SHIFT * min(shift, most), most))
        self.current = ScoreDistributions(other + found, spread, other, spread)
