"""Keeping the scores' scale, so that a stop at 0.95 means what it says."""

from __future__ import annotations

import math
from collections import deque
from typing import NamedTuple, Sequence

import numpy as np

from ...bci2000_bridge.arrays import Floats
from ..decoding.likelihood import ScoreDistributions
from ..learning import SEPARATIONS, allowing_for_rest, separation_prior

_MEMORY = 0.8  # the weight that earlier selections keep at each new one
_CAUTION = 0.92  # of the estimated separation is claimed
_RECENT, _TOO_LARGE = 24, 3.0  # scores; times their expected size


class Scale(NamedTuple):
    """Raw scores: the point that favours neither class, their spread, and their separation."""

    centre: float
    spread: float
    separation: float

    @classmethod
    def of(cls, scores: Floats, share: float, separation: float) -> Scale:
        """From unlabelled scores, of which about ``share`` are targets."""
        every = ScoreDistributions.of(scores, np.zeros(len(scores), bool))
        spread = every.other_sd / math.sqrt(1 + share * (1 - share) * separation**2)
        return cls(every.other_mean + (0.5 - share) * separation * spread, spread, separation)

    def distributions(self) -> ScoreDistributions:
        """The same as a model stores it."""
        half = self.separation * self.spread / 2
        return ScoreDistributions(self.centre + half, self.spread, self.centre - half, self.spread)


def estimate_separation(expected: float, evidence: Sequence[Floats]) -> float:
    """From recent selections' log odds by ``SEPARATIONS``, oldest first, on unseen data."""
    odds = separation_prior(expected)
    for age, own in enumerate(reversed(evidence)):
        odds = odds + _MEMORY**age * allowing_for_rest(own)
    weights = np.exp(odds - odds.max())
    return _CAUTION * float(weights @ SEPARATIONS / weights.sum())


class Translator:
    """Turns raw scores into those that have the same odds under the ``nominal`` distributions."""

    def __init__(self, nominal: ScoreDistributions | None, scale: Scale | None) -> None:
        self.nominal, self._scale = nominal, scale
        self._sizes: deque[float] = deque(maxlen=_RECENT)

    @property
    def scale(self) -> Scale | None:
        """That of the raw scores. While it is unknown they pass as they are."""
        return self._scale

    def adopt(self, scale: Scale) -> None:
        """Take raw scores of another scale from now on."""
        self._scale = scale
        self._sizes.clear()
        self.nominal = self.nominal or scale.distributions()

    def __call__(self, raw: float, divisor: float) -> float:
        """``divisor`` shrinks the score toward no evidence."""
        scale, nominal = self._scale, self.nominal
        if scale is None or nominal is None:
            return raw / divisor
        standard = (raw - scale.centre) / scale.spread / divisor
        # Scores far larger than expected come from a fault that is not yet known.
        self._sizes.append(abs(standard) / math.hypot(0.67, scale.separation / 2))
        size = sorted(self._sizes)[(len(self._sizes) - 1) // 2]
        if size > _TOO_LARGE * (1 + 1 / len(self._sizes)):
            standard /= size
        odds = standard * scale.separation
        middle = (nominal.target_mean + nominal.other_mean) / 2
        return middle + odds * nominal.spread / max(nominal.separation, 0.05)
