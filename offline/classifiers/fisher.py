"""Fisher's discriminant on the features with the largest t values (Fong et al. 2012)."""

from __future__ import annotations

import numpy as np

from ...bci2000_bridge.arrays import Floats
from ...modules.learning import Moments


def t_values(moments: Moments) -> Floats:
    """Student's two-sample t of each feature, targets against non-targets; 0 where it is flat."""
    squares = np.diagonal(moments.products)
    variation = squares - (moments.sums * moments.means).sum(axis=0)
    variance = np.where(variation > 1e-12 * squares, variation, np.inf) / max(moments.count - 2, 1)
    t: Floats = moments.difference / np.sqrt(variance * (1 / moments.counts).sum())
    return t


def standard_deviations(moments: Moments) -> Floats:
    """Of each feature, whatever its class; 1 where it is flat."""
    squares = np.diagonal(moments.products) / moments.count
    variance = squares - (moments.sums.sum(axis=0) / moments.count) ** 2
    return np.sqrt(np.where(variance > 1e-12 * squares, variance, 1.0))


def fisher(moments: Moments, features: int | None = None) -> Floats:
    """Weights for the ``features`` largest absolute t values, or for all; 0 for the others.

    The features are standardised first. That matters where the covariance is singular, for then
    the shortest solution is taken.
    """
    kept = np.argsort(-np.abs(t_values(moments)), kind="stable")[:features]
    scale = standard_deviations(moments)[kept]
    covariance = moments.subset(kept).within() / np.outer(scale, scale)
    inverse = np.linalg.pinv(covariance, 1e-9, hermitian=True)
    weights = np.zeros(len(moments.products))
    weights[kept] = inverse @ (moments.difference[kept] / scale) / scale
    return weights
