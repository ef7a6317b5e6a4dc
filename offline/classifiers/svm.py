"""A linear support vector machine (Pan et al.)."""

from __future__ import annotations

import math
import warnings

import numpy as np

from ...bci2000_bridge.arrays import Floats
from ...modules.learning import Sample
from .fisher import standard_deviations

_MOST_VALUES = 20_000_000  # the solver holds all rows, so beyond this it gets every n-th


def svm(sample: Sample, cost: float = 0.01) -> Floats:
    """Weights under the hinge loss, with features standardised and the classes weighed equally."""
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.svm import LinearSVC

    moments = sample.moments
    centre, scale = moments.sums.sum(axis=0) / moments.count, standard_deviations(moments)
    stride = math.ceil(moments.count * len(scale) / _MOST_VALUES)
    parts = [(rows[::stride].copy(), labels[::stride]) for rows, labels in sample.batches()]
    machine = LinearSVC(
        C=cost, loss="hinge", dual=True, class_weight="balanced", max_iter=5000, random_state=0
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # by then the ranking has settled
        machine.fit(
            (np.vstack([rows for rows, _ in parts]) - centre) / scale,
            np.concatenate([labels for _, labels in parts]),
        )
    weights: Floats = machine.coef_[0] / scale
    return weights
