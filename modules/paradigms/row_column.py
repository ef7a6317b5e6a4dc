"""Rows and columns in random order, as in BCI2000's P3Speller."""

from __future__ import annotations

from .paradigm import Grid, Paradigm, Settings


def rows_and_columns(grid: Grid) -> list[tuple[int, ...]]:
    """The cells of each code: rows first, then columns."""
    rows = [range(row * grid.columns, (row + 1) * grid.columns) for row in range(grid.rows)]
    columns = [range(column, grid.size, grid.columns) for column in range(grid.columns)]
    return [tuple(cells) for cells in rows + columns]


class RowColumn(Paradigm):
    """Each row and each column once a sequence."""

    def __init__(self, grid: Grid, settings: Settings, seed: int) -> None:
        super().__init__(grid, settings, seed)
        self.groups = rows_and_columns(grid)
