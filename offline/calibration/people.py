"""Runs of several people: by mistake, or on purpose for a model that others can start from."""

from __future__ import annotations

import copy
import itertools

import numpy as np

from ...modules.quality import lower_median
from ..recordings.dataset import Dataset
from ..recordings.quality import measure_baseline
from ..recordings.run import SpellingRun

_MOST_FOLDS = 8


def _subject(run: SpellingRun) -> str:
    return run.recording.parameters.text("SubjectName", "").strip()


def subjects(dataset: Dataset) -> list[str]:
    """The different values of SubjectName, in any letter case."""
    return list({name.lower(): name for name in map(_subject, dataset.runs) if name}.values())


def pooled(dataset: Dataset) -> Dataset:
    """Each person's runs together, and all at one size, so that no one's EEG outweighs the rest."""
    runs = [copy.copy(run) for run in sorted(dataset.runs, key=lambda run: _subject(run).lower())]
    sizes = []
    for run in runs:
        baseline = measure_baseline(Dataset([run]), range(len(run.recording.channels)))
        sizes.append(np.sqrt(lower_median(np.diag(baseline.covariance))) or 1.0)
    for run, size in zip(runs, sizes):
        run.gain = lower_median(np.array(sizes)) / size
    return Dataset(runs)


def person_folds(dataset: Dataset) -> list[slice]:
    """Folds of whole people, as flashes; of whole runs where the names tell no one apart."""
    is_named = len(subjects(dataset)) > 1
    groups = itertools.groupby(dataset.runs, lambda run: _subject(run).lower() if is_named else run)
    ends = np.cumsum([0, *(sum(len(run.onsets) for run in runs) for _, runs in groups)])
    count = min(len(ends) - 1, _MOST_FOLDS)
    edges = ends[np.arange(count + 1) * (len(ends) - 1) // count].tolist()
    return [slice(start, stop) for start, stop in zip(edges, edges[1:])]
