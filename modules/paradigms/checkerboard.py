"""The checkerboard paradigm, and its suppressed form for calibration (Frye et al. 2011)."""

from __future__ import annotations

import math
import random
from typing import Sequence

import numpy as np

from ...bci2000_bridge.errors import ParameterError
from .paradigm import Flash, Grid, Paradigm, Settings, Situation, View, numbered


class Checkerboard(Paradigm):
    """The white and the black cells each fill a virtual matrix, in a new order every sequence.

    The rows of both flash, and then the columns of both. So side-by-side cells never flash
    together, and the other colour always comes between a cell's flashes.
    """

    fixed_groups = False

    def __init__(self, grid: Grid, settings: Settings, seed: int) -> None:
        super().__init__(grid, settings, seed)
        if grid.size < 2:
            raise ParameterError("Paradigm: a checkerboard needs two cells or more.")
        self._colours = [
            [cell for cell in range(grid.size) if sum(divmod(cell, grid.columns)) % 2 == colour]
            for colour in (0, 1)
        ]
        self._length = len(self._lines(self._colours))

    def sequence_length(self, view: View) -> int:
        return self._length

    def sequence(self, situation: Situation, previous: Sequence[Flash]) -> list[Flash]:
        orders = [self.random.sample(cells, len(cells)) for cells in self._colours]
        if situation.target is not None:
            self._rearrange(next(o for o in orders if situation.target in o), situation.target)
        return numbered(self._lines(orders))

    def _rearrange(self, order: list[int], target: int) -> None:
        """Change the virtual matrix that holds the target."""

    @staticmethod
    def _lines(orders: Sequence[list[int]]) -> list[list[int]]:
        rows, columns = [], []
        for order in orders:
            width = _width(len(order))
            rows += [order[start : start + width] for start in range(0, len(order), width)]
            columns += [order[start::width] for start in range(width)]
        return [sorted(line) for line in rows + columns]


class Suppressed(Checkerboard):
    """The same, but none of the target's eight neighbours flashes with it.

    Those in its virtual row or column trade places with cells elsewhere. The target keeps its
    place, and the trades draw on random numbers of their own, so it flashes exactly when it would
    in the plain checkerboard. With no target, it is the plain checkerboard.
    """

    def __init__(self, grid: Grid, settings: Settings, seed: int) -> None:
        super().__init__(grid, settings, seed)
        self._trades = random.Random(f"suppressed {seed}")
        self._corners = grid.touching() & ~grid.touching(diagonally=False)
        for cells in self._colours:
            width = _width(len(cells))
            room = len(cells) - (width + math.ceil(len(cells) / width) - 1)
            if self._corners[cells].sum(axis=1).max() > room:
                raise ParameterError(
                    f"Paradigm: {grid.columns} x {grid.rows} cells leave no room to keep the "
                    "target's neighbours apart. The nearest that work are suppressed with 18 "
                    "cells or more, and checkerboard."
                )

    def _rearrange(self, order: list[int], target: int) -> None:
        width = _width(len(order))
        row, column = divmod(order.index(target), width)
        near = set(np.flatnonzero(self._corners[target]).tolist())
        in_line = [place // width == row or place % width == column for place in range(len(order))]
        clashing = [place for place, cell in enumerate(order) if in_line[place] and cell in near]
        free = [place for place, cell in enumerate(order) if not (in_line[place] or cell in near)]
        for one, other in zip(clashing, self._trades.sample(free, len(clashing))):
            order[one], order[other] = order[other], order[one]


def _width(cells: int) -> int:
    """The columns of the squarest virtual matrix that holds ``cells``."""
    return math.ceil(math.sqrt(cells))
