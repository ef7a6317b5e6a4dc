"""Covariances of noise that is stationary within an epoch."""

from __future__ import annotations

import numpy as np

from ...bci2000_bridge.arrays import Floats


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
