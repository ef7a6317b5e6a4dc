"""A layout, its flashes and its targets, as a caller gives them to ``make_dataset``."""

from __future__ import annotations

from numbers import Real
from typing import Any, Iterable, Sequence

import numpy as np

from ...bci2000_bridge.arrays import Booleans
from ...bci2000_bridge.errors import P300KitError, excerpt
from ...modules.flash_states import MAX_CELLS
from ...modules.keyboard.layout import Cell, Menu
from ...modules.paradigms.paradigm import Grid


def read_layout(layout: Sequence[Sequence[str]]) -> Menu:
    """Rows that are too short end in gaps."""
    try:
        rows = [] if isinstance(layout, str) else [[str(text) for text in row] for row in layout]
    except TypeError:
        rows = []
    grid = Grid(len(rows), max(map(len, rows), default=0))
    if not 2 <= grid.size <= MAX_CELLS:
        raise P300KitError(
            f"layout: must be a list of rows with 2 to {MAX_CELLS} cells in all, such as "
            "['ABC', 'DEF'] or [['yes', 'no']]."
        )
    texts = [text for row in rows for text in row + [""] * (grid.columns - len(row))]
    return Menu(grid, tuple(Cell(text, text) for text in texts))


def read_flashes(cells: Iterable[Any], menu: Menu, count: int) -> Booleans:
    """Flashes x cells."""
    flashes, size = [_members(flash, menu) for flash in cells], menu.grid.size
    if len(flashes) != count:
        raise P300KitError(f"cells: has {len(flashes)} flashes, and onsets has {count}.")
    lit = np.zeros((count, size), bool)
    for number, flash in enumerate(flashes):
        has_booleans = any(isinstance(one, (bool, np.bool_)) for one in flash)
        # A list of indices names no cell twice, and no flash lights all.
        if has_booleans or (len(flash) >= min(size, 3) and all(one in (0, 1) for one in flash)):
            if len(flash) != size:
                raise P300KitError(
                    f"cells: flash {number} has {len(flash)} booleans for the {size} cells."
                )
            lit[number] = flash
        else:
            lit[number, [_index("cells", one, menu) for one in flash]] = True
        if not lit[number].any():
            raise P300KitError(f"cells: flash {number} lights no cell. Leave it and its onset out.")
    return lit


def read_targets(
    targets: Iterable[int | str] | None, menu: Menu, series: Sequence[Booleans]
) -> Sequence[int | None]:
    """The target of each series of flashes x cells."""
    if targets is None:
        return [None] * len(series)
    given = list(targets)
    if len(given) != len(series):
        raise P300KitError(
            f"targets: has {len(given)}, but the flashes make {len(series)} selections. Give one "
            "target for each selection, or say with selections where each begins."
        )
    cells = [_index("targets", one, menu) for one in given]
    for number, (cell, lit) in enumerate(zip(cells, series)):
        if not lit[:, cell].any():
            raise P300KitError(
                f"targets: {excerpt(menu.cells[cell].enter)}, cell {cell}, never flashes in "
                f"selection {number}. Check it, and that cells count row by row from 0."
            )
    return cells


def _members(flash: Any, menu: Menu) -> list[Any]:
    """A string is one cell's text if it can be, and otherwise a letter for each cell."""
    if isinstance(flash, str) and any(cell.enter == flash for cell in menu.cells):
        return [flash]
    return list(flash) if isinstance(flash, Iterable) else [flash]


def _index(argument: str, given: object, menu: Menu) -> int:
    if isinstance(given, str):
        found = [n for n, cell in enumerate(menu.cells) if given and cell.enter == given]
        if len(found) != 1:
            how = "in several cells. Give its index" if found else "not in the layout"
            raise P300KitError(f"{argument}: {excerpt(str(given))} is {how}.")
        return found[0]
    if not isinstance(given, Real) or float(given) not in range(menu.grid.size):
        raise P300KitError(
            f"{argument}: {given} is no cell. Give its text, or its index from 0 to "
            f"{menu.grid.size - 1}, row by row."
        )
    return int(float(given))
