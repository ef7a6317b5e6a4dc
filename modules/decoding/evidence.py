"""The scores of one selection, gathered by cell."""

from __future__ import annotations

from typing import Callable, NamedTuple

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats
from ..paradigms.paradigm import Flash


class Result(NamedTuple):
    """The score of a flash, or the mean of a code's scores. Exactly 0 stands for no usable epoch.

    ``sequence`` counts through the selection; ``rejected`` voids all results of that sequence.
    """

    flash: Flash
    score: float
    sequence: int
    epochs: int = 1
    rejected: bool = False


def cell_totals(lit: Booleans, scores: Floats) -> Floats:
    """Each cell's sum of scores, given flashes x cells.

    The scores are centred, which changes nothing where all cells flash equally often. Where they
    do not, or a score is missing (0), it keeps the classifier's offset from favouring a cell.
    """
    usable = scores != 0
    centre = scores[usable].mean() if usable.any() else 0.0
    totals: Floats = np.where(usable, scores - centre, 0.0) @ lit
    return totals


class Evidence:
    """``log_likelihood`` holds each cell's, relative to none of the flashes holding the target."""

    def __init__(self, cells: int, ratio: Callable[[float], float] | None) -> None:
        self.log_likelihood: Floats = np.zeros(cells)
        self._ratio = ratio
        self._results: list[Result] = []
        self._void: set[int] = set()

    def add(self, result: Result) -> None:
        """Count a result."""
        if result.rejected and result.sequence not in self._void:
            self._void.add(result.sequence)
            for earlier in self._results:
                if earlier.sequence == result.sequence:
                    self._weigh(earlier, -1)
            self._results = [kept for kept in self._results if kept.sequence != result.sequence]
        if result.score and result.sequence not in self._void:
            self._results.append(result)
            self._weigh(result, 1)

    def since(self, sequence: int) -> list[Result]:
        """The usable results from that sequence on."""
        return [result for result in self._results if result.sequence >= sequence]

    def totals(self, sequence: int) -> Floats:
        """Each cell's sum of single-flash scores, from that sequence on."""
        results = [result for result in self.since(sequence) for _ in range(result.epochs)]
        lit = np.zeros((len(results), len(self.log_likelihood)), bool)
        for row, result in zip(lit, results):
            row[list(result.flash.cells)] = True
        return cell_totals(lit, np.array([result.score for result in results]))

    def _weigh(self, result: Result, sign: int) -> None:
        if self._ratio:
            change = sign * result.epochs * self._ratio(result.score)
            self.log_likelihood[list(result.flash.cells)] += change
