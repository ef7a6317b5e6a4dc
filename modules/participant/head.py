"""Simulated EEG: background activity, blinks, and the responses to flashes."""

from __future__ import annotations

from typing import NamedTuple, Sequence

import numpy as np

from ...bci2000_bridge.arrays import Floats
from ..electrodes import positions

_SEGMENT_SECONDS = 16.0
_RESPONSE_SECONDS = 1.0
_JITTER_SECONDS = 0.02
_RECOVERY_SECONDS = 0.25  # time constant with which the response regains its size


class Traits(NamedTuple):
    """The P300's peak and the background's RMS in microvolts, its latency, and blinks a minute.

    ``delay`` is the seconds by which the whole response comes late.
    """

    amplitude: float
    noise: float
    latency: float
    blinks: float
    delay: float = 0.0


class Head:
    """Gives channels x samples on request, with whatever responses were evoked before."""

    def __init__(self, labels: Sequence[str], rate: float, traits: Traits, seed: int) -> None:
        self._rate, self._traits = rate, traits
        self._chance = np.random.RandomState(seed)
        self._places = positions(labels)
        unknown = np.isnan(self._places[:, 0])
        self._places[unknown] = np.random.RandomState(0).uniform(-0.7, 0.7, (unknown.sum(), 2))
        apart = np.linalg.norm(self._places[:, None] - self._places, axis=2)
        self._mixing = np.linalg.cholesky(0.9 * np.exp(-apart / 1.2) + 0.1 * np.eye(len(labels)))
        self._p300 = self._spot(0.0, -0.3, 0.5)
        self._n200 = np.maximum(self._spot(-0.49, -0.66, 0.3), self._spot(0.49, -0.66, 0.3))
        self._times = np.arange(round(_RESPONSE_SECONDS * rate) + 1) / rate
        self._future: Floats = np.zeros((len(labels), 0))
        self._ready = 0  # samples at the start of _future whose background is complete
        self._clock = 0
        self._last_response = -np.inf
        self._extend()
        self._future = self._future[:, self._future.shape[1] // 2 :]

    def evoke(self, strength: float, late: float = 0.0) -> None:
        """Respond to a flash that begins with the next sample. A target has strength 1.

        ``late`` is in seconds, and adds to the traits' delay.
        """
        traits, times = self._traits, self._times - self._traits.delay - late
        if late:  # the response must not be cut off
            times = np.append(times, times[-1] + self._times[1 : round(late * self._rate) + 1])
        self._reserve(len(times))
        gap = (self._clock - self._last_response) / self._rate
        if strength >= 1:
            self._last_response = self._clock
        size = traits.amplitude * strength * (1 - np.exp(-gap / _RECOVERY_SECONDS))
        shift = self._chance.normal(0, _JITTER_SECONDS)
        self._future[:, : len(times)] += size * (
            np.outer(self._p300, _bump(times, traits.latency + shift, 0.06))
            - 0.7 * np.outer(self._n200, _bump(times, 0.2 + shift / 2, 0.025))
        )

    def read(self, samples: int) -> Floats:
        """The next samples, in microvolts."""
        self._reserve(samples)
        block, self._future = self._future[:, :samples], self._future[:, samples:]
        self._ready -= samples
        self._clock += samples
        return block

    def _reserve(self, samples: int) -> None:
        while self._ready < samples:
            self._ready += self._extend()

    def _extend(self) -> int:
        """Add a segment that fades in over the last one's fade-out; return the samples done."""
        half = max(round(_SEGMENT_SECONDS * self._rate / 2), len(self._times))
        frequencies = np.fft.rfftfreq(2 * half, 1 / self._rate)
        pink = self._noise(len(self._places), 1 / np.sqrt(np.maximum(frequencies, 0.5)))
        alpha = self._noise(1, _bump(frequencies, 10.0, 0.8) + 1e-9)
        segment = self._mixing @ pink + 0.6 * self._spot(0.0, -0.8, 0.5)[:, None] * alpha
        segment *= self._traits.noise * np.sin(np.pi * (np.arange(2 * half) + 0.5) / (2 * half))
        blink = np.outer(150 * self._spot(0.0, 1.0, 0.4), _bump(self._times, 0.3, 0.07))
        for _ in range(self._chance.poisson(self._traits.blinks * half / self._rate / 60)):
            start = self._chance.randint(half)
            segment[:, start : start + len(self._times)] += blink
        fading = self._future[:, self._ready :]
        segment[:, : fading.shape[1]] += fading
        self._future = np.hstack([self._future[:, : self._ready], segment])
        return half

    def _noise(self, count: int, spectrum: Floats) -> Floats:
        white = self._chance.standard_normal((count, 2 * (len(spectrum) - 1)))
        shaped = np.fft.irfft(np.fft.rfft(white) * spectrum)
        scaled: Floats = shaped / np.sqrt(np.mean(spectrum**2))
        return scaled

    def _spot(self, x: float, y: float, width: float) -> Floats:
        return _bump(np.linalg.norm(self._places - [x, y], axis=1), 0.0, width)


def _bump(values: Floats, centre: float, width: float) -> Floats:
    bump: Floats = np.exp(-(((values - centre) / width) ** 2) / 2)
    return bump
