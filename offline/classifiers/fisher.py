"""Fisher's discriminant on the features with the largest t values (Fong et al. 2012)."""

from __future__ import annotations

from typing import Callable, NamedTuple

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats, Integers
from ...modules.learning import Batches, Moments

_NEGLIGIBLE = 1e-9  # an eigenvalue of the covariance, as a share of the largest


class Marginals(NamedTuple):
    """``Moments`` with each feature's sum of squares in place of all the cross-products."""

    counts: Floats
    sums: Floats
    squares: Floats

    @classmethod
    def of(cls, batches: Batches, width: int) -> Marginals:
        """Add up batches of rows x ``width`` features, with their labels."""
        counts, sums, squares = np.zeros(2), np.zeros((2, width)), np.zeros(width)
        for rows, labels in batches:
            classes = np.array([~labels, labels], np.float64)
            counts += classes.sum(axis=1)
            sums += classes @ rows
            squares += np.einsum("ij,ij->j", rows, rows)
        return cls(counts, sums, squares)

    @property
    def means(self) -> Floats:
        """Two rows: the mean of the non-targets and that of the targets."""
        return self.sums / np.maximum(self.counts, 1)[:, None]

    @property
    def t(self) -> Floats:
        """Student's two-sample t of each feature, targets against non-targets; 0 if it is flat."""
        means, freedom = self.means, max(self.counts.sum() - 2, 1)
        variation = self.squares - (self.sums * means).sum(axis=0)
        variance = np.where(variation > 1e-12 * self.squares, variation, np.inf) / freedom
        t: Floats = (means[1] - means[0]) / np.sqrt(variance * (1 / self.counts).sum())
        return t

    @property
    def deviations(self) -> Floats:
        """Each feature's standard deviation, whatever its class; 1 where it is flat."""
        squares = self.squares / self.counts.sum()
        variance = squares - (self.sums.sum(axis=0) / self.counts.sum()) ** 2
        return np.sqrt(np.where(variance > 1e-12 * squares, variance, 1.0))

    @property
    def ranking(self) -> Integers:
        """The features, from the largest absolute t down."""
        return np.argsort(-np.abs(self.t), kind="stable")


def _marginals(moments: Moments) -> Marginals:
    return Marginals(moments.counts, moments.sums, np.diagonal(moments.products))


def standard_deviations(moments: Moments) -> Floats:
    """Of each feature, whatever its class; 1 where it is flat."""
    return _marginals(moments).deviations


def fisher(moments: Moments, features: int | None = None) -> Floats:
    """Weights for the ``features`` largest absolute t values, or for all; 0 for the others.

    The features are standardised first. That matters where the covariance is singular, for then
    the shortest solution is taken.
    """
    kept = _marginals(moments).ranking[:features]
    weights = np.zeros(len(moments.products))
    weights[kept] = _weights(moments.subset(kept), _shortest)
    return weights


def discriminant(moments: Moments) -> Floats:
    """The weights of ``fisher`` for all the features. It loads scipy, and so suits many fits."""
    return _weights(moments, _shortest_quickly)


def _weights(moments: Moments, solve: Callable[[Floats, Floats], Floats]) -> Floats:
    scale, covariance = standard_deviations(moments), moments.within()
    covariance /= scale
    covariance /= scale[:, None]
    return solve(covariance, moments.difference / scale) / scale


def wide_discriminant(rows: Floats, labels: Booleans) -> Floats:
    """The same from the rows themselves, which is quicker if they are fewer than the features.

    With residuals Z, the covariance Z'Z has the pseudo-inverse Z' pinv(ZZ')^2 Z.
    """
    own = Marginals.of([(rows, labels)], rows.shape[1])
    scale, means = own.deviations, own.means
    residuals = np.vstack([_contrasts(rows[~labels]), _contrasts(rows[labels])])
    residuals /= scale * np.sqrt(len(rows))
    difference = residuals @ ((means[1] - means[0]) / scale)
    weights: Floats = _shortest_quickly(residuals @ residuals.T, difference, 2) @ residuals / scale
    return weights


def _contrasts(rows: Floats) -> Floats:
    """One row fewer, with the cross-products that the rows have about their mean.

    Merely centred rows would sum to 0, and so always make ZZ' singular.
    """
    root = np.sqrt(len(rows))
    contrasts: Floats = rows[1:] - (root * rows.mean(axis=0) + rows[0]) / (root + 1)
    return contrasts


def _shortest(matrix: Floats, vector: Floats, power: int = 1) -> Floats:
    """A power of a symmetric matrix's pseudo-inverse, times a vector."""
    values, vectors = np.linalg.eigh(matrix)
    values[np.abs(values) <= _NEGLIGIBLE * np.abs(values).max(initial=0)] = np.inf
    solution: Floats = vectors @ (vector @ vectors / values**power)
    return solution


def _shortest_quickly(matrix: Floats, vector: Floats, power: int = 1) -> Floats:
    """The same, by Cholesky's factors where surely no eigenvalue is negligible."""
    from scipy.linalg import cho_factor, cho_solve

    # No eigenvalue exceeds the Frobenius norm, and only a positive definite matrix has factors.
    lowered = matrix.copy()
    lowered[np.diag_indices_from(matrix)] -= _NEGLIGIBLE * np.linalg.norm(matrix)
    try:
        cho_factor(lowered.T, lower=True, overwrite_a=True, check_finite=False)
    except np.linalg.LinAlgError:
        return _shortest(matrix, vector, power)
    lowered[:] = matrix
    factors = cho_factor(lowered.T, lower=True, overwrite_a=True, check_finite=False)
    for _ in range(power):
        vector = cho_solve(factors, vector, check_finite=False)
    return vector
