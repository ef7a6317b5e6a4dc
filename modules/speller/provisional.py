"""Letters that are typed before the response is known, and decided again once it is."""

from __future__ import annotations

from typing import Mapping, NamedTuple

import numpy as np

from ...bci2000_bridge.arrays import Booleans
from ..keyboard.board import Board
from ..keyboard.layout import Cell, Menu
from ..paradigms.paradigm import View


class _Guess(NamedTuple):
    trial: int
    cell: int
    offered: Mapping[int, Cell]
    before: str


def _only_types(cell: Cell) -> bool:
    return bool(cell.text) and len(cell.steps) == 1


def harmless_choices(menu: Menu, view: View) -> Booleans:
    """The choices that a guess may take. It must not end the run, or open another menu."""
    types = [any(_only_types(menu.cells[cell]) for cell in cells) for cells in view.choices]
    return np.array(types) if any(types) else np.ones(len(types), bool)


class Guesses:
    """The provisional selections of a run."""

    def __init__(self) -> None:
        self._made: list[_Guess] = []

    def add(self, trial: int, cell: int, menu: Menu, view: View, before: str) -> None:
        """Note the cell that a trial, numbered from 1, selected, and the text before it."""
        offered = {cells[0]: menu.cells[cells[0]] for cells in view.choices if len(cells) == 1}
        self._made.append(_Guess(trial, cell, offered, before))

    def revised(self, cells: Mapping[int, int], typed: Board) -> str:
        """The text that the board would hold, had these trials selected these ``cells``."""
        start = self._made[0].before if self._made else typed.text
        board = Board(typed.menus, text=start, habits=typed.habits)
        for guess in self._made:
            cell = guess.offered.get(cells.get(guess.trial, -1)) or guess.offered.get(guess.cell)
            if cell and _only_types(cell):
                board.type(cell, cell.text)
            # A backspace that was aimed at a wrong guess has nothing left to mend.
            elif cell and cell.command.command == "BS" and guess.before == board.text:
                board.revise(max(len(board.text) - 1, 0), "")
        return board.text
