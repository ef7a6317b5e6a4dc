"""From an epoch's samples to time bins, as one matrix, so that it folds into the weights."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...bci2000_bridge.arrays import Floats, Integers

BIN_RATE, LONGEST_SECONDS = 32.0, 0.8


def bin_edges(first: int, count: int, step: float) -> Integers:
    """The first sample of each of ``count`` bins of ``step`` samples, and the one after all."""
    edges: Integers = first + np.floor(np.arange(count + 1) * step + 0.5).astype(int)
    return edges


def bin_means(starts: Integers, stops: Integers, samples: Integers) -> Floats:
    """Bins x samples: the matrix that takes each bin's mean."""
    inside = (samples >= starts[:, None]) & (samples < stops[:, None])
    matrix: Floats = inside / (stops - starts)[:, None]
    return matrix


def without_trend(values: Floats, times: Floats, degree: int) -> Floats:
    """Bins x anything, less the best polynomial in ``times`` for each column."""
    shapes = np.linalg.qr(np.vander(times, degree + 1))[0]
    rest: Floats = values - shapes @ (shapes.T @ values)
    return rest


class UsualBins(NamedTuple):
    """The default calibration's bins, without offset and slope. ``matrix`` is bins x samples."""

    matrix: Floats
    times: Floats

    @classmethod
    def of(cls, rate: float, length: int) -> UsualBins:
        """For an epoch of ``length`` samples at ``rate`` Hz."""
        step = max(rate / BIN_RATE, 1.0)
        count = math.floor(min(round(LONGEST_SECONDS * rate), length) / step + 1e-6)
        edges = bin_edges(0, count, step)
        times = (edges[:-1] + edges[1:] - 1) / 2 / rate
        matrix = bin_means(edges[:-1], edges[1:], np.arange(length))
        return cls(without_trend(matrix, times, 1), times)

    def moved(self, response: Floats, times: Floats, delay: float = 0.0) -> Floats:
        """A response given at other ``times``, as these bins would see it ``delay`` s later."""
        columns = [np.interp(self.times - delay, times, column) for column in response.T]
        return without_trend(np.array(columns).T, self.times, 1)
