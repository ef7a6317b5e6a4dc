"""Two levels (Pan et al.): first a region, which is a row of the matrix, then one of its cells."""

from __future__ import annotations

from typing import Sequence

from ...bci2000_bridge.errors import ParameterError
from .paradigm import Flash, Grid, Paradigm, Settings, Situation, View, ring
from .row_column import rows_and_columns

_RADIUS = 0.72


class Region(Paradigm):
    """The choices of each level lie on a ring, which for six is a hexagon, and flash singly.

    The way out of a wrong region lies in the middle, and stands for every cell outside it.
    """

    def __init__(self, grid: Grid, settings: Settings, seed: int) -> None:
        super().__init__(grid, settings, seed)
        if min(grid) < 2:
            raise ParameterError(
                f"Paradigm: region needs two rows and two columns or more, and the matrix has "
                f"{grid.rows} and {grid.columns}. The nearest that works is ring-random."
            )
        self.groups = rows_and_columns(grid)[: grid.rows]

    def view(self) -> View:
        return View(tuple(self.groups), ring(len(self.groups), _RADIUS))

    def open(self, choice: int, can_leave: bool) -> View:
        inside = self.groups[choice]
        choices, places = tuple((cell,) for cell in inside), ring(len(inside), _RADIUS)
        if not can_leave:
            return View(choices, places, choice + 1)
        outside = tuple(cell for cell in range(self.grid.size) if cell not in inside)
        return View((*choices, outside), (*places, (0.0, 0.0)), choice + 1, len(inside))

    def sequence_length(self, view: View) -> int:
        return len(view.choices)

    def sequence(self, situation: Situation, previous: Sequence[Flash]) -> list[Flash]:
        return self.shuffled(situation.view.choices, previous)
