"""Groups chosen one at a time, to tell apart the cells that are still likely."""

from __future__ import annotations

import itertools
from typing import Iterator

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats
from .paradigm import Flash, Grid, Paradigm, Settings, Situation, View

# How much of the doubt between two cells is expected to outlast a flash that lights only one.
_DOUBT_LEFT = 0.6
# Unlikely cells still flash, and so fill the groups: no cell stands out by flashing alone.
_LEAST_PROBABILITY = 1e-6


class Adaptive(Paradigm):
    """Each flash separates the pairs of cells that are most easily confused.

    The chance of taking one cell for another is bounded by the root of their probabilities'
    product, and shrinks with each flash under way that separates them. A group is grown greedily
    to separate the most of that, with no neighbours together and no cell within ``gap`` flashes
    of its last. A sequence only counts flashes: it is as long as one of rows and columns.
    """

    fixed_groups = False

    def __init__(self, grid: Grid, settings: Settings, seed: int) -> None:
        super().__init__(grid, settings, seed)
        self._apart = ~grid.touching() & ~np.eye(grid.size, dtype=bool)
        self._largest = max(grid.size // max(settings.gap + 1, 5), 1)

    def sequence_length(self, view: View) -> int:
        return self.grid.rows + self.grid.columns

    def flashes(self, situation: Situation) -> Iterator[Flash]:
        size, length = self.grid.size, self.sequence_length(situation.view)
        noise = np.random.RandomState(self.random.getrandbits(32))
        last = np.full(size, -self.settings.gap)
        doubt: Floats = np.ones((size, size))
        for index in itertools.count():
            if situation.outlook:
                belief, pending = situation.outlook()
                doubt = self._doubt(belief, [flash.cells for flash in pending])
            rested = np.minimum(index - last, 100)
            # With nothing to go by, the cells that have waited longest come first.
            favour = noise.uniform(1, 1.1, size) * (1 if situation.outlook else rested**2)
            cells = self._grow(doubt, rested >= self.settings.gap, favour)
            last[cells] = index
            if not situation.outlook:
                doubt = doubt * self._doubt(np.ones(size), [tuple(cells)])
                np.fill_diagonal(doubt, 0)
                doubt /= doubt.max() or 1
            yield Flash(index % length + 1, tuple(sorted(cells)))

    def _doubt(self, belief: Floats, pending: list[tuple[int, ...]]) -> Floats:
        lit = np.zeros((len(pending), len(belief)))
        for row, cells in zip(lit, pending):
            row[list(cells)] = 1
        own = np.sqrt(np.maximum(belief, _LEAST_PROBABILITY)) * _DOUBT_LEFT ** lit.sum(axis=0)
        doubt: Floats = np.outer(own, own) * np.exp(-2 * np.log(_DOUBT_LEFT) * (lit.T @ lit))
        np.fill_diagonal(doubt, 0)
        return doubt

    def _grow(self, doubt: Floats, allowed: Booleans, favour: Floats) -> list[int]:
        gain = doubt.sum(axis=1) + 1e-30
        cells: list[int] = []
        while len(cells) < self._largest:
            worth = gain * favour * allowed
            best = int(worth.argmax())
            if worth[best] <= 0:
                break
            cells.append(best)
            gain -= 2 * doubt[best]
            allowed &= self._apart[best]
        return cells
