"""The whole calibration, from files to a model and a verdict."""

from __future__ import annotations

import contextlib
import functools
import logging
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats
from ...bci2000_bridge.errors import FileError, P300KitError
from ...bci2000_bridge.files import PathLike
from ...modules.learning import Alignment, UsualBins
from ...modules.processing.scoring import damping
from ...modules.quality import are_outlying, typical_levels
from .. import metrics
from ..evaluation.advice import expected_accuracy, expected_range, recommend_sequences
from ..evaluation.diagnosis import Findings, changed_response, describe_change, label_faults
from ..evaluation.evaluate import Evaluation, void_sequences
from ..evaluation.provenance import remembering
from ..evaluation.verdict import Origin, Verdict, judge
from ..model import Model, Scores
from ..progress import Progress, silent
from ..recordings.dataset import Dataset, Runs, labelled
from ..recordings.quality import ChannelQuality
from .bins import Bins, make_bins
from .earlier import POOLED_WORTH, Earlier
from .features import Features
from .inferring import AGREEMENT, Inferred, infer
from .learning import learn
from .model_file import describe, make_model
from .montage import make_montage
from .people import person_folds, pooled, subjects
from .recipe import Recipe
from .scaling import scale
from .validation import cross_validate, selection_folds

log = logging.getLogger(__name__)

_POOR_RUN = 0.6  # held-out AUC below which a run is compared with the others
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
            "expected_range": list(expected_range(self.validation, self.recommended_sequences)),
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
    use_labels: bool = True,
    earlier: Model | PathLike | None = None,
    pool_people: bool = False,
) -> Calibration:
    """Fit a model to copy-spelling runs, or without labels to any.

    Args:
        runs: files, folders, wildcards or a dataset.
        recipe: how to fit; by default ``Recipe()``.
        progress: called with a task's name, its steps done and its steps in all.
        use_labels: False infers every selection's cell from the EEG, whatever the runs hold.
        earlier: a model, or its path, to start from. Unlabelled selections then count too.
        pool_people: the runs are several people's, for a model that others can start from.
    """
    recipe = recipe or Recipe()
    start = earlier if isinstance(earlier, (Model, type(None))) else Model.read(earlier)
    infers = start is not None or not use_labels
    dataset = _read(runs, recipe, progress, infers, use_labels)
    dataset = pooled(dataset) if pool_people else dataset
    first = dataset.runs[0].recording
    with first.blamed():
        recipe.band.check(dataset.sampling_rate)
    montage, bins = make_montage(dataset, recipe), make_bins(recipe, dataset.sampling_rate)
    inferred = None
    with contextlib.closing(Features(dataset, montage, bins, recipe, progress)) as features:
        usable, trainable, levels = _screen(dataset, features, recipe, infers)
        folds = person_folds(dataset) if pool_people else []
        folds = folds if len(folds) > 1 else selection_folds(dataset.owners, features.width)
        if infers:
            usual = _usual_bins(recipe, bins, dataset.sampling_rate)
            known = Earlier.of(start, dataset, montage, usual) if start else None
            inferred = infer(dataset, features, trainable, folds, usual, known, progress)
            fit = inferred.fit
        else:
            learner = functools.partial(learn, recipe=recipe, times=bins.times)
            fit = cross_validate(features, dataset.labels, trainable, folds, learner, progress)
    if not fit.weights.any():
        raise FileError(
            f"{first.path}: no feature enters the model, so it would score nothing. Large "
            "artifacts can hide the response: try --classifier auto, or record again."
        )
    origin = _origin(dataset, inferred, start, pool_people)
    dropped = int((~trainable).sum())
    notes = [
        f"Left {dropped} of {len(usable)} epochs out of the fit as artifacts or lost data."
    ] * bool(dropped)
    notes += _notes(dataset, inferred, origin)
    mislabelled = label_faults(dataset)
    dataset = _with_cells(dataset, inferred) if inferred else dataset
    noise = levels * _DAMPED if recipe.damps else None
    divisors = None if noise is None else damping(features.variances, noise)
    scaled = scale(fit, features.origin, dataset.labels, usable, divisors)
    validation = Evaluation(dataset, Scores(scaled.scores, features.rejected))
    accuracy = expected_accuracy(validation)
    sequences = recommend_sequences(validation, accuracy)
    response = fit.response.capped(POOLED_WORTH if pool_people else np.inf)
    model = make_model(dataset, recipe, montage, bins, scaled, noise, sequences, response)
    model.parameters.set("ModelMethod", ", ".join([describe(recipe), *origin.words()]))
    model = remembering(model, dataset, start)
    findings = Findings(montage.quality, mislabelled, _changed_runs(model, validation))
    return Calibration(
        model,
        recipe,
        validation,
        tuple(accuracy.tolist()),
        sequences,
        judge(validation, accuracy, sequences, findings, origin),
        montage.quality,
        montage.dropped,
        dropped,
        (*montage.notes, *notes),
    )


def _read(
    runs: Runs, recipe: Recipe, progress: Progress, infers: bool, use_labels: bool
) -> Dataset:
    if not infers:
        dataset = labelled(runs, progress, recipe.onset_expression)
    elif isinstance(runs, Dataset):
        dataset = runs
    else:
        dataset = Dataset.read(runs, False, recipe.onset_expression, progress)
    if len(dataset.selections) < 2:
        raise FileError(
            f"{dataset.runs[0].recording.path}: has one complete selection, and cross-validation "
            "needs two or more. Record about ten."
        )
    if use_labels:
        return dataset
    return dataset.changed(one.unlabelled() for one in dataset.selections)


def _screen(
    dataset: Dataset, features: Features, recipe: Recipe, infers: bool
) -> tuple[Booleans, Booleans, Floats]:
    """The flashes that can be scored, those to fit to, and the channels' typical variances."""
    usable = void_sequences(dataset, Scores(features.finite * 1.0, features.rejected)) > 0
    classes = np.bincount(dataset.labels[usable], minlength=2)
    if (classes.sum() if infers else classes.min()) < 2:
        raise FileError(
            f"{dataset.runs[0].recording.path}: too few epochs are left: they are artifacts, are "
            "not numbers, or are all of one class. Check the electrodes and record again."
        )
    levels = typical_levels(features.variances, usable)
    outlying = are_outlying(features.variances, levels) if recipe.screens else np.zeros_like(usable)
    return usable, usable & ~dataset.artifacts(outlying & usable), levels


def _usual_bins(recipe: Recipe, bins: Bins, rate: float) -> UsualBins:
    usual = UsualBins.of(rate, bins.length)
    is_default = recipe.classifier_name == "auto" and np.array_equal(usual.times, bins.times)
    if not is_default or recipe.select or recipe.spatial_filter.lower() == "xdawn":
        raise P300KitError(
            "--no-labels and --from work with the classifier auto and its own time bins. Leave "
            "out --classifier, --recipe, --ini, --select and xdawn."
        )
    return usual


def _origin(
    dataset: Dataset, inferred: Inferred | None, start: Model | None, pools: bool
) -> Origin:
    if inferred is None or all(one.target is not None for one in dataset.selections):
        return Origin(has_start=start is not None, is_pooled=pools)
    is_one_cell = len(inferred.targets) > 2 and len(set(inferred.targets)) == 1
    return Origin(start is not None, pools, True, inferred.agreement >= AGREEMENT, is_one_cell)


def _notes(dataset: Dataset, inferred: Inferred | None, origin: Origin) -> list[str]:
    notes, people = [], subjects(dataset)
    if len(people) > 1 and not origin.is_pooled:
        log.warning(
            "The runs are of different people, by SubjectName: %s. A model for one person should "
            "have only theirs. For one that others can start from, give --pool-people.",
            ", ".join(people),
        )
    if origin.is_inferred:
        count = sum(one.target is None for one in dataset.selections)
        notes.append(
            f"The cells of {count} selections are inferred from the EEG. For those, accuracy is "
            "agreement with the inferred text: check that it is what the person meant."
        )
    if inferred and not inferred.alignment.is_near(Alignment()):
        notes.append(f"Against the earlier model, the response {inferred.alignment.describe()}.")
    return notes


def _changed_runs(model: Model, validation: Evaluation) -> list[str]:
    """A sentence for each run whose response is not like that of the rest."""
    dataset, changes, start = validation.dataset, [], 0
    for run in dataset.runs if len(dataset.runs) > 1 else ():
        own = slice(start, start := start + len(run.onsets))
        if (metrics.auc(validation.scores[own], dataset.labels[own]) or 1.0) < _POOR_RUN:
            found = changed_response(model, Dataset([run]))
            changes += (
                [f"In {run.recording.path}, {describe_change(found, 'the other runs')}"]
                if found
                else []
            )
    return changes


def _with_cells(dataset: Dataset, inferred: Inferred) -> Dataset:
    return dataset.changed(
        one if one.target is not None else replace(one, target=target, labels=one.lit[:, drawn])
        for one, target, drawn in zip(dataset.selections, inferred.targets, inferred.drawn)
    )
