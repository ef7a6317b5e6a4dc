"""The classifiers as scikit-learn estimators.

``X`` is epochs x features. With two classes the second of ``classes_`` is the target; with more,
each is fitted against the rest.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils import validation
from sklearn.utils.multiclass import check_classification_targets

from ...bci2000_bridge.arrays import Floats
from ...modules.learning import Sample
from .blda import blda
from .fisher import fisher
from .shrinkage import shrinkage_lda, toeplitz_lda
from .svm import svm
from .swlda import swlda


class _Linear(ClassifierMixin, BaseEstimator):  # type: ignore[misc]
    """After ``fit``: ``coef_``, and ``intercept_``, which puts 0 midway between the class means."""

    def fit(self, X: Any, y: Any) -> Any:
        """Fit the weights, and return the estimator.

        Args:
            X: epochs x features.
            y: each epoch's class. Of two, the one that sorts last is the target.
        """
        X, y = self._checked(X, y=y, reset=True)
        check_classification_targets(y)
        self.classes_ = np.unique(y)
        if len(self.classes_) < 2:
            raise ValueError("y holds only one class, and two are needed.")
        centre = X.mean(axis=0)
        positives = self.classes_[1:] if len(self.classes_) == 2 else self.classes_
        samples = [Sample.of(X - centre, y == positive) for positive in positives]
        self.coef_ = np.array([self._weights(sample) for sample in samples])
        middles = np.array([sample.moments.means.mean(axis=0) + centre for sample in samples])
        self.intercept_ = -(middles * self.coef_).sum(axis=1)
        return self

    def decision_function(self, X: Any) -> Any:
        """Each epoch's score: the higher, the more like a target.

        Args:
            X: epochs x features, in the order and units that ``fit`` was given.

        Returns:
            One score for each epoch, or epochs x classes if there are more than two.
        """
        validation.check_is_fitted(self)
        scores = self._checked(X, reset=False) @ self.coef_.T + self.intercept_
        return scores[:, 0] if len(self.classes_) == 2 else scores

    def predict(self, X: Any) -> Any:
        """Each epoch's class, if the classes were equally common.

        Args:
            X: epochs x features, in the order and units that ``fit`` was given.
        """
        scores = self.decision_function(X)
        return self.classes_[
            (scores > 0).astype(int) if scores.ndim == 1 else scores.argmax(axis=1)
        ]

    def _checked(self, X: Any, **options: Any) -> Any:
        check = getattr(validation, "validate_data", None) or type(self)._validate_data
        return check(self, X, dtype=np.float64, **options)

    def _weights(self, sample: Sample) -> Floats:
        raise NotImplementedError


class SWLDA(_Linear):
    """Stepwise LDA. The defaults are P300Classifier's.

    Args:
        p_enter: the p-value under which a feature is added.
        p_remove: the p-value over which a feature is dropped.
        max_steps: the most steps, counting both additions and drops.
    """

    def __init__(self, p_enter: float = 0.10, p_remove: float = 0.15, max_steps: int = 60) -> None:
        self.p_enter = p_enter
        self.p_remove = p_remove
        self.max_steps = max_steps

    def _weights(self, sample: Sample) -> Floats:
        return swlda(sample.moments, self.p_enter, self.p_remove, self.max_steps)


class BLDA(_Linear):
    """Bayesian LDA, whose regularisation is set by the evidence (Jin et al. 2010)."""

    def _weights(self, sample: Sample) -> Floats:
        return blda(sample.moments)


class FisherLDA(_Linear):
    """Fisher's LDA on the features with the largest t values (Fong et al. 2012).

    Args:
        n_features: how many to keep; None for all.
    """

    def __init__(self, n_features: int | None = None) -> None:
        self.n_features = n_features

    def _weights(self, sample: Sample) -> Floats:
        return fisher(sample.moments, self.n_features)


class LinearSVM(_Linear):
    """A linear SVM on standardised features, with balanced classes (Pan et al.).

    Args:
        C: the cost of a margin violation. A smaller one regularises more.
    """

    def __init__(self, C: float = 0.01) -> None:
        self.C = C

    def _weights(self, sample: Sample) -> Floats:
        return svm(sample, self.C)


class ShrinkageLDA(_Linear):
    """LDA with a Ledoit-Wolf covariance."""

    def _weights(self, sample: Sample) -> Floats:
        return shrinkage_lda(sample)


class ToeplitzLDA(_Linear):
    """Block-Toeplitz LDA.

    Args:
        n_channels: the channels in a time bin. A row holds its bins one after another, each with
            all channels.
    """

    def __init__(self, n_channels: int = 1) -> None:
        self.n_channels = n_channels

    def _weights(self, sample: Sample) -> Floats:
        if self.n_channels < 1 or len(sample.moments.products) % self.n_channels:
            raise ValueError(
                f"n_channels is {self.n_channels}, and must divide the "
                f"{len(sample.moments.products)} features."
            )
        return toeplitz_lda(Sample(sample.moments, sample.batches, self.n_channels))
