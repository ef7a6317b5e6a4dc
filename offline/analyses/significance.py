"""Tests over many columns at once. scipy loads only when one is made."""

from __future__ import annotations

import numpy as np

from ...bci2000_bridge.arrays import Floats

LEVEL = 0.05
_MOST_EXACT = 50


def t_probabilities(t: Floats, freedom: float) -> Floats:
    """The two-sided p-values of Student's t."""
    from scipy.special import stdtr

    p: Floats = 2 * stdtr(freedom, -np.abs(t))
    return p


def false_discovery_rates(p: Floats) -> Floats:
    """Benjamini and Hochberg's adjusted p-values, over the whole array."""
    order = np.argsort(p, axis=None)
    scaled = p.ravel()[order] * p.size / np.arange(1, p.size + 1)
    adjusted = np.empty(p.size)
    adjusted[order] = np.minimum.accumulate(scaled[::-1])[::-1]
    return adjusted.reshape(p.shape)


def signed_rank_probabilities(differences: Floats) -> Floats:
    """Wilcoxon's two-sided p-value for each column of pairs x columns. Zeros are dropped.

    It is exact for up to 50 pairs without ties or zeros, and otherwise a normal approximation.
    """
    from scipy.special import ndtr
    from scipy.stats import rankdata

    count, zeros = len(differences), (differences == 0).sum(axis=0)
    ranks = np.where(differences == 0, 0, rankdata(np.abs(differences), axis=0) - zeros)
    positive, total = (ranks * (differences > 0)).sum(axis=0), ranks.sum(axis=0)
    least, squares = np.minimum(positive, total - positive), (ranks**2).sum(axis=0)
    p: Floats = 2 * ndtr((2 * least - total) / np.sqrt(np.maximum(squares, 1)))
    if count <= _MOST_EXACT:
        chances: Floats = np.ones(1)
        for rank in range(1, count + 1):
            chances = (np.pad(chances, (0, rank)) + np.pad(chances, (rank, 0))) / 2
        untied = squares == count * (count + 1) * (2 * count + 1) // 6
        p[untied] = 2 * chances.cumsum()[least[untied].astype(int)]
    return np.minimum(p, 1.0)
