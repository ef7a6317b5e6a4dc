"""Sequences and codes for flashes of which only the cells are known."""

from __future__ import annotations

from typing import Sequence

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Integers
from ...modules.paradigms.paradigm import Grid
from ...modules.paradigms.row_column import rows_and_columns

_MOST_FLASHES_A_CELL = 4  # in one sequence
_TOLD_APART = 0.9  # share of the cells that a sequence must tell from each other


def find_sequences(series: Sequence[Booleans]) -> list[Integers]:
    """Each flash's sequence, from 0, in each of a run's series of flashes x cells.

    A sequence lights no cell more than a few times, and is the shortest such stretch that tells
    the cells apart. That holds if some cells are suppressed, or the series is stopped early. Where
    there is none, as when flashes follow the scores, two flashes of the average cell count as one.
    """
    for most in range(1, _MOST_FLASHES_A_CELL + 1):
        found = [_lighting_at_most(lit, most) for lit in series]
        shares = [_told_apart(lit, own) for lit, own in zip(series, found)]
        whole = [share for share, own in zip(shares, found) if own[-1]]
        if np.median(whole or shares) >= _TOLD_APART:
            return found
    return [(np.cumsum(lit.sum(axis=1)) - 1) // (2 * lit.any(axis=0).sum()) for lit in series]


def find_codes(lit: Booleans, sequence: Integers, grid: Grid, shown: Booleans) -> Integers:
    """Codes from 1: those of rows and columns, or of single cells, or else places in a sequence.

    ``shown`` marks the cells that the layout has.
    """
    cells = np.arange(grid.size)
    lines = np.array([np.isin(cells, group) for group in rows_and_columns(grid)]) & shown
    for groups in (np.eye(grid.size, dtype=bool), lines):
        known = {group.tobytes(): code for code, group in enumerate(groups, 1)}
        codes = np.array([known.get(flash.tobytes(), 0) for flash in lit])
        if codes.all():
            return codes
    places: Integers = np.arange(len(lit)) - np.searchsorted(sequence, sequence) + 1
    return places


def _lighting_at_most(lit: Booleans, most: int) -> Integers:
    sequence, counts, number = np.empty(len(lit), np.int64), np.zeros(lit.shape[1], np.int64), 0
    for index, flash in enumerate(lit):
        counts += flash
        if counts.max() > most:
            counts, number = flash.astype(np.int64), number + 1
        sequence[index] = number
    return sequence


def _told_apart(lit: Booleans, sequence: Integers) -> float:
    """By the first sequence, as a share of the cells that flash at all."""
    patterns = lit[sequence == 0][:, lit.any(axis=0)].T
    return len({pattern.tobytes() for pattern in patterns}) / len(patterns)
