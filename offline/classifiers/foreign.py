"""A lab's own estimator, folded into weights."""

from __future__ import annotations

import copy
import importlib
import os
import runpy
from typing import Any

import numpy as np

from ...bci2000_bridge.arrays import Floats
from ...bci2000_bridge.errors import P300KitError, excerpt
from ...modules.learning import Sample

_TOLERANCE = 1e-3  # of the scores' spread: room for an estimator that computes in float32


def is_estimator(thing: object) -> bool:
    """Whether it is an object, and not a class, with scikit-learn's ``fit``."""
    return callable(getattr(thing, "fit", None)) and not isinstance(thing, type)


def load_estimator(address: str) -> Any:
    """The estimator at ``module:name`` or ``file.py:name``. A class or function is called."""
    place, _, name = address.rpartition(":")
    is_file = place.lower().endswith(".py")
    if is_file and not os.path.isfile(place):
        raise P300KitError(f"{place}: no such file. Check the name and the folder.")
    try:
        held = runpy.run_path(place) if is_file else importlib.import_module(place)
        found = held[name] if isinstance(held, dict) else getattr(held, name)
        found = found if is_estimator(found) else found()
    except KeyError as error:
        raise P300KitError(f"{place}: has no {error}. Check the name after the colon.") from None
    except Exception as error:
        raise P300KitError(f"The classifier {address} cannot be loaded: {error!r}.") from error
    if not is_estimator(found):
        raise P300KitError(f"{excerpt(address)} is no estimator: it has no method fit.")
    return found


def fold(estimator: Any, sample: Sample) -> Floats:
    """Fit a copy, and find the weights that give its scores, up to a constant.

    They are measured from the scores, so a pipeline of linear steps folds as well as one step.
    """
    name = type(estimator).__name__
    rows, labels = (np.concatenate(column) for column in zip(*sample.batches()))
    rows, fitted = rows.astype(float), copy.deepcopy(estimator)
    try:
        fitted.fit(rows, labels.astype(int))
        score = getattr(fitted, "decision_function", None) or fitted.predict
        centre, steps = rows.mean(axis=0), np.where(rows.std(axis=0) > 0, rows.std(axis=0), 1.0)
        probed = np.ravel(score(np.vstack([centre, centre + np.diag(steps)]))).astype(float)
        scores = np.ravel(score(rows)).astype(float)
    except Exception as error:
        raise P300KitError(f"The classifier {name} failed: {error!r}.") from error
    if len(scores) == len(rows):
        weights: Floats = (probed[1:] - probed[0]) / steps
        if (
            np.abs((rows - centre) @ weights + probed[0] - scores).max()
            <= _TOLERANCE * scores.std()
        ):
            return weights
    raise P300KitError(
        f"{name} cannot be folded into a .prm file: BCI2000's Classifier is a weighted sum of "
        "samples, and this estimator's scores are not. Use a linear one whose decision_function "
        "gives one score an epoch, such as LogisticRegression or LinearSVC."
    )
