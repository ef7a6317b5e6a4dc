"""The whole calibration, from files to a model and a verdict."""

from __future__ import annotations

import contextlib
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats
from ...bci2000_bridge.errors import FileError
from ...modules.processing.scoring import damping
from ..evaluation.advice import Verdict, expected_accuracy, judge, recommend_sequences
from ..evaluation.evaluate import Evaluation, void_sequences
from ..model import Model, Scores
from ..progress import Progress, silent
from ..recordings.dataset import Runs, labelled
from ..recordings.quality import ChannelQuality
from .bins import make_bins
from .features import Features
from .learning import learn
from .model_file import make_model
from .montage import make_montage
from .recipe import Recipe
from .scaling import scale
from .validation import cross_validate, selection_folds

_OUTLYING = 2.5**2  # times the typical epoch's variance, beyond which it is left out of the fit
_DAMPED = 1.1**2  # the same, beyond which its score shrinks


@dataclass(frozen=True)
class Calibration:
    """``validation`` holds every flash's score from a model that never saw its selection.

    ``expected_accuracy`` is the cautious figure, for each number of sequences, that the
    recommendation rests on. ``notes`` say what was left out.
    """

    model: Model
    recipe: Recipe
    validation: Evaluation
    expected_accuracy: tuple[float, ...]
    recommended_sequences: int
    verdict: Verdict
    quality: tuple[ChannelQuality, ...]
    dropped_channels: tuple[str, ...]
    dropped_epochs: int
    notes: tuple[str, ...]

    def as_dict(self) -> dict[str, Any]:
        """What ``--json`` prints."""
        return {
            **self.validation.as_dict(),
            "recommended_sequences": self.recommended_sequences,
            "status": self.verdict.status,
            "verdict": self.verdict.message,
            "classifier": self.recipe.classifier,
            "runs_in_stock": self.model.runs_in_stock,
            "dropped_channels": list(self.dropped_channels),
            "dropped_epochs": self.dropped_epochs,
            "notes": list(self.notes),
        }


def calibrate(
    runs: Runs,
    recipe: Recipe | None = None,
    progress: Progress = silent,
) -> Calibration:
    """Fit a model to copy-spelling runs: files, folders, wildcards or a labelled dataset."""
    recipe = recipe or Recipe()
    dataset = labelled(runs, progress, recipe.onset_expression)
    first, labels = dataset.runs[0].recording, dataset.labels
    if len(dataset.selections) < 2:
        raise FileError(
            f"{first.path}: has one complete selection, and cross-validation needs two or more. "
            "Record about ten."
        )
    with first.blamed():
        recipe.band.check(dataset.sampling_rate)
    montage, bins = make_montage(dataset, recipe), make_bins(recipe, dataset.sampling_rate)
    with contextlib.closing(Features(dataset, montage, bins, recipe, progress)) as features:
        usable = void_sequences(dataset, Scores(features.finite * 1.0, features.rejected)) > 0
        if min((usable & labels).sum(), (usable & ~labels).sum()) < 2:
            raise FileError(
                f"{first.path}: too few epochs are left: they are artifacts, are not numbers, or "
                "are all of one class. Check the electrodes and record again."
            )
        levels = _typical(features.variances, usable)
        trainable = usable.copy()
        if recipe.screens:
            trainable &= damping(features.variances, levels * _OUTLYING) <= 1
        folds = selection_folds(dataset.owners, features.width)
        fit = cross_validate(
            features, labels, trainable, folds, lambda one: learn(one, recipe, bins.times), progress
        )
    if not fit.weights.any():
        raise FileError(
            f"{first.path}: no feature enters the model, so it would score nothing. Large "
            "artifacts can hide the response: try --classifier auto, or record again."
        )
    noise = levels * _DAMPED if recipe.damps else None
    divisors = None if noise is None else damping(features.variances, noise)
    scaled = scale(fit, features.origin, labels, usable, divisors)
    validation = Evaluation(dataset, Scores(scaled.scores, features.rejected))
    accuracy = expected_accuracy(validation)
    sequences = recommend_sequences(validation, accuracy)
    dropped = int((~trainable).sum())
    notes = [f"Left {dropped} of {len(labels)} epochs out of the fit as artifacts."] * bool(dropped)
    return Calibration(
        make_model(dataset, recipe, montage, bins, scaled, noise, sequences),
        recipe,
        validation,
        tuple(accuracy.tolist()),
        sequences,
        judge(validation, accuracy, sequences, montage.quality),
        montage.quality,
        montage.dropped,
        dropped,
        (*montage.notes, *notes),
    )


def _typical(variances: Floats, usable: Booleans) -> Floats:
    """Each channel's variance in a typical epoch, such that the median epoch's mean ratio is 1."""
    sample = variances[np.flatnonzero(usable)[:: max(len(usable) // 20_000, 1)]].astype(float)
    if not sample.size:
        return np.ones(0)
    levels = np.median(sample, axis=0)
    levels = np.maximum(levels, 1e-6 * levels.max() or 1.0)
    typical: Floats = levels * (np.median((sample / levels).mean(axis=1)) or 1.0)
    return typical
