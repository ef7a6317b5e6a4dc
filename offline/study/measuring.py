"""The work of one row: fit a model, and measure it on selections that it did not see."""

from __future__ import annotations

import os
import threading
from dataclasses import asdict
from typing import Callable, NamedTuple

from threadpoolctl import threadpool_limits

from ...bci2000_bridge.errors import P300KitError
from ..calibration.calibrate import Calibration, calibrate
from ..calibration.recipe import Recipe
from ..evaluation.dynamic import decode_dynamically
from ..evaluation.evaluate import Evaluation
from ..model import Model
from ..recordings.dataset import Dataset
from .results import DYNAMIC, Row
from .runs import FAILED, OK
from .summaries import Summary

# A Dask worker's threads would share the thread limit and the SVM solver's random numbers.
_ONE_AT_A_TIME = threading.Lock()


class Further(NamedTuple):
    """What else a row needs: decoding with early stopping, and a paper's own measurements."""

    decoder: str = ""
    survey: Callable[[Fitted], Summary] | None = None

    @property
    def inputs(self) -> tuple[str, ...]:
        """What it adds to a fingerprint."""
        return tuple(filter(None, (self.decoder, self.survey and self.survey.__module__)))


class Task(NamedTuple):
    """Without ``test`` runs, ``train`` is cross-validated. ``fingerprint`` covers all inputs."""

    train: tuple[str, ...]
    test: tuple[str, ...]
    recipe: Recipe
    fingerprint: str
    further: Further = Further()


class Fitted(NamedTuple):
    """``evaluation`` is of the test runs, or without them the calibration's held-out one."""

    task: Task
    calibration: Calibration
    evaluation: Evaluation


class Outcome(NamedTuple):
    """A row's measured columns, its results for each number of sequences, and its survey's."""

    columns: Row
    by_sequences: list[Row]
    summary: Summary | None = None


def mishap(cause: str) -> Outcome:
    """A failure that the inputs do not explain. It has no fingerprint, so it is tried again."""
    return Outcome({"status": FAILED, "note": cause}, [])


def measure(task: Task) -> Outcome:
    """Do a task. It raises nothing, so that a failure costs only its own row."""
    for path in (*task.train, *task.test):
        if not os.path.isfile(path):
            return mishap(f"{path}: the worker cannot find it. All workers need the same paths.")
    try:
        # Sums come out differently with another number of threads.
        with _ONE_AT_A_TIME, threadpool_limits(1):
            outcome = _measure(task)
    except P300KitError as error:
        if isinstance(error.__cause__, OSError):
            return mishap(str(error))
        outcome = Outcome({"status": FAILED, "note": str(error)}, [])
    except MemoryError:
        return mishap("There was not enough memory. Choose fewer jobs or channels.")
    except Exception as error:  # noqa: BLE001 (reported in the row)
        return mishap(f"Unexpected {error!r}. Please report this.")
    outcome.columns["fingerprint"] = task.fingerprint
    return outcome


def _measure(task: Task) -> Outcome:
    calibration = calibrate(task.train, task.recipe)
    evaluation, model = calibration.validation, calibration.model
    if task.test:
        dataset = Dataset.read(task.test, True, model.onset_expression)
        evaluation = Evaluation(dataset, model.score(dataset))
    results = evaluation.by_sequences
    chosen = results[min(calibration.recommended_sequences, len(results)) - 1]
    peak = max(results, key=lambda one: one.practical_bit_rate_without_pauses or 0.0)
    columns = {
        **asdict(chosen),
        "status": OK,
        "selections": len(evaluation.dataset.selections),
        "cells": evaluation.cells,
        "auc": evaluation.auc,
        "target": evaluation.target,
        "final_accuracy": results[-1].accuracy,
        "peak_sequences": peak.sequences,
        "peak_accuracy": peak.accuracy,
        "peak_bit_rate": peak.practical_bit_rate_without_pauses,
        "note": " ".join(calibration.notes),
    }
    decoder, survey = task.further
    if decoder:
        columns.update(decoder=decoder, **_decoded(model, evaluation, decoder))
    summary = survey(Fitted(task, calibration, evaluation)) if survey else None
    return Outcome(columns, [asdict(one) for one in results], summary)


def _decoded(model: Model, evaluation: Evaluation, decoder: str) -> Row:
    """Runs that cannot be decoded keep their other measures."""
    try:
        found = decode_dynamically(model, evaluation, decoder)
    except P300KitError as error:
        if isinstance(error.__cause__, OSError):
            raise
        return {"dynamic_note": str(error)}
    measures = {column: getattr(found, name) for name, column in DYNAMIC.items()}
    return {**measures, "dynamic_text": found.text, "dynamic_note": " ".join(found.notes)}
