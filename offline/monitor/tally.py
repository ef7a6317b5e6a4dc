"""How well scores tell the targets in some trials."""

from __future__ import annotations

import math
from typing import NamedTuple, Sequence

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats
from ...modules.decoding.evidence import are_enough, cell_totals
from ...modules.decoding.likelihood import ScoreDistributions
from .. import metrics
from ..evaluation.chance import beats_chance

_DRAWS = 400
_FEWEST_TARGETS, _FEWEST_TRIALS = 40, 5  # before a lack of response is worth a warning


class Scored(NamedTuple):
    """One trial: each flash's score (0 for none), the cells that it lit, and its label."""

    scores: Floats
    lit: Booleans
    labels: Booleans

    @property
    def choice(self) -> int | None:
        """The cell with the highest sum; None if most scores are missing."""
        if not are_enough(np.count_nonzero(self.scores), len(self.scores)):
            return None
        return int(cell_totals(self.lit, self.scores).argmax())

    @property
    def is_right(self) -> bool:
        """Whether that cell's flashes are the targets."""
        choice = self.choice
        return choice is not None and np.array_equal(self.lit[:, choice], self.labels)


class Tally:
    """The flashes of some labelled ``trials``. ``held_out`` says that they trained each other."""

    def __init__(self, trials: Sequence[Scored], held_out: bool) -> None:
        scores = np.concatenate([own.scores for own in trials])
        labels = np.concatenate([own.labels for own in trials])
        self._trials, self._scores, self._labels = trials, scores[scores != 0], labels[scores != 0]
        self.auc = metrics.auc(self._scores, self._labels)
        self.right = sum(own.is_right for own in trials)
        self.beats_chance = beats_chance(self.auc, self._labels, held_out)

    @property
    def is_chance(self) -> bool:
        """Whether they are no better than chance, though they are enough to tell."""
        is_fair = self._labels.sum() >= _FEWEST_TARGETS and len(self._trials) >= _FEWEST_TRIALS
        return bool(is_fair and not self.beats_chance)

    def cautious_accuracy(self) -> float:
        """The share of trials to expect right, by the flashes' separation less a standard error.

        A few selections can all be right by luck, while their hundreds of flashes tell more.
        """
        if self.auc is None:
            return 0.0
        labels, last = self._labels, max(self._trials[-3:], key=lambda own: len(own.scores))
        distance = ScoreDistributions.of(self._scores, labels).separation
        distance -= math.sqrt(1 / labels.sum() + 1 / (~labels).sum())
        drawn = np.random.RandomState(0).standard_normal((_DRAWS, len(last.labels)))
        drawn += distance * last.labels
        best = ((drawn - drawn.mean(axis=1, keepdims=True)) @ last.lit).argmax(axis=1)
        predicted = float((last.lit[:, best] == last.labels[:, None]).all(axis=0).mean())
        return min(predicted, (predicted + self.right / len(self._trials)) / 2)
