"""Discriminants with a Ledoit-Wolf covariance, as it is or made block-Toeplitz."""

from __future__ import annotations

import numpy as np

from ...bci2000_bridge.arrays import Floats
from ...modules.learning import Sample, from_lags, lags


def shrinkage_lda(sample: Sample) -> Floats:
    """The shrunk covariance's inverse times the difference of the class means."""
    return np.linalg.solve(shrunk_covariance(sample), sample.moments.difference)


def toeplitz_lda(sample: Sample) -> Floats:
    """The same, for noise that is stationary within the epoch (Sosulski and Tangermann 2022)."""
    covariance = from_lags(lags(shrunk_covariance(sample), sample.channels))
    return np.linalg.solve(covariance, sample.moments.difference)


def shrunk_covariance(sample: Sample) -> Floats:
    """The covariance about the class means: standardised, shrunk by Ledoit-Wolf, scaled back."""
    moments = sample.moments
    covariance = moments.within()
    variance = np.diagonal(covariance)
    variance = np.where(
        variance > 1e-12 * np.diagonal(moments.products) / moments.count, variance, 1
    )
    squares = float((covariance**2 / variance).sum(axis=1) @ (1 / variance))
    level = float(np.mean(np.diagonal(covariance) / variance)) or 1.0
    fourth = sum(
        float((((rows - moments.means[labels.astype(int)]) ** 2 @ (1 / variance)) ** 2).sum())
        for rows, labels in sample.batches()
    )
    error, distance = (
        (fourth / moments.count - squares) / moments.count,
        squares - len(variance) * level**2,
    )
    share = float(np.clip(error / distance, 1e-9, 1)) if distance > 1e-12 else 1.0
    shrunk: Floats = (1 - share) * covariance + np.diag(share * level * variance)
    return shrunk
