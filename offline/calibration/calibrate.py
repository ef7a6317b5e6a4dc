"""The whole calibration, from files to a model and a verdict."""

from __future__ import annotations

import contextlib
from dataclasses import dataclass
from typing import Any

from ...bci2000_bridge.errors import FileError
from ...modules.learning import Response
from ...modules.processing.scoring import damping
from ...modules.quality import are_outlying, typical_levels
from ..evaluation.advice import expected_accuracy, recommend_sequences
from ..evaluation.evaluate import Evaluation, void_sequences
from ..evaluation.verdict import Verdict, judge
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

_DAMPED = 1.1**2  # times the typical epoch's variance, beyond which its score shrinks


@dataclass(frozen=True)
class Calibration:
    """A fitted model, and how well it does.

    Attributes:
        model: fitted to all selections.
        recipe: by which it was fitted.
        validation: every flash's score from a model that never saw its selection.
        expected_accuracy: a cautious share of right selections for 1, 2 and more sequences.
        recommended_sequences: the number that rests on it, which the model sets.
        verdict: its ``status`` and ``message``.
        quality: for each channel, its ``label``, ``rms`` in microvolts, ``ratio`` and ``fault``.
        dropped_channels: the names of those left out.
        dropped_epochs: how many were left out of the fit.
        notes: sentences on what was left out.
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
            "classifier": self.recipe.classifier_name,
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
    """Fit a model to copy-spelling runs.

    Args:
        runs: files, folders, wildcards or a labelled dataset.
        recipe: how to fit; by default ``Recipe()``.
        progress: called with a task's name, its steps done and its steps in all.
    """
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
        levels = typical_levels(features.variances, usable)
        trainable = usable.copy()
        if recipe.screens:
            trainable &= ~are_outlying(features.variances, levels)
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
    response = Response.of(fit.moments, montage.features)
    dropped = int((~trainable).sum())
    notes = [f"Left {dropped} of {len(labels)} epochs out of the fit as artifacts."] * bool(dropped)
    return Calibration(
        make_model(dataset, recipe, montage, bins, scaled, noise, sequences, response),
        recipe,
        validation,
        tuple(accuracy.tolist()),
        sequences,
        judge(validation, accuracy, sequences, montage.quality, is_calibration=True),
        montage.quality,
        montage.dropped,
        dropped,
        (*montage.notes, *notes),
    )
