"""From held-out scores to their distributions, and to the scale of log-likelihood ratios."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats
from ...modules.decoding.likelihood import ScoreDistributions
from .validation import Fit

_LEAST_SEPARATION = 0.01


class Scaled(NamedTuple):
    """The final model's weights and its neutral sum, and held-out scores on that model's scale."""

    weights: Floats
    neutral: float
    scores: Floats
    distributions: ScoreDistributions


def scale(
    fit: Fit, origin: Floats, labels: Booleans, usable: Booleans, damping: Floats | None
) -> Scaled:
    """Scale so that one unit of score is one unit of log-likelihood ratio out of sample.

    With ``damping``, each flash's divisor, scores are also centred on the point of no evidence.
    Without, they keep the offset that the stock Classifier has no term to remove.
    """

    def neutral(among: Booleans) -> float:
        own = ScoreDistributions.of(fit.held_out[among], labels[among])
        return (own.target_mean + own.other_mean) / 2

    offset = float((fit.others + origin) @ fit.weights)
    scores = fit.held_out + offset
    if damping is not None:
        for fold in fit.folds:
            others = usable.copy()
            others[fold] = False
            scores[fold] = (fit.held_out[fold] - neutral(others)) / damping[fold]
    unscaled = ScoreDistributions.of(scores[usable], labels[usable])
    factor = max(unscaled.separation, _LEAST_SEPARATION) / unscaled.spread
    scores = np.where(usable, scores * factor, 0.0)
    return Scaled(
        fit.weights * factor,
        (offset + neutral(usable)) * factor,
        scores,
        ScoreDistributions.of(scores[usable], labels[usable]),
    )
