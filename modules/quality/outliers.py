"""Which epochs are too large to learn from. ``variances`` is epochs x channels."""

from __future__ import annotations

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats

_OUTLYING = 2.5**2  # times the typical epoch's variance, as a mean over the channels
_FEWEST_FLASHES = 5
_MOST_EPOCHS = 20_000  # enough for a median


def median_levels(variances: Floats, usable: Booleans) -> Floats:
    """Each channel's median variance among the ``usable`` epochs, and never 0."""
    levels = np.median(_sample(variances, usable), axis=0)
    floored: Floats = np.maximum(levels, 1e-6 * levels.max() or 1.0)
    return floored


def typical_levels(variances: Floats, usable: Booleans) -> Floats:
    """The same, scaled so that the median epoch's mean ratio to them is 1."""
    sample = _sample(variances, usable)
    if not sample.size:
        return np.ones(0)
    levels = median_levels(variances, usable)
    typical: Floats = levels * (np.median((sample / levels).mean(axis=1)) or 1.0)
    return typical


def are_outlying(variances: Floats, levels: Floats, worst: float = np.inf) -> Booleans:
    """Which epochs are far above ``levels``, or over ``worst`` times the level in one channel."""
    with np.errstate(over="ignore"):
        ratios = variances / levels
        outlying: Booleans = ~((ratios.mean(axis=1) <= _OUTLYING) & (ratios.max(axis=1) <= worst))
    return outlying


def _sample(variances: Floats, usable: Booleans) -> Floats:
    return variances[np.flatnonzero(usable)[:: max(len(usable) // _MOST_EPOCHS, 1)]].astype(float)


def unless_responses(outlying: Booleans, lit: Booleans, least: float = 0.8) -> Booleans:
    """``outlying``, less the epochs that are large because they hold the response.

    Artefacts know nothing of cells. So if ``least`` of one cell's flashes are outlying, and few of
    the others, they are kept. ``lit`` is flashes x cells.
    """
    counts = lit.sum(axis=0)
    hits = (lit & outlying[:, None]).sum(axis=0)
    others = (outlying.sum() - hits) / np.maximum(len(lit) - counts, 1)
    follows = (counts >= _FEWEST_FLASHES) & (hits >= np.maximum(least, 3 * others) * counts)
    kept: Booleans = outlying & ~lit[:, follows].any(axis=1)
    return kept
