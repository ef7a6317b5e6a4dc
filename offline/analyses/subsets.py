"""Fisher's discriminant on parts of the epoch, scored on runs that it did not see."""

from __future__ import annotations

from typing import NamedTuple, Sequence

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats
from ...bci2000_bridge.errors import FileError
from ...modules.learning import Batches, Moments
from ..classifiers.fisher import fisher, standard_deviations
from ..evaluation.evaluate import Evaluation
from ..metrics import auc
from ..model import Scores
from ..progress import Progress
from ..recordings.dataset import Dataset
from .epochs import Epochs

_MOST_FOLDS, _FOLDS_OF_ONE_RUN = 8, 4


class Outcome(NamedTuple):
    """Held-out AUC, accuracy by sequences, and each feature's mean share over the folds."""

    auc: float
    accuracy: list[float]
    shares: Floats


def run_folds(dataset: Dataset) -> tuple[list[slice], str]:
    """The flashes of each fold, and a sentence that says what a fold is."""
    by_run = len(dataset.runs) > 1
    parts = [len(part.onsets) for part in (dataset.runs if by_run else dataset.selections)]
    if len(parts) < 2:
        raise FileError(
            f"{dataset.runs[0].recording.path}: has one complete selection, and cross-validation "
            "needs two or more. Give more runs."
        )
    count = min(len(parts), _MOST_FOLDS if by_run else _FOLDS_OF_ONE_RUN)
    edges = np.cumsum([0, *parts])[np.arange(count + 1) * len(parts) // count].tolist()
    folds = [slice(start, stop) for start, stop in zip(edges, edges[1:])]
    if by_run:
        return folds, f"Cross-validated by run, in {count} folds."
    return folds, f"There is one run, so it is cross-validated in {count} folds of selections."


class Validator:
    """Cross-validates any number of subsets of the features in one sweep over the folds."""

    def __init__(self, epochs: Epochs, folds: Sequence[slice], progress: Progress) -> None:
        self._epochs, self._folds, self._progress = epochs, folds, progress
        self._width = len(epochs.times) * len(epochs.channels)
        self._total = self._moments(slice(None))

    def __call__(self, subsets: Sequence[tuple[Booleans, int]]) -> list[Outcome]:
        """A subset marks times x channels, and says how many of them each fold may select."""
        epochs, dataset = self._epochs, self._epochs.dataset
        scores = np.zeros((len(subsets), len(dataset.labels)), np.float32)
        squares = np.zeros((len(subsets), self._width))
        for number, fold in enumerate(self._folds):
            self._progress("Cross-validating", number, len(self._folds))
            fit = self._fit_without(fold, subsets)
            if fit is None:
                continue
            weights, shares, centre = fit
            squares += shares
            for flashes, batch in epochs.batches(fold):
                scores[:, flashes] = weights @ (batch.reshape(len(batch), -1) - centre).T
        outcomes, usable = [], epochs.usable
        for own, shares in zip(scores, _shares(squares)):
            rows = Evaluation(dataset, Scores(own, np.zeros(len(own), bool))).by_sequences
            area = auc(own[usable], dataset.labels[usable]) or 0.0
            accuracy = [row.accuracy or 0.0 for row in rows]
            outcomes.append(Outcome(area, accuracy, shares.reshape(len(epochs.times), -1)))
        return outcomes

    def _fit_without(
        self, fold: slice, subsets: Sequence[tuple[Booleans, int]]
    ) -> tuple[Floats, Floats, Floats] | None:
        """Each subset's weights and shares, and the non-targets' mean; None with too few epochs."""
        rest = self._total - self._moments(fold)
        if rest.counts.min() < 2:
            return None
        weights = np.array([_fit(rest, marked, most) for marked, most in subsets])
        shares = _shares((weights * standard_deviations(rest)) ** 2)
        weights /= np.array([[rest.spread(own) or 1.0] for own in weights])
        return weights, shares, rest.means[0]

    def _moments(self, among: slice) -> Moments:
        labels = self._epochs.dataset.labels
        batches: Batches = (
            (batch.reshape(len(batch), -1), labels[flashes])
            for flashes, batch in self._epochs.batches(among)
        )
        return Moments.of(batches, self._width)


def _fit(moments: Moments, marked: Booleans, most: int) -> Floats:
    if marked.all():
        return fisher(moments, most)
    kept, weights = np.flatnonzero(marked), np.zeros(marked.size)
    weights[kept] = fisher(moments.subset(kept), most)
    return weights


def _shares(rows: Floats) -> Floats:
    shares: Floats = rows / np.maximum(rows.sum(axis=1, keepdims=True), 1e-300)
    return shares
