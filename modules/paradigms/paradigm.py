"""The contract of a paradigm."""

from __future__ import annotations

import math
import random
from dataclasses import dataclass
from typing import Callable, Iterator, NamedTuple, Sequence

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats


class Flash(NamedTuple):
    """A StimulusCode and the cells that it lights, counted row by row from 0."""

    code: int
    cells: tuple[int, ...]


class Grid(NamedTuple):
    """The shape of a matrix."""

    rows: int
    columns: int

    @property
    def size(self) -> int:
        """The number of cells."""
        return self.rows * self.columns

    def touching(self, diagonally: bool = True) -> Booleans:
        """Cells x cells: which are neighbours."""
        row, column = np.divmod(np.arange(self.size), self.columns)
        down, across = np.abs(row[:, None] - row), np.abs(column[:, None] - column)
        touching: Booleans = (np.maximum(down, across) if diagonally else down + across) == 1
        return touching


class Settings(NamedTuple):
    """What the parameters ask of the paradigms that have a choice.

    ``gap`` is the least distance, in flashes, from one of a cell's flashes to its next, and
    ``period`` the least seconds between two onsets.
    """

    flashes: int = 9
    per_cell: int = 2
    step: int = 0
    codes: tuple[tuple[int, ...], ...] = ()
    gap: int = 4
    period: float = 0.125


@dataclass(frozen=True)
class View:
    """What there is to choose from: groups of cells, which in a plain matrix hold one cell each.

    ``places`` are their centres, where they do not lie in the grid. ``region`` numbers the group
    that was opened to get here, and ``exit`` is the choice that closes it again.
    """

    choices: tuple[tuple[int, ...], ...]
    places: tuple[tuple[float, float], ...] | None = None
    region: int = 0
    exit: int | None = None

    def choice_of(self, cell: int | None) -> int | None:
        """The choice that leads to ``cell``, if there is one."""
        return next((index for index, cells in enumerate(self.choices) if cell in cells), None)


@dataclass(frozen=True)
class Situation:
    """What a paradigm may know of a selection.

    ``target`` is given in calibration only. ``outlook`` returns the present probability of each
    cell, and the flashes whose scores are not in it yet.
    """

    view: View
    target: int | None = None
    outlook: Callable[[], tuple[Floats, Sequence[Flash]]] | None = None


class Paradigm:
    """Produces flashes for a grid. A subclass sets ``groups``, and refuses what it cannot do.

    Each sequence flashes every group once, in random order. For another order, write ``sequence``.

    Args:
        grid: the matrix's ``rows``, ``columns`` and ``size``.
        settings: what the parameters ask of the shipped paradigms.
        seed: of ``random``, from which all chance must come so that a run can be repeated.

    Attributes:
        groups: for each StimulusCode from 1, the cells that it lights, row by row from 0.
        fixed_groups: whether a code always lights the same cells, so its epochs may be averaged.
    """

    fixed_groups = True

    def __init__(self, grid: Grid, settings: Settings, seed: int) -> None:
        self.grid = grid
        self.settings = settings
        self.random = random.Random(seed)
        self.groups: Sequence[tuple[int, ...]] = [(cell,) for cell in range(grid.size)]

    def view(self) -> View:
        """What is on the screen when a selection begins."""
        return View(tuple((cell,) for cell in range(self.grid.size)))

    def open(self, choice: int, can_leave: bool) -> View | None:
        """The second level behind a choice of the first view, where the paradigm has one.

        Args:
            choice: its index.
            can_leave: whether the second level needs a way back.
        """
        return None

    def sequence_length(self, view: View) -> int:
        """The number of flashes in a sequence.

        Args:
            view: what is on the screen.
        """
        return len(self.groups)

    def flashes(self, situation: Situation) -> Iterator[Flash]:
        """The flashes of one selection, without end.

        Args:
            situation: what may be known of the selection.
        """
        previous: list[Flash] = []
        while True:
            previous = self.sequence(situation, previous)
            yield from previous

    def sequence(self, situation: Situation, previous: Sequence[Flash]) -> list[Flash]:
        """One sequence: by default each of ``groups`` once, in random order.

        Args:
            situation: what may be known of the selection.
            previous: the sequence before; each flash has a ``code`` and ``cells``.
        """
        return self.shuffled(self.groups, previous)

    def shuffled(self, groups: Sequence[tuple[int, ...]], previous: Sequence[Flash]) -> list[Flash]:
        """The groups in random order, but never the one that has just flashed first.

        As in BCI2000, the first shares no cell with that one, where some group allows it.

        Args:
            groups: the cells of each code from 1.
            previous: the sequence before.
        """
        flashes = numbered(groups)
        self.random.shuffle(flashes)
        if previous:
            last, lit = previous[-1], set(previous[-1].cells)
            others = [index for index, flash in enumerate(flashes) if flash.code != last.code]
            allowed = [index for index in others if lit.isdisjoint(flashes[index].cells)] or others
            if allowed and allowed[0]:
                other = self.random.choice(allowed)
                flashes[0], flashes[other] = flashes[other], flashes[0]
        return flashes


def numbered(groups: Sequence[Sequence[int]]) -> list[Flash]:
    """The groups as flashes with the codes 1, 2 and so on."""
    return [Flash(code, tuple(cells)) for code, cells in enumerate(groups, 1)]


def ring(count: int, radius: float) -> tuple[tuple[float, float], ...]:
    """Evenly spaced places on a circle, clockwise from the left."""
    angles = [2 * math.pi * index / count for index in range(count)]
    return tuple((-radius * math.cos(angle), -radius * math.sin(angle)) for angle in angles)
