"""The default classifier: a discriminant that knows what EEG and a response to a flash look like.

A short calibration leaves two things uncertain. The noise covariance is estimated as a blend of
the sample's own, its block-Toeplitz form, and a product of one spatial and one temporal matrix.
The difference of the class means is denoised by a Gaussian prior: smooth in time, largest around
300 ms, and with a spatial covariance that is learnt from the data by empirical Bayes.

The constants were chosen by cross-validation within calibration runs, never on test runs.
"""

from __future__ import annotations

import math
from typing import Callable, NamedTuple

import numpy as np

from ...bci2000_bridge.arrays import Floats
from .sample import Moments, Sample
from .steps import Steps, cost, finish
from .toeplitz import from_lags, lag_product, lags

_SAMPLE_SHARE, _TOEPLITZ_SHARE, _PRODUCT_SHARE = 0.175, 0.525, 0.3
_RIDGE = 0.007  # this and the next in units of each channel's variance
# Added along the slowest shape that is left, for transients that the calibration did not see.
# A recipe that removes no slope has a high-pass filter against them, and needs less.
_SLOW_NOISE, _SLOW_NOISE_WITH_SLOPE = 3.0, 0.3
_PEAK_SECONDS, _PEAK_WIDTH, _SMOOTHNESS = 0.32, 0.2, 0.04
_SPATIAL_DOUBT, _TEMPORAL_TRUST, _ROUNDS = 0.03, 0.3, 10
_LIKENESS = 0.3  # the share of the prior that is taken from a similar response


class Response(NamedTuple):
    """Bins x channels, the targets' mean less the others', and how many flashes it is worth.

    Its error is that of one epoch, divided by the root of ``worth``.
    """

    values: Floats
    worth: float

    def __add__(self, other: Response) -> Response:  # type: ignore[override]
        worth = self.worth + other.worth
        total = self.values * self.worth + other.values * other.worth
        return Response(total / (worth or 1.0), worth)

    def capped(self, most: float) -> Response:
        """The same, trusted no more than that many flashes."""
        return Response(self.values, min(self.worth, most))

    @classmethod
    def of(cls, moments: Moments, channels: int) -> Response:
        """That of labelled rows."""
        values = moments.difference.reshape(-1, channels)
        return cls(values, float(moments.counts.prod()) / (moments.count or 1.0))


def erp_lda(sample: Sample, times: Floats, trend: int, response: Response | None = None) -> Floats:
    """Weights for bins at ``times``, from which polynomials up to degree ``trend`` are gone.

    ``response`` takes the place of the sample's own, where more is known of it.
    """
    response = response or Response.of(sample.moments, sample.channels)
    covariance = sample.moments.within()
    by_lag = lags(covariance, sample.channels)
    covariance *= _SAMPLE_SHARE
    covariance += from_lags(_TOEPLITZ_SHARE * by_lag)

    def blend(weights: Floats) -> Floats:
        return (covariance @ weights.ravel()).reshape(weights.shape)

    return finish(_fit(by_lag, blend, response, times, trend)).ravel()


def stationary_lda(
    by_lag: Floats, response: Response, times: Floats, like: Floats | None = None
) -> Steps[Floats]:
    """The same from the noise's lags alone, as bins x channels. Offset and slope are gone.

    ``like`` is a similar response, such as other people's. Its shapes in time and space become
    likelier, whatever their size and sign.
    """

    def blend(weights: Floats) -> Floats:
        return (1 - _PRODUCT_SHARE) * lag_product(by_lag, weights)

    return _fit(by_lag.copy(), blend, response, times, 1, like)


def _fit(
    by_lag: Floats,
    blend: Callable[[Floats], Floats],
    response: Response,
    times: Floats,
    trend: int,
    like: Floats | None = None,
) -> Steps[Floats]:
    """``blend`` multiplies by all of the covariance but its product form. It spoils ``by_lag``."""
    bins, channels = response.values.shape
    variance = add_ridge(by_lag)
    in_time, in_space = separate(by_lag)
    yield cost(30 * by_lag.size + 20 * channels**3)

    shapes = np.linalg.qr(np.vander(times, trend + 2, increasing=True), mode="complete")[0]
    free = shapes[:, trend + 1 :]  # the shapes that the weights may take
    slow = (_SLOW_NOISE if trend > 0 else _SLOW_NOISE_WITH_SLOPE) * np.outer(free[:, 0], free[:, 0])
    extra = slow + _RIDGE * (1 - _PRODUCT_SHARE) * np.eye(bins)
    # Coordinates in which the noise is nearly white, and the prior is diagonal.
    time_axes = free @ whitener(free.T @ (in_time + slow) @ free)
    space_axes = whitener(in_space)
    difference, error = response.values, 1 / math.sqrt(response.worth)
    turn_time, turn_space, prior = yield from _learn_prior(
        time_axes.T @ difference @ space_axes / error,
        time_axes.T @ expected_shape(times) @ time_axes,
        None if like is None else time_axes.T @ like @ space_axes,
    )
    time_axes, space_axes = time_axes @ turn_time, space_axes @ turn_space

    def noise(coordinates: Floats) -> Floats:
        weights = time_axes @ coordinates @ space_axes.T
        spread = blend(weights)
        spread += _PRODUCT_SHARE * in_time @ weights @ in_space + extra @ weights * variance
        result: Floats = time_axes.T @ spread @ space_axes
        return result

    seen = time_axes.T @ difference @ space_axes
    denoised = prior * (yield from _solve(lambda x: noise(x) + prior * x, seen, 1 + prior))
    solution = yield from _solve(noise, denoised, np.ones_like(prior))
    weights: Floats = time_axes @ solution @ space_axes.T
    return weights


def add_ridge(by_lag: Floats) -> Floats:
    """Make the lags safe to invert, in place, and return each channel's variance."""
    variance: Floats = np.diagonal(by_lag[0]).copy()
    variance[variance <= 1e-12 * variance.max()] = variance.max() or 1.0
    by_lag[0] += np.diag(_RIDGE * variance)
    return variance


def separate(by_lag: Floats) -> tuple[Floats, Floats]:
    """The temporal and spatial matrices whose Kronecker product best fits the covariance."""
    bins, channels, _ = by_lag.shape
    apart = np.abs(np.subtract.outer(np.arange(bins), np.arange(bins)))
    symmetric, in_space = (by_lag + by_lag.transpose(0, 2, 1)) / 2, by_lag[0]
    for _ in range(2):
        in_time = np.tensordot(symmetric, np.linalg.inv(in_space))[apart] / channels
        weights = np.bincount(apart.ravel(), np.linalg.inv(in_time).ravel())
        in_space = np.tensordot(weights, symmetric, 1) / bins
    return in_time, in_space


def whitener(covariance: Floats) -> Floats:
    """Axes, as columns, along which the noise is independent and of unit variance."""
    axes: Floats = np.linalg.inv(np.linalg.cholesky(covariance)).T
    return axes


def expected_shape(times: Floats) -> Floats:
    """The prior covariance of a response over time, up to a factor."""
    size = (np.exp(-(((times - _PEAK_SECONDS) / _PEAK_WIDTH) ** 2) / 4) + 0.05) * (
        times > 0.03
    ) + 0.02
    smooth = np.exp(-((np.subtract.outer(times, times) / _SMOOTHNESS) ** 2) / 2)
    expected: Floats = np.outer(size, size) * smooth
    return expected


def _drawn_to(covariance: Floats, shapes: Floats) -> Floats:
    """Part of the variance moved into these columns."""
    products = shapes @ shapes.T
    products *= np.trace(covariance) / np.trace(products)
    drawn: Floats = covariance + _LIKENESS * (products - covariance)
    return drawn


def _learn_prior(
    seen: Floats, expected: Floats, like: Floats | None
) -> Steps[tuple[Floats, Floats, Floats]]:
    """Fit a matrix-normal prior to a response ``seen`` in unit noise, by expectation-maximisation.

    Returns its temporal axes, its spatial axes, and its variance along each pair of them.
    """
    bins, channels = seen.shape
    expected = expected if like is None else _drawn_to(expected, like)
    in_time = expected = expected * bins / np.trace(expected)
    in_space: Floats = np.eye(channels) * max(float(np.mean(seen**2)) - 1, 0.05)
    for left in range(_ROUNDS, -1, -1):
        if like is not None and not left:
            in_space = _drawn_to(in_space, like.T)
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
        yield cost(12 * channels**3 + 60 * bins**3)
    return time_axes, space_axes, prior


def _solve(apply: Callable[[Floats], Floats], wanted: Floats, diagonal: Floats) -> Steps[Floats]:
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
        yield cost(3 * wanted.size**2 / 4 + 5e5)
    return solution
