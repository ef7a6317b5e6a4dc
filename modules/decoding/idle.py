"""Whether the scores show that the user is attending to any cell at all."""

from __future__ import annotations

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats
from .likelihood import ScoreDistributions

_CLIP = 3.0  # standard deviations beyond either class's mean


def attention_evidence(
    lit: Booleans, scores: Floats, prior: Floats, calibrated: ScoreDistributions
) -> float:
    """The log odds of "some cell's flashes score higher" against "all flashes score alike".

    Idle EEG is not like attended non-target EEG: its scores lie higher and often spread wider.
    So only contrasts within the trial count, and the spread is the trial's own if that is wider.

    Without attention the odds have an expected value of about one at every flash. The chance that
    they ever reach 1 / p is then about p at most, however often they are checked.
    """
    spread = calibrated.spread
    low, high = sorted((calibrated.other_mean, calibrated.target_mean))
    clipped = np.clip(scores, low - _CLIP * spread, high + _CLIP * spread)
    variance = max(float(clipped.var()), spread**2)
    shift, counts = calibrated.target_mean - calibrated.other_mean, lit.sum(axis=0)
    contrasts = (clipped - clipped.mean()) @ lit
    ratios = shift * (contrasts - shift / 2 * counts * (1 - counts / len(scores))) / variance
    return float(ratios.max() + np.log(prior @ np.exp(ratios - ratios.max()) + 1e-300))
