"""Tests over many columns at once. scipy loads only when one is made."""

from __future__ import annotations

import warnings

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats

LEVEL = 0.05
_MOST_EXACT = 50
_RANKED_VALUES = 2**19  # at once, since ranking takes many times the memory of what is ranked


def t_probabilities(t: Floats, freedom: float) -> Floats:
    """The two-sided p-values of Student's t."""
    from scipy.special import stdtr

    p: Floats = 2 * stdtr(freedom, -np.abs(t))
    return p


def false_discovery_rates(p: Floats) -> Floats:
    """Benjamini and Hochberg's adjusted p-values, over the whole array."""
    # scipy has this only from 1.11, and the last for Python 3.8 is 1.10.
    order = np.argsort(p, axis=None)
    scaled = p.ravel()[order] * p.size / np.arange(1, p.size + 1)
    adjusted = np.empty(p.size)
    adjusted[order] = np.minimum.accumulate(scaled[::-1])[::-1]
    return adjusted.reshape(p.shape)


def rank_sum_probabilities(values: Floats, labels: Booleans) -> Floats:
    """Mann and Whitney's two-sided p-value for each column, by the normal approximation."""
    from scipy.stats import mannwhitneyu

    parts = np.array_split(values, min(values.size // _RANKED_VALUES + 1, values.shape[1]), axis=1)
    return np.concatenate(
        [mannwhitneyu(own[labels], own[~labels], method="asymptotic")[1] for own in parts]
    )


def signed_rank_probabilities(differences: Floats) -> Floats:
    """Wilcoxon's two-sided p-value for each column of pairs x columns. Zeros are dropped.

    It is exact for up to 50 pairs without ties or zeros, and otherwise a normal approximation.
    """
    from scipy.stats import wilcoxon

    # The method is chosen here, column by column, as scipy's own choice varies with its version.
    steps = np.diff(np.sort(np.abs(differences), axis=0), axis=0, prepend=0)
    exact = steps.all(axis=0) & (len(differences) <= _MOST_EXACT)
    approximate = ~exact & differences.any(axis=0)
    p = np.ones(differences.shape[1])
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sample size too small")  # latency_tests has its own note
        for method, columns in (("exact", exact), ("approx", approximate)):
            if columns.any():
                p[columns] = wilcoxon(differences[:, columns], method=method).pvalue
    return p


def friedman_probabilities(values: Floats) -> Floats:
    """Friedman's p-value for each column of people x conditions x columns, allowing for ties."""
    from scipy.stats import chi2, rankdata

    conditions = values.shape[1]
    ranks = rankdata(values, axis=1) - (conditions + 1) / 2
    between, total = (ranks.sum(axis=0) ** 2).sum(axis=0), (ranks**2).sum(axis=(0, 1))
    p: Floats = chi2.sf((conditions - 1) * between / np.maximum(total, 1e-12), conditions - 1)
    return p
