"""Covariances of noise that is stationary within an epoch."""

from __future__ import annotations

import numpy as np

from ...bci2000_bridge.arrays import Floats
from .steps import Steps, cost


def lags(covariance: Floats, channels: int) -> Floats:
    """Lags x channels x channels: the mean block at each lag, tapered linearly."""
    bins = len(covariance) // channels
    blocks = covariance.reshape(bins, channels, bins, channels)
    summed = np.zeros((channels, bins, channels))
    for first in range(bins):
        summed[:, : bins - first] += blocks[first, :, first:]
    return summed.transpose(1, 0, 2) / bins


def from_lags(by_lag: Floats) -> Floats:
    """The block-Toeplitz matrix with these blocks."""
    bins, channels, _ = by_lag.shape
    row = np.hstack([*by_lag[:0:-1].transpose(0, 2, 1), *by_lag])
    starts = range((bins - 1) * channels, -1, -channels)
    return np.vstack([row[:, start : start + bins * channels] for start in starts])


def lag_sums(rows: Floats) -> Steps[Floats]:
    """``lags`` of the cross-products of epochs x bins x channels about their mean."""
    count, bins, channels = rows.shape
    centred = np.ascontiguousarray((rows - rows.mean(axis=0)).transpose(1, 0, 2), float)
    flat = centred.reshape(-1, channels)
    sums: Floats = np.empty((bins, channels, channels))
    yield cost(20 * rows.size)
    for lag in range(bins):
        sums[lag] = flat[: (bins - lag) * count].T @ flat[lag * count :]
        yield cost((bins - lag) * count * channels**2)
    sums /= bins
    return sums


def lag_product(by_lag: Floats, weights: Floats) -> Floats:
    """``from_lags(by_lag)`` times bins x channels, without making that matrix."""
    bins = len(weights)
    ahead, behind = weights @ by_lag.transpose(0, 2, 1), weights @ by_lag
    product: Floats = ahead[0]
    for lag in range(1, bins):
        product[:-lag] += ahead[lag, lag:]
        product[lag:] += behind[lag, :-lag]
    return product
