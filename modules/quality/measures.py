"""What is measured in short stretches of raw signal, which are stretches x samples x channels."""

from __future__ import annotations

import functools
from typing import NamedTuple

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats

STRETCH_SECONDS = 0.8  # as an epoch: a drift that it hides does not reach the scores either
MAINS = (50, 60)  # Hz
_ENOUGH_RATE = 240.0  # Hz. Skipping samples down to this keeps variances and bounds the cost.
_FEWEST_SAMPLES = 8
_LARGEST = 1e30  # µV: more is a damaged number, whose powers would overflow
_STILL_SECONDS = 0.025  # a lost packet lasts at least this long
_LONG_SECONDS = 0.1  # a gap that hides a good part of a response
_STILL_VALUES = 24  # fewer equal values in a row happen by chance in a coarse signal
_RAILED_SHARE = 0.2  # of the samples, at the very top or bottom
_ROUNDING = 1e-4  # of a stretch's span


class Measures(NamedTuple):
    """Each is stretches x channels unless it says otherwise.

    Attributes:
        rest: stretches x samples x channels, in µV: the signal less a straight line and mains hum.
        rms: of ``rest``, in µV.
        hum: stretches x ``MAINS`` x channels: the RMS at each frequency, in µV.
        broken: holds samples that are not numbers. The other measures take it as flat.
        railed: is cut off at the top or the bottom.
        digital: only steps between levels, or counts.
        white: changes from sample to sample as an amplifier's own noise does.
        lost: for each stretch, whether it holds lost data.
        long_lost: the same, for a gap of 100 ms or more.
    """

    rest: Floats
    rms: Floats
    hum: Floats
    broken: Booleans
    railed: Booleans
    digital: Booleans
    white: Booleans
    lost: Booleans
    long_lost: Booleans


def stretch_length(rate: float) -> int:
    """The samples in a stretch, at ``rate`` Hz."""
    return max(round(STRETCH_SECONDS * rate), _FEWEST_SAMPLES)


def thinning(rate: float) -> int:
    """Of how many samples at ``rate`` Hz one is measured."""
    return max(int(rate // _ENOUGH_RATE), 1)


def measure(stretches: Floats, rate: float) -> Measures:
    """Measure stretches x samples x channels of raw signal, in µV, sampled at ``rate`` Hz."""
    skip = thinning(rate)
    signal, rate = stretches[:, ::skip], rate / skip
    lost = has_lost_data(signal, rate)
    long_lost = lost.copy()
    if lost.any():
        long_lost[lost] = _hold_still(signal[lost], max(round(_LONG_SECONDS * rate), 1))
    top, bottom = signal.max(axis=1, keepdims=True), signal.min(axis=1, keepdims=True)
    broken = ~((top < _LARGEST) & (bottom > -_LARGEST))
    if broken.any():
        signal, top, bottom = (np.where(broken, 0.0, own) for own in (signal, top, bottom))
    length, moves = signal.shape[1], (top > bottom)[:, 0]
    shapes = _shapes(length, rate)
    rest = signal - signal[:, :1]
    amounts = shapes.T @ rest
    rest -= shapes @ amounts
    power = np.einsum("nsc,nsc->nc", rest, rest)
    hum = (amounts[:, 2:] ** 2).reshape(len(signal), len(MAINS), 6, signal.shape[2]).sum(axis=2)
    at_limit = ((signal == top) | (signal == bottom)).sum(axis=1, dtype=np.int16) - 2
    return Measures(
        rest,
        np.sqrt(power / length),
        np.sqrt(hum / length),
        broken[:, 0],
        moves & (at_limit > _RAILED_SHARE * length),
        moves & _are_digital(signal, top - bottom),
        np.einsum("nsc,nsc->nc", rest[:, 1:], rest[:, :-1]) < 0.25 * power,
        lost,
        long_lost,
    )


def has_lost_data(epochs: Floats, rate: float) -> Booleans:
    """For each epoch, whether all channels hold still in it for 25 ms or more.

    Amplifiers fill a gap with zeros, with the last sample, or with samples that are not numbers.

    Args:
        epochs: epochs x samples x channels, unfiltered: a filter rings on through a gap.
        rate: in Hz.
    """
    count, length, channels = epochs.shape
    repeats = max(round(_STILL_SECONDS * rate), -(-_STILL_VALUES // max(channels, 1)), 3)
    lost = np.zeros(count, bool)
    if not channels or length <= repeats:
        return lost
    # One channel rules out nearly all epochs, at a small part of the cost.
    suspects = np.flatnonzero(_hold_still(epochs[:, :, :1], repeats))
    if len(suspects):
        lost[suspects] = _hold_still(epochs[suspects], repeats)
    return lost


def _hold_still(epochs: Floats, repeats: int) -> Booleans:
    later, earlier = epochs[:, 1:], epochs[:, :-1]
    changes = np.zeros(epochs.shape[:2], np.int32)
    np.cumsum(((later > earlier) | (later < earlier)).any(axis=2), axis=1, out=changes[:, 1:])
    still: Booleans = (changes[:, repeats:] == changes[:, :-repeats]).any(axis=1)
    return still


def _are_digital(signal: Floats, span: Floats) -> Booleans:
    """Counters and markers: they never bend at three samples in a row, as EEG does all the time."""
    digital = ~_wiggle(signal[:, :_FEWEST_SAMPLES], span)
    suspects = digital.any(axis=0)
    if suspects.any():
        signal, span = signal[:, :, suspects], span[:, :, suspects]
        steps = np.diff(signal, axis=1)
        is_regular = np.abs(steps - np.median(steps, axis=1, keepdims=True)) <= _ROUNDING * span
        digital[:, suspects] = ~_wiggle(signal, span) & (is_regular.mean(axis=1) > 0.5)
    return digital


def _wiggle(signal: Floats, span: Floats) -> Booleans:
    bends = np.abs(np.diff(signal, 2, axis=1)) > _ROUNDING * span
    wiggle: Booleans = (bends[:, 2:] & bends[:, 1:-1] & bends[:, :-2]).any(axis=1)
    return wiggle


@functools.lru_cache(maxsize=8)
def _shapes(length: int, rate: float) -> Floats:
    """Samples x 14, orthonormal: a line, then six shapes for each of ``MAINS``.

    A wave's size and phase may drift, since mains is never quite on its frequency. A frequency
    that the rate cannot hold has zeros.
    """
    ramp, seconds = np.linspace(-1, 1, length), np.arange(length) / rate
    columns = [np.ones(length), ramp]
    for hertz in MAINS:
        waves = [wave(2 * np.pi * hertz * seconds) for wave in (np.sin, np.cos)]
        columns += [wave * ramp**power for power in range(3) for wave in waves]
    held = np.repeat([True, *(hertz + 2 < rate / 2 for hertz in MAINS)], [2, 6, 6])
    shapes = np.zeros((length, len(columns)))
    shapes[:, held] = np.linalg.qr(np.array(columns).T[:, held])[0]
    return shapes
