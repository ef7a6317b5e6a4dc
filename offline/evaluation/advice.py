"""How many sequences to use, and the accuracy to expect of them."""

from __future__ import annotations

import math

import numpy as np

from ...bci2000_bridge.arrays import Floats
from ...modules.decoding.likelihood import ScoreDistributions
from ..metrics import written_symbol_rate
from .evaluate import Evaluation

_DRAWS, _SELECTIONS_DRAWN = 100, 6
_ANOTHER_DAY = 0.75  # of the flashes' separation
_PREDICTION_WEIGHT = 20  # the prediction counts as much as this many real selections


def expected_accuracy(evaluation: Evaluation) -> Floats:
    """A cautious accuracy for each number of sequences.

    A few selections can all be right by luck, while their hundreds of flashes tell more. So the
    accuracy is also predicted from the flashes' separation, less one standard error, and that is
    blended in wherever it is the lower.
    """
    dataset, predicted = evaluation.dataset, _predicted(evaluation)
    seen = np.array([row.accuracy or 0.0 for row in evaluation.by_sequences])
    share = _PREDICTION_WEIGHT / (_PREDICTION_WEIGHT + len(dataset.selections))
    cautious: Floats = np.minimum(seen, seen + share * (predicted - seen))
    return cautious


def recommend_sequences(evaluation: Evaluation, accuracy: Floats) -> int:
    """The number with the highest written symbol rate (Frye et al. 2011); the most if all are 0."""
    rates = [
        (written_symbol_rate(evaluation.cells, own, row.selections_per_minute), row.sequences)
        for own, row in zip(accuracy.tolist(), evaluation.by_sequences)
    ]
    return max(rates)[1]


def expected_range(evaluation: Evaluation, sequences: int) -> tuple[float, float]:
    """The lowest and the highest accuracy to expect in other runs, in steps of 5%.

    The lowest is for flashes that are told apart less well, as they often are on another day.
    """
    cautious = expected_accuracy(evaluation)[sequences - 1]
    low = min(_predicted(evaluation, kept=_ANOTHER_DAY)[sequences - 1], cautious)
    high = max(_predicted(evaluation, errors=2)[sequences - 1], cautious)
    return math.floor(low * 20 + 1e-6) / 20, math.ceil(high * 20 - 1e-6) / 20


def _predicted(evaluation: Evaluation, errors: float = -1, kept: float = 1.0) -> Floats:
    """By sequences, with standard ``errors`` added to the flashes' separation and a share kept."""
    dataset, scores = evaluation.dataset, evaluation.scores
    usable, labels = scores != 0, dataset.labels
    distance = ScoreDistributions.of(scores[usable], labels[usable]).separation
    distance += errors * math.sqrt(sum(1 / max(int(own.sum()), 1) for own in (labels, ~labels)))
    distance *= kept
    chance, most = np.random.RandomState(0), len(evaluation.by_sequences)
    longest = sorted(dataset.selections, key=lambda one: -one.sequences)[:_SELECTIONS_DRAWN]
    predicted = np.zeros(most)
    for one in longest:
        drawn = chance.standard_normal((_DRAWS, len(one.labels))) + distance * (one.labels - 0.5)
        totals = np.zeros((_DRAWS, one.grid.size))
        for index in range(most):
            totals += drawn[:, one.sequence == index] @ one.votes[one.sequence == index]
            predicted[index] += np.mean(totals.argmax(axis=1) == one.target) / len(longest)
    return predicted
