"""All that a recipe learns from labelled rows, as one function that cross-validation repeats."""

from __future__ import annotations

import numpy as np

from ...bci2000_bridge.arrays import Floats
from ...modules.learning import Sample, erp_lda
from ..classifiers.blda import blda
from ..classifiers.fisher import fisher
from ..classifiers.shrinkage import shrinkage_lda, toeplitz_lda
from ..classifiers.svm import svm
from ..classifiers.swlda import swlda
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
    is_stock = recipe.binning == "p300classifier"
    return {
        "auto": lambda: erp_lda(sample, times, recipe.trend),
        "swlda": lambda: swlda(
            sample.moments, recipe.p_enter, recipe.p_remove, recipe.max_steps, is_stock
        ),
        "blda": lambda: blda(sample.moments),
        "fisher": lambda: fisher(sample.moments, recipe.features),
        "svm": lambda: svm(sample),
        "shrinkage-lda": lambda: shrinkage_lda(sample),
        "toeplitz-lda": lambda: toeplitz_lda(sample),
    }[recipe.classifier]()
