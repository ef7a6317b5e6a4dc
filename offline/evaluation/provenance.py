"""A model knows its runs by their content, so a test on them is never taken for a fair one."""

from __future__ import annotations

import hashlib
from pathlib import Path

import numpy as np

from ...modules.processing.model_format import classifier_digest
from ..model import Model
from ..recordings.dataset import Dataset
from ..recordings.run import SpellingRun
from ..recordings.selection import Selection

_SAMPLES = 64
_MARKS_A_RUN = 3


def remembering(model: Model, dataset: Dataset, earlier: Model | None) -> Model:
    """Note in a new model the runs that it, or the one that it started from, was fitted to."""
    marks = _marks(earlier) if earlier else set()
    for run in dataset.runs:
        step = -(-len(run.selections) // _MARKS_A_RUN)
        marks.update(_mark(run, one) for one in run.selections[::step])
    model.parameters.set("ModelRuns", sorted(marks - {""}))
    return model


def fitted_runs(model: Model, dataset: Dataset) -> list[Path]:
    """Those of the runs that the model was fitted to, whatever they are called now."""
    marks = _marks(model)
    return [
        run.recording.path
        for run in dataset.runs
        if marks and any(_mark(run, one) in marks for one in run.selections)
    ]


def fitted_warning(model: Model, dataset: Dataset) -> str:
    """A sentence about those runs; empty if there are none."""
    paths = fitted_runs(model, dataset)
    return (
        f"The model was fitted to {', '.join(map(str, paths))}, where even a model of noise "
        "spells well. Try it on other runs."
    ) * bool(paths)


def _marks(model: Model) -> set[str]:
    parameters = model.parameters
    is_own = parameters.text("ModelDigest", "") == classifier_digest(parameters)
    return set(parameters.texts("ModelRuns")) if is_own and "ModelRuns" in parameters else set()


def _mark(run: SpellingRun, one: Selection) -> str:
    """A hash of a few samples, in any order of channels. It holds no name, path or date."""
    onset = int(one.onsets[0])
    signal = np.sort(run.recording.signal(onset, onset + _SAMPLES, dtype=np.float32), axis=0)
    is_flat = bool((signal == signal[:, :1]).all())
    return "" if is_flat else "r" + hashlib.sha256(signal.tobytes()).hexdigest()[:12]
