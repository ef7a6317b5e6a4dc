"""A recipe's time bins, with its trend and baseline removed, as one matrix."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ...bci2000_bridge.arrays import Floats
from ...bci2000_bridge.errors import P300KitError
from ...modules.learning import bin_edges, bin_means, without_trend
from ...modules.processing.scoring import baseline_samples, epoch_samples
from .recipe import Recipe


@dataclass(frozen=True)
class Bins:
    """``matrix`` is bins x samples, from ``lead`` before the onset to ``length`` after it.

    ``times`` are the bins' centres in seconds. ``after_onset`` is the part for the Classifier,
    without a baseline that begins before the onset, which the processing module removes itself.
    """

    matrix: Floats
    after_onset: Floats
    times: Floats
    lead: int
    length: int
    baseline: slice | None


def make_bins(recipe: Recipe, rate: float) -> Bins:
    """The recipe's bins at this sampling rate."""
    first, last = (round(seconds * rate) for seconds in recipe.window)
    step = max(rate / recipe.feature_rate, 1.0)
    if recipe.binning == "p300classifier":
        step = math.ceil(rate / (recipe.feature_rate + 1e-6))
        count = math.ceil((last - first) / step) - 1
    else:
        count = math.floor((last - first) / step + 1e-6)
    if count < recipe.trend + 2:
        raise P300KitError(
            f"A window of {recipe.window[0]:g} to {recipe.window[1]:g} s at {rate:g} Hz holds too "
            f"few bins at {recipe.feature_rate:g} Hz. Lengthen it, or raise the features' rate."
        )
    edges = bin_edges(first, count, step)
    starts, stops = edges[:-1], edges[:-1] + 1 if recipe.binning == "pick" else edges[1:]
    baseline = baseline_samples(recipe.baseline, rate) if recipe.baseline else (0, 0)
    lead = max(-baseline[0], 0)
    length = max(epoch_samples(recipe.window[1], rate), int(stops[-1]), baseline[1])
    matrix = bin_means(starts, stops, np.arange(-lead, length))
    times = (starts + stops - 1) / 2 / rate
    if recipe.trend >= 0:
        matrix = without_trend(matrix, times, recipe.trend)
    plain, window = matrix.copy(), None
    if recipe.baseline:
        window = slice(lead + baseline[0], lead + baseline[1])
        matrix[:, window] -= plain.sum(axis=1, keepdims=True) / (baseline[1] - baseline[0])
    return Bins(matrix, plain[:, lead:] if lead else matrix, times, lead, length, window)
