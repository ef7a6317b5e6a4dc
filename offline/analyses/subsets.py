"""Fisher's discriminant on parts of the epoch, scored on runs that it did not see."""

from __future__ import annotations

import itertools
from typing import Iterator, Mapping, NamedTuple, Sequence

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats, Integers
from ...bci2000_bridge.errors import FileError
from ...modules.learning import Batches, Moments
from ..classifiers.fisher import Marginals, discriminant, wide_discriminant
from ..evaluation.evaluate import Evaluation
from ..metrics import auc
from ..model import Scores
from ..progress import Progress, silent
from ..recordings.dataset import Dataset
from .epochs import Epochs

_MOST_FOLDS, _FOLDS_OF_ONE_RUN = 8, 4
_BATCH_VALUES = 2**22  # cross-products of fewer rows at once take longer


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
    """Cross-validates any number of subsets of the features in one sweep over the folds.

    The features are chosen first, so that only the cross-products of chosen ones are ever made.
    """

    def __init__(self, epochs: Epochs, folds: Sequence[slice], progress: Progress) -> None:
        self._epochs, self._progress = epochs, progress
        self._width = len(epochs.times) * len(epochs.channels)
        parts = [Marginals.of(self._batches(fold), self._width) for fold in folds]
        total = [np.sum(own, axis=0) for own in zip(*parts)]
        rests = [Marginals(*map(np.subtract, total, part)) for part in parts]
        self._folds = [(fold, rest) for fold, rest in zip(folds, rests) if rest.counts.min() >= 2]

    def __call__(self, subsets: Sequence[tuple[Booleans, int]]) -> list[Outcome]:
        """A subset marks times x channels, and says how many of them each fold may select."""
        epochs, dataset = self._epochs, self._epochs.dataset
        scores = np.zeros((len(subsets), len(dataset.labels)), np.float32)
        squares = np.zeros((len(subsets), self._width))
        for (fold, rest), weights in zip(self._folds, self._fits(subsets)):
            squares += _shares((weights * rest.deviations) ** 2)
            centre = rest.means[0]
            for flashes, batch in epochs.batches(fold, silent):
                scores[:, flashes] = weights @ (batch.reshape(len(batch), -1) - centre).T
        outcomes: list[Outcome] = []
        usable = epochs.usable
        for own, shares in zip(scores, _shares(squares)):
            self._progress("Scoring", len(outcomes), len(subsets))
            rows = Evaluation(dataset, Scores(own, np.zeros(len(own), bool))).by_sequences
            area = auc(own[usable], dataset.labels[usable]) or 0.0
            accuracy = [row.accuracy or 0.0 for row in rows]
            outcomes.append(Outcome(area, accuracy, shares.reshape(len(epochs.times), -1)))
        return outcomes

    def _fits(self, subsets: Sequence[tuple[Booleans, int]]) -> Iterator[Floats]:
        """For each fold, subsets x weights: fitted without it, and scaled to a spread of 1."""
        rankings = [rest.ranking for _, rest in self._folds]
        chosen = [[own[marked.flat[own]][:most] for marked, most in subsets] for own in rankings]
        # Subsets with the same marks differ only in how far down one ranking they go.
        keys = [marked.tobytes() for marked, _ in subsets]
        needed = {key: np.zeros(self._width, bool) for key in keys}
        for (_, rest), every in zip(self._folds, chosen):
            for key, kept in zip(keys, every):
                needed[key][kept] |= not _is_wide(rest, kept)
        blocks = {key: np.flatnonzero(marked) for key, marked in needed.items()}
        totals = self._moments(slice(None), blocks)
        for number, ((fold, rest), every) in enumerate(zip(self._folds, chosen)):
            narrow = [(key, kept) for key, kept in zip(keys, every) if not _is_wide(rest, kept)]
            longest = dict(sorted(narrow, key=lambda pair: len(pair[1])))
            held = self._moments(fold, longest)
            weights = np.zeros((len(subsets), self._width))
            for index, (key, kept) in enumerate(zip(keys, every)):
                self._progress(
                    "Cross-validating", number * len(keys) + index, len(chosen) * len(keys)
                )
                if _is_wide(rest, kept):
                    weights[index, kept] = self._fit_wide(fold, kept)
                else:
                    total = totals[key].subset(np.searchsorted(blocks[key], kept))
                    weights[index, kept] = _fit(total - _first(held[key], len(kept)))
            del held  # or two folds' would be in memory at once
            yield weights

    def _fit_wide(self, fold: slice, kept: Integers) -> Floats:
        parts = [
            (rows.take(kept, axis=1), labels)
            for side in (slice(fold.start), slice(fold.stop, None))
            for rows, labels in self._batches(side)
        ]
        rows, labels = map(np.concatenate, zip(*parts))
        weights = wide_discriminant(rows, labels)
        spread = Moments.of([((rows @ weights)[:, None], labels)], 1).spread(np.ones(1))
        return weights / (spread or 1.0)

    def _moments(self, among: slice, blocks: Mapping[bytes, Integers]) -> dict[bytes, Moments]:
        """Those of several lists of features, in one pass over the epochs."""
        totals = {key: Moments.of([], len(kept)) for key, kept in blocks.items()}
        for rows, labels in _joined(self._batches(among)) if blocks else ():
            for key, kept in blocks.items():
                own, total = Moments.of([(rows.take(kept, axis=1), labels)], len(kept)), totals[key]
                total.counts[:] += own.counts
                total.sums[:] += own.sums
                total.products[:] += own.products
                del own  # or the next would need a third matrix
        return totals

    def _batches(self, among: slice) -> Batches:
        labels = self._epochs.dataset.labels
        progress = self._progress if among == slice(None) else silent
        for flashes, batch in self._epochs.batches(among, progress):
            yield batch.reshape(len(batch), -1), labels[flashes]


def _is_wide(rest: Marginals, kept: Integers) -> bool:
    """Whether there are too few epochs for these features' covariance to have an inverse."""
    return bool(rest.counts.sum() - 2 < len(kept))


def _first(moments: Moments, count: int) -> Moments:
    return Moments(moments.counts, moments.sums[:, :count], moments.products[:count, :count])


def _fit(moments: Moments) -> Floats:
    weights = discriminant(moments)
    return weights / (moments.spread(weights) or 1.0)


def _joined(batches: Batches) -> Batches:
    parts: list[tuple[Floats, Booleans]] = []
    for part in itertools.chain(batches, [None]):
        parts += [part] if part else []
        if parts and (not part or sum(rows.size for rows, _ in parts) >= _BATCH_VALUES):
            rows, labels = map(np.concatenate, zip(*parts))
            parts = []
            yield rows, labels


def _shares(rows: Floats) -> Floats:
    shares: Floats = rows / np.maximum(rows.sum(axis=1, keepdims=True), 1e-300)
    return shares
