"""The scores of one selection, gathered by cell."""

from __future__ import annotations

from typing import Any, Callable, NamedTuple

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats, Integers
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


def are_enough(usable: Any, expected: Any) -> Any:
    """Whether a trial may select. With half of its scores missing, the best cell is a guess."""
    return 2 * usable > expected


def are_void(sequences: Integers, rejected: Integers) -> Booleans:
    """Which flashes count for nothing, given each one's sequence and those with a rejected epoch.

    One artifact voids its whole sequence (Fong et al. 2012), so that no cell loses by it.
    """
    return np.isin(sequences, rejected)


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
        row = [("sequence", int), ("score", float), ("ratio", float), ("lit", bool, (cells,))]
        self._rows = np.zeros(64, row)  # grows by doubling; the first _count are in use
        self._count = 0
        self._rejected: list[int] = []  # sequences

    def add(self, result: Result) -> None:
        """Count a result."""
        if result.score:
            lit = np.zeros(len(self.log_likelihood), bool)
            lit[list(result.flash.cells)] = True
            ratio = self._ratio(result.score) if self._ratio else 0.0
            start, self._count = self._count, self._count + result.epochs
            if self._count > len(self._rows):
                self._rows = np.resize(self._rows, 2 * self._count)
            self._rows[start : self._count] = (result.sequence, result.score, ratio, lit)
            self.log_likelihood += result.epochs * ratio * lit
        if result.rejected:
            self._rejected.append(result.sequence)
        if self._rejected:
            used = self._rows[: self._count]
            kept = used[~are_void(used["sequence"], np.array(self._rejected))]
            self._rows[: len(kept)], self._count = kept, len(kept)
            self.log_likelihood[:] = kept["ratio"] @ kept["lit"]

    def since(self, sequence: int) -> tuple[Booleans, Floats]:
        """Flashes x cells, and the flashes' scores, for usable results from that sequence on."""
        used = self._rows[: self._count]
        kept = used["sequence"] >= sequence
        return used["lit"][kept], used["score"][kept]
