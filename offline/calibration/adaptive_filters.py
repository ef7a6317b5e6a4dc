"""Spatial filters that are learnt from the labels, and so anew in every fold.

Each returns channels x outputs.
"""

from __future__ import annotations

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats
from ...modules.learning import Moments, Sample, lags

_INNER_FOLDS = 3
_RIDGE = 0.1


def xdawn(sample: Sample, components: int = 4) -> Floats:
    """The filters with the highest ratio of the response's power to that of the whole signal."""
    moments, channels = sample.moments, sample.channels
    response = moments.difference.reshape(-1, channels)
    values, vectors = np.linalg.eigh(lags(moments.scatter() / moments.count, channels)[0])
    kept = values > 1e-9 * values[-1]
    whitener = vectors[:, kept] / np.sqrt(values[kept])
    filters: Floats = whitener @ np.linalg.svd(response @ whitener, full_matrices=False)[2].T
    return filters[:, :components]


def fisher_ratio(values: Floats, labels: Booleans) -> Floats:
    """For each column, the squared distance of the class means by their summed variances."""
    targets, others = values[labels], values[~labels]
    spread = targets.var(axis=0) + others.var(axis=0)
    ratio: Floats = (targets.mean(axis=0) - others.mean(axis=0)) ** 2 / np.maximum(spread, 1e-300)
    return ratio


def best_by_fisher_ratio(sample: Sample, count: int) -> Floats:
    """The channels whose power in the features' band differs most between classes (Pan et al.)."""
    centre = sample.moments.sums.sum(axis=0) / sample.moments.count
    width = (len(centre) // sample.channels, sample.channels)
    parts = [
        ((rows - centre).reshape(-1, *width).var(axis=1), labels)
        for rows, labels in sample.batches()
    ]
    ratio = fisher_ratio(*(np.concatenate(column) for column in zip(*parts)))
    return np.eye(sample.channels)[:, np.sort(np.argsort(-ratio)[:count])]


def best_by_cross_validation(sample: Sample, count: int) -> Floats:
    """Channels added one by one, each time the one that best separates held-out flashes."""
    whole, channels = sample.moments, sample.channels
    folds = [
        (part.within(), part.difference, (whole - part).within(), (whole - part).difference)
        for part in _thirds(sample)
        if part.counts.all() and (whole - part).counts.all()
    ]

    def separation(chosen: list[int]) -> float:
        kept = np.flatnonzero(np.isin(np.arange(len(whole.products)) % channels, chosen))
        total = 0.0
        for held_noise, held_response, noise, response in folds:
            noise = noise[np.ix_(kept, kept)]
            ridge = np.diag(_RIDGE * np.diagonal(noise) + 1e-12)
            weights = np.linalg.solve(noise + ridge, response[kept])
            spread = weights @ held_noise[np.ix_(kept, kept)] @ weights
            total += weights @ held_response[kept] / np.sqrt(max(float(spread), 1e-300))
        return total

    chosen: list[int] = []
    while len(chosen) < min(count, channels):
        left = [channel for channel in range(channels) if channel not in chosen]
        chosen.append(max(left, key=lambda channel: separation([*chosen, channel])))
    return np.eye(channels)[:, sorted(chosen)]


def _thirds(sample: Sample) -> list[Moments]:
    """The moments of consecutive parts of the sample."""
    width, count = len(sample.moments.products), sample.moments.count
    parts, done = [Moments.of([], width)] * _INNER_FOLDS, 0
    for rows, labels in sample.batches():
        owners = (done + np.arange(len(rows))) * _INNER_FOLDS // count
        done += len(rows)
        for index in np.unique(owners).astype(int).tolist():
            own = owners == index
            parts[index] = parts[index] + Moments.of([(rows[own], labels[own])], width)
    return parts
