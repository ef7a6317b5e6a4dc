"""What the scores of one series of flashes say without labels.

Exactly one cell is attended, so each cell implies a label for every flash. Scores that follow no
cell's flashes better than chance show no response, or none that these weights can see.
"""

from __future__ import annotations

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats

# The separations of target and other scores that are weighed, in standard deviations.
SEPARATIONS = np.array([0.25, 0.5, 0.75, 1.0, 1.3, 1.6, 2.0, 2.5, 3.2, 4.5])
_CLIP = 4.5  # robust standard deviations


def log_mean_exp(values: Floats, axis: int | tuple[int, ...] | None = None) -> Floats:
    """The logarithm of the mean of the exponentials, safe from overflow."""
    top = values.max(axis=axis, keepdims=True)
    mean: Floats = np.log(np.exp(values - top).mean(axis=axis)) + np.squeeze(top, axis)
    return mean


def standardised(scores: Floats) -> Floats:
    """Flashes x anything with mean 0 and variance 1 in each column, wild scores clipped first."""
    centred = scores - np.median(scores, axis=0)
    reach = _CLIP * 1.4826 * np.median(np.abs(centred), axis=0)
    clipped = np.clip(centred, -reach, reach)
    clipped -= clipped.mean(axis=0)
    standard: Floats = clipped / np.maximum(clipped.std(axis=0), 1e-300)
    return standard


def candidates(lit: Booleans) -> Booleans:
    """Which cells of flashes x cells to weigh: one of each that flash alike, if they flash."""
    first = np.zeros(lit.shape[1], bool)
    first[np.unique(np.packbits(lit, axis=0), axis=1, return_index=True)[1]] = True
    kept: Booleans = first & lit.any(axis=0) & ~lit.all(axis=0)
    return kept


def cell_evidence(scores: Floats, lit: Booleans) -> Floats:
    """The log odds of each cell and separation against no response.

    The scores' offset and spread are unknown, and taken at their likeliest under each hypothesis.

    Args:
        scores: flashes, or flashes x scorers.
        lit: flashes x cells.

    Returns:
        ``SEPARATIONS`` x cells, with the scorers first if there are several.
    """
    count, lit_count = len(scores), lit.sum(axis=0)
    along = SEPARATIONS[:, None] * (standardised(scores).T @ lit)[..., None, :]
    precision = (along + np.sqrt(along**2 + 4 * count**2)) / (2 * count)
    squares = SEPARATIONS[:, None] ** 2 * lit_count * (1 - lit_count / count)
    odds: Floats = count * (np.log(precision) + (1 - precision**2) / 2) + precision * along
    odds -= squares / 2
    odds *= 1 - 1 / count  # the offset takes one degree of freedom
    return odds


def cell_belief(evidence: Floats) -> Floats:
    """Each cell's probability, given separations x cells of ``cell_evidence``."""
    weights = np.exp(evidence - evidence.max()).sum(axis=0)
    belief: Floats = weights / weights.sum()
    return belief
