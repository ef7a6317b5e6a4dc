"""Stepwise linear discriminant analysis, as in BCI2000's P300Classifier."""

from __future__ import annotations

import numpy as np

from ...bci2000_bridge.arrays import Floats
from ...modules.learning import Moments
from .f_test import p_value

_COLLINEAR = 1e-10  # a feature with less than this share of its variance left adds nothing
_STRONG_F = 15.0  # below this, single precision tells p-values apart


def swlda(
    moments: Moments,
    enter: float = 0.10,
    remove: float = 0.15,
    steps: int = 60,
    rounds: bool = False,
) -> Floats:
    """Least-squares weights for labels of +1 and -1, with 0 for the features left out.

    Each step adds the best feature if its p-value is under ``enter``, or else drops the worst if
    its p-value is over ``remove``.

    ``rounds`` follows P300Classifier, which holds p-values in single precision, where
    those of strong positive features become 0, and it takes the first of these and not the best.
    """
    fit = _Regression(moments, steps)
    for _ in range(steps):
        freedom = moments.count - fit.inside.sum() - 1
        change = fit.with_labels**2 / np.maximum(np.abs(fit.diagonal), 1e-300)
        gains = np.where(~fit.inside & (fit.diagonal > _COLLINEAR), change, 0.0)
        best, worst = int(gains.argmax()), int(np.where(fit.inside, change, np.inf).argmin())
        left = max(fit.residual - gains[best], 1e-300)
        if fit.residual < _COLLINEAR * moments.count:
            break
        if freedom > 1 and p_value(gains[best] / left * (freedom - 1), freedom - 1) < enter:
            fit.sweep(_rounded_best(fit, gains, freedom - 1, best) if rounds else best)
        elif fit.inside.any() and p_value(change[worst] / fit.residual * freedom, freedom) > remove:
            fit.sweep(worst)
        else:
            break
    return np.where(fit.inside, fit.with_labels / fit.scale, 0.0)


def _rounded_best(fit: _Regression, gains: Floats, freedom: float, best: int) -> int:
    statistics = gains / np.maximum(fit.residual - gains, 1e-300) * freedom

    def rounded(feature: int) -> float:
        tail = p_value(float(statistics[feature]), freedom) / 2
        below = float(np.float32(1 - tail if fit.with_labels[feature] > 0 else tail))
        return min(below, 1 - below)

    return min(np.flatnonzero(statistics > _STRONG_F).tolist(), key=rounded, default=best)


class _Regression:
    """The cross-product matrix under the sweep operator, which adds or drops one feature.

    A sweep is a rank-one update. Only the diagonal and the labels' column are kept up to date; the
    updates are stored, and applied to any other column when it becomes the pivot.
    """

    def __init__(self, moments: Moments, steps: int) -> None:
        self._moments, count = moments, moments.count
        self._total = moments.sums.sum(axis=0)
        squares = np.diagonal(moments.products)
        variation = squares - self._total**2 / count
        is_flat = variation <= 1e-12 * squares
        self.scale = np.sqrt(np.where(is_flat, 1.0, variation))
        self.diagonal = np.where(is_flat, 0.0, 1.0)
        balance = 2 * moments.counts[0] * moments.counts[1] / count
        self.with_labels = balance * moments.difference / self.scale
        self.residual = float(2 * balance)
        self.inside = np.zeros(len(variation), bool)
        self._updates = np.empty((min(steps, 4 * len(variation)) + 1, len(variation)))
        self._pivots: list[float] = []

    def sweep(self, feature: int) -> None:
        """Add the feature if it is outside the model, and drop it if it is inside."""
        done = len(self._pivots)
        if done == len(self._updates):
            self._updates = np.vstack([self._updates, self._updates])
        column = self._moments.products[feature] - self._total * (
            self._total[feature] / self._moments.count
        )
        column /= self.scale * self.scale[feature]
        column -= (self._updates[:done, feature] / self._pivots) @ self._updates[:done]
        pivot, labels = float(self.diagonal[feature]), float(self.with_labels[feature])
        column[feature] = pivot + (1 if self.inside[feature] else -1)
        self._updates[done] = column
        self._pivots.append(pivot)
        self.diagonal -= column**2 / pivot
        self.diagonal[feature] = -1 / pivot
        self.with_labels -= column * (labels / pivot)
        self.residual -= labels**2 / pivot
        self.inside[feature] = not self.inside[feature]
