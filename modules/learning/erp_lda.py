"""The default classifier: a discriminant that knows what EEG and a response to a flash look like.

A short calibration leaves two things uncertain. The noise covariance is estimated as a blend of
the sample's own, its block-Toeplitz form, and a product of one spatial and one temporal matrix.
The difference of the class means is denoised by a Gaussian prior: smooth in time, largest around
300 ms, and with a spatial covariance that is learnt from the data by empirical Bayes.

The constants were chosen by cross-validation within calibration runs, never on test runs.
"""

from __future__ import annotations

from typing import Callable

import numpy as np

from ...bci2000_bridge.arrays import Floats
from .sample import Sample
from .toeplitz import from_lags, lags

_SAMPLE_SHARE, _TOEPLITZ_SHARE, _PRODUCT_SHARE = 0.175, 0.525, 0.3
_RIDGE = 0.007  # this and the next in units of each channel's variance
# Added along the slowest shape that is left, for transients that the calibration did not see.
# A recipe that removes no slope has a high-pass filter against them, and needs less.
_SLOW_NOISE, _SLOW_NOISE_WITH_SLOPE = 3.0, 0.3
_PEAK_SECONDS, _PEAK_WIDTH, _SMOOTHNESS = 0.32, 0.2, 0.04
_SPATIAL_DOUBT, _TEMPORAL_TRUST, _ROUNDS = 0.03, 0.3, 10


def erp_lda(sample: Sample, times: Floats, trend: int) -> Floats:
    """Weights for bins at ``times``, from which polynomials up to degree ``trend`` are gone."""
    moments, channels, bins = sample.moments, sample.channels, len(times)
    covariance = moments.within()
    by_lag = lags(covariance, channels)
    variance = np.diagonal(by_lag[0]).copy()
    variance[variance <= 1e-12 * variance.max()] = variance.max() or 1.0
    covariance *= _SAMPLE_SHARE
    covariance += from_lags(_TOEPLITZ_SHARE * by_lag)
    by_lag[0] += np.diag(_RIDGE * variance)
    in_time, in_space = _separate(by_lag)

    shapes = np.linalg.qr(np.vander(times, trend + 2, increasing=True), mode="complete")[0]
    free = shapes[:, trend + 1 :]  # the shapes that the weights may take
    slow = (_SLOW_NOISE if trend > 0 else _SLOW_NOISE_WITH_SLOPE) * np.outer(free[:, 0], free[:, 0])
    extra = slow + _RIDGE * (1 - _PRODUCT_SHARE) * np.eye(bins)
    # Coordinates in which the noise is nearly white, and the prior is diagonal.
    time_axes = free @ _whitener(free.T @ (in_time + slow) @ free)
    space_axes = _whitener(in_space)
    difference = moments.difference.reshape(bins, channels)
    error = float(np.sqrt((1 / moments.counts).sum()))
    turn_time, turn_space, prior = _learn_prior(
        time_axes.T @ difference @ space_axes / error, time_axes.T @ _expected(times) @ time_axes
    )
    time_axes, space_axes = time_axes @ turn_time, space_axes @ turn_space

    def noise(coordinates: Floats) -> Floats:
        weights = time_axes @ coordinates @ space_axes.T
        spread = (covariance @ weights.ravel()).reshape(bins, channels)
        spread += _PRODUCT_SHARE * in_time @ weights @ in_space + extra @ weights * variance
        result: Floats = time_axes.T @ spread @ space_axes
        return result

    seen = time_axes.T @ difference @ space_axes
    response = prior * _solve(lambda x: noise(x) + prior * x, seen, 1 + prior)
    weights: Floats = time_axes @ _solve(noise, response, np.ones_like(prior)) @ space_axes.T
    return weights.ravel()


def _separate(by_lag: Floats) -> tuple[Floats, Floats]:
    """The temporal and spatial matrices whose Kronecker product best fits the covariance."""
    bins, channels, _ = by_lag.shape
    apart = np.abs(np.subtract.outer(np.arange(bins), np.arange(bins)))
    symmetric, in_space = (by_lag + by_lag.transpose(0, 2, 1)) / 2, by_lag[0]
    for _ in range(2):
        in_time = np.tensordot(symmetric, np.linalg.inv(in_space))[apart] / channels
        weights = np.bincount(apart.ravel(), np.linalg.inv(in_time).ravel())
        in_space = np.tensordot(weights, symmetric, 1) / bins
    return in_time, in_space


def _whitener(covariance: Floats) -> Floats:
    whitener: Floats = np.linalg.inv(np.linalg.cholesky(covariance)).T
    return whitener


def _expected(times: Floats) -> Floats:
    """The prior covariance of a response over time, up to a factor."""
    size = (np.exp(-(((times - _PEAK_SECONDS) / _PEAK_WIDTH) ** 2) / 4) + 0.05) * (
        times > 0.03
    ) + 0.02
    smooth = np.exp(-((np.subtract.outer(times, times) / _SMOOTHNESS) ** 2) / 2)
    expected: Floats = np.outer(size, size) * smooth
    return expected


def _learn_prior(seen: Floats, expected: Floats) -> tuple[Floats, Floats, Floats]:
    """Fit a matrix-normal prior to a response ``seen`` in unit noise, by expectation-maximisation.

    Returns its temporal axes, its spatial axes, and its variance along each pair of them.
    """
    bins, channels = seen.shape
    in_time = expected = expected * bins / np.trace(expected)
    in_space = np.eye(channels) * max(float(np.mean(seen**2)) - 1, 0.05)
    for _ in range(_ROUNDS + 1):
        (by_time, time_axes), (by_space, space_axes) = map(np.linalg.eigh, (in_time, in_space))
        by_time, by_space = np.maximum(by_time, 1e-9)[:, None], np.maximum(by_space, 1e-9)
        prior = by_time * by_space
        doubt = prior / (1 + prior)
        mean = time_axes.T @ seen @ space_axes * doubt
        spatial = ((mean / by_time).T @ mean + np.diag((doubt / by_time).sum(axis=0))) / bins
        spatial += _SPATIAL_DOUBT * (np.trace(spatial) / channels * np.eye(channels) - spatial)
        temporal = ((mean / by_space) @ mean.T + np.diag((doubt / by_space).sum(axis=1))) / channels
        in_space = space_axes @ spatial @ space_axes.T
        in_time = expected + _TEMPORAL_TRUST * (time_axes @ temporal @ time_axes.T - expected)
    return time_axes, space_axes, prior


def _solve(apply: Callable[[Floats], Floats], wanted: Floats, diagonal: Floats) -> Floats:
    """Conjugate gradients. Near the identity they beat a factorisation many times over."""
    solution, residual = np.zeros_like(wanted), wanted.copy()
    direction = residual / diagonal
    size = first = float(np.vdot(residual, direction))
    for _ in range(200):
        if size <= 1e-8 * first:
            break
        image = apply(direction)
        step = size / float(np.vdot(direction, image))
        solution += step * direction
        residual -= step * image
        previous, size = size, float(np.vdot(residual, residual / diagonal))
        direction = residual / diagonal + size / previous * direction
    return solution
