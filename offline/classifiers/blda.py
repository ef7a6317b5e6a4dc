"""Bayesian linear discriminant analysis (Jin et al. 2010, section 2.6)."""

from __future__ import annotations

import numpy as np

from ...bci2000_bridge.arrays import Floats
from ...modules.learning import Moments


def blda(moments: Moments, iterations: int = 500) -> Floats:
    """Ridge regression on targets of N/N+ and -N/N-, with a free bias.

    The precisions of the weights and of the noise are those that maximise the evidence. One
    eigendecomposition serves every iteration.
    """
    count = moments.count
    values, vectors = np.linalg.eigh(moments.scatter())
    values = np.maximum(values, 0)
    projections = count * moments.difference @ vectors
    squares = float((count**2 / moments.counts).sum())
    ridge = float(values.mean())
    if not ridge:
        return np.zeros(len(values))
    for _ in range(iterations):
        weights = projections / (values + ridge)
        used = float((values / (values + ridge)).sum())
        residual = squares - 2 * weights @ projections + weights**2 @ values
        noise = max(residual, 1e-12 * squares) / max(count - 1 - used, 1e-6)
        following = used * noise / max(weights @ weights, 1e-300)
        following = float(np.clip(following, 1e-10 * values[-1], 1e10 * values[-1]))
        is_settled, ridge = abs(following - ridge) < 1e-9 * ridge, following
        if is_settled:
            break
    fitted: Floats = vectors @ (projections / (values + ridge))
    return fitted
