"""How many sequences to use, and the accuracy to expect of them."""

from __future__ import annotations

import math

import numpy as np

from ...bci2000_bridge.arrays import Floats
from ...modules.decoding.likelihood import ScoreDistributions
from ..metrics import written_symbol_rate
from .evaluate import Evaluation

_DRAWS, _SELECTIONS_DRAWN = 100, 6
_PREDICTION_WEIGHT = 20  # the prediction counts as much as this many real selections


def expected_accuracy(evaluation: Evaluation) -> Floats:
    """A cautious accuracy for each number of sequences.

    A few selections can all be right by luck, while their hundreds of flashes tell more. So the
    accuracy is also predicted from the flashes' separation, less one standard error, and that is
    blended in wherever it is the lower.
    """
    dataset, scores = evaluation.dataset, evaluation.scores
    usable, labels = scores != 0, dataset.labels
    distance = ScoreDistributions.of(scores[usable], labels[usable]).separation
    distance -= math.sqrt(sum(1 / max(int(own.sum()), 1) for own in (labels, ~labels)))
    chance, most = np.random.RandomState(0), len(evaluation.by_sequences)
    longest = sorted(dataset.selections, key=lambda one: -one.sequences)[:_SELECTIONS_DRAWN]
    predicted = np.zeros(most)
    for one in longest:
        drawn = chance.standard_normal((_DRAWS, len(one.labels))) + distance * (one.labels - 0.5)
        totals = np.zeros((_DRAWS, one.grid.size))
        for index in range(most):
            totals += drawn[:, one.sequence == index] @ one.votes[one.sequence == index]
            predicted[index] += np.mean(totals.argmax(axis=1) == one.target) / len(longest)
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
