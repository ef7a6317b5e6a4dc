"""All that a recipe learns from labelled rows, as one function that cross-validation repeats."""

from __future__ import annotations

import numpy as np

from ...bci2000_bridge.arrays import Floats
from ...modules.learning import Sample
from ..classifiers.catalogue import CLASSIFIERS, Options
from ..classifiers.foreign import fold
from .adaptive_filters import best_by_cross_validation, best_by_fisher_ratio, xdawn
from .recipe import Recipe


def learn(sample: Sample, recipe: Recipe, times: Floats) -> Floats:
    """Weights that give the sample's scores unit spread; zeros if nothing is learnt."""
    if sample.moments.counts.min() < 2:
        return np.zeros(len(sample.moments.products))
    filters: Floats = np.eye(sample.channels)
    filtered = sample
    if 0 < recipe.select < sample.channels:
        by_ratio = recipe.select_by == "fisher-ratio"
        filters = (best_by_fisher_ratio if by_ratio else best_by_cross_validation)(
            sample, recipe.select
        )
        filtered = sample.projected(filters)
    if recipe.spatial_filter.lower() == "xdawn":
        filters = filters @ xdawn(filtered)
        filtered = sample.projected(filters)
    own = _classify(filtered, recipe, times).reshape(len(times), -1)
    weights: Floats = (own @ filters.T).ravel()
    return weights / (sample.moments.spread(weights) or 1.0)


def _classify(sample: Sample, recipe: Recipe, times: Floats) -> Floats:
    if not isinstance(recipe.classifier, str):
        return fold(recipe.classifier, sample)
    steps = recipe.p_enter, recipe.p_remove, recipe.max_steps, recipe.binning == "p300classifier"
    options = Options(times, recipe.trend, steps, recipe.features)
    return CLASSIFIERS[recipe.classifier](sample, options)
