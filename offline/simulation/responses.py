"""A person's responses to flashes, by least squares over continuous EEG, which undoes overlap."""

from __future__ import annotations

from typing import Sequence

import numpy as np
from scipy.linalg import solve_toeplitz
from scipy.signal import detrend, lfilter

from ...bci2000_bridge.arrays import Floats
from .stretches import Stretch

_HIGHEST = 30.0  # Hz; anything faster stays in the noise
_RIDGE = 0.05  # times what the flashes would tell if none overlapped
_LEAST_SHUFFLES, _EXAMPLES_A_SINE = 40, 30  # with fewer, the error's covariance is overfitted
_MEMORY, _FLOOR = 0.03, 1e-3  # the whitening filter's seconds, and the least power that it lifts
_WIDEST_SPREAD = 0.7  # a response that the model hardly sees cannot be measured


def estimate_responses(stretches: Sequence[Stretch], rate: float, weights: Floats) -> Floats:
    """The responses to a non-target and to a target, as 2 x samples x channels.

    ``weights`` are the model's, samples x channels, and as long as a response is to be.

    Each flash evokes one waveform, and a target adds a second. Both are sums of sines that begin
    and end at 0. They are fitted after a filter that makes the noise about white, so that slow
    waves do not rule the fit. A regular rhythm shows only the first waveform's harmonics of that
    rhythm, so a ridge holds the rest of it near 0.
    """
    length = len(weights)
    orders = np.arange(1, min(int(2 * _HIGHEST * length / rate), length - 1) + 1)
    sines = np.sin(np.pi * np.outer(np.arange(length), orders) / length)
    count, chance = len(orders), np.random.RandomState(0)
    taps = _whitening_taps(stretches, max(round(_MEMORY * rate), 1))

    gram, moments = np.zeros((2 * count, 2 * count)), np.zeros((2 * count, weights.shape[1]))
    for one in stretches:
        design = _whitened(_design(one, sines), taps)
        gram += design.T @ design
        moments += design.T @ _whitened(one.signal, taps)
    flashes = sum(len(one.onsets) for one in stretches)
    apart = flashes * np.sum(lfilter(taps, 1.0, sines, axis=0) ** 2, axis=0)
    ridge = np.concatenate([_RIDGE * apart, 1e-9 * apart])
    inverse = np.linalg.inv(gram + np.diag(ridge))
    fitted = inverse @ moments

    # The same fit to noise that is out of step with the flashes shows the fit's own error.
    shuffles = max(_LEAST_SHUFFLES, _EXAMPLES_A_SINE * count // weights.shape[1])
    errors = np.zeros((shuffles, count, weights.shape[1]))
    for one in stretches:
        design = _whitened(_design(one, sines), taps)
        noise, solver = _whitened(one.signal, taps) - design @ fitted, inverse[count:] @ design.T
        for error in errors:
            error += solver @ np.roll(noise, chance.randint(len(noise)), axis=0)
    common = sines @ fitted[:count]
    extra = sines @ _denoised(fitted[count:], errors, sines.T @ weights)
    return np.array([common, common + extra])


def target_spread(noise: Sequence[Stretch], responses: Floats, weights: Floats) -> float:
    """The standard deviation of what a target adds to the response, as a share of its mean.

    Attention comes and goes, so targets' scores vary more than the others'. This is the spread
    that accounts for the excess in ``noise``, the stretches without their responses.
    """
    scores: tuple[list[float], list[float]] = ([], [])
    for one in noise:
        for onset, label in zip(one.onsets, one.labels):
            if 0 <= onset <= len(one.signal) - len(weights):
                scores[int(label)].append(np.sum(one.signal[onset:][: len(weights)] * weights))
    size = abs(np.sum((responses[1] - responses[0]) * weights))
    if not size or min(map(len, scores)) < 2:
        return 0.0
    excess = max(float(np.var(scores[1]) - np.var(scores[0])), 0.0)
    return min(float(np.sqrt(excess) / size), _WIDEST_SPREAD)


def evoked(stretch: Stretch, responses: Floats) -> Floats:
    """The sum of the 2 x samples x channels ``responses`` at a stretch's flashes."""
    length = responses.shape[1]
    total = np.zeros((len(stretch.signal) + 2 * length, responses.shape[2]))
    for start, label in zip(stretch.onsets + length, stretch.labels):
        total[start : start + length] += responses[int(label)]
    return total[length:-length]


def _design(stretch: Stretch, sines: Floats) -> Floats:
    """Samples x the sines at every flash, and then those at the targets."""
    waves = np.array([np.hstack([sines, 0 * sines]), np.hstack([sines, sines])])
    return evoked(stretch, waves)


def _whitening_taps(stretches: Sequence[Stretch], order: int) -> Floats:
    """The error of predicting a sample from those before, by Yule-Walker over all channels."""
    sums = np.zeros((order + 1, stretches[0].signal.shape[1]))
    for one in stretches:
        level = detrend(one.signal, axis=0)
        for lag in range(order + 1):
            sums[lag] += np.einsum("sc,sc->c", level[lag:], level[: len(level) - lag])
    lags = (sums / np.maximum(sums[0], 1e-9 * sums[0].max())).mean(axis=1)
    lags[0] *= 1 + _FLOOR
    return np.append(1.0, -solve_toeplitz(lags[:-1], lags[1:]))


def _whitened(signal: Floats, taps: Floats) -> Floats:
    white: Floats = detrend(lfilter(taps, 1.0, signal, axis=0)[len(taps) :], axis=0)
    return white


def _denoised(fitted: Floats, errors: Floats, weights: Floats) -> Floats:
    """Take the fit's own error out of sines x channels, given examples of such errors.

    Added back at every target, the error would be a response that adaptation could learn. Where
    the error is white, each singular value is brought down to the one that would have given it
    (the spiked model), and those that errors alone reach are dropped. What the model's weights
    see is then put back: that one figure is well measured, and any shrinking would lower it.
    """
    rows, columns = fitted.shape
    across: Floats = np.eye(columns)
    for _ in range(3):  # the covariances over sines and over channels depend on each other
        along = _root(np.hstack(list(errors @ np.linalg.inv(across))))
        across = _root(np.vstack(list(np.linalg.inv(along) @ errors)).T)
    white, white_errors = (
        np.linalg.inv(along) @ x @ np.linalg.inv(across) for x in (fitted, errors)
    )
    left, values, right = np.linalg.svd(white, full_matrices=False)
    reached = np.linalg.svd(white_errors, compute_uv=False).max()
    excess = np.maximum(values**2 - rows - columns, 0)
    squares = (excess + np.sqrt(np.maximum(excess**2 - 4 * rows * columns, 0))) / 2
    kept = left * np.where(values > reached, np.sqrt(squares), 0) @ right
    seen = along @ weights @ across
    if seen.any():
        kept += seen * np.sum(seen * (white - kept)) / np.sum(seen**2)
    denoised: Floats = along @ kept @ across
    return denoised


def _root(examples: Floats) -> Floats:
    """The symmetric root of the rows' covariance, which a flat channel leaves invertible."""
    values, vectors = np.linalg.eigh(examples @ examples.T / examples.shape[1])
    root: Floats = vectors * np.sqrt(np.maximum(values, 1e-9 * values[-1] or 1.0)) @ vectors.T
    return root
