"""Each cell lights in k of n flashes (Jin et al. 2010, Chandravadia et al.)."""

from __future__ import annotations

import functools
from typing import Sequence

from ...bci2000_bridge.errors import ParameterError
from .codes import MAX_CODES, MAX_FLASHES, all_codes, as_groups, balanced, count_codes, least_gap
from .paradigm import Flash, Grid, Paradigm, Settings, Situation, numbered


class Combinatorial(Paradigm):
    """Codes are the given ones, or are drawn at random for the run.

    With ``step`` 0 the flashes come in random order. With 1 they run round a cycle, and with 2
    they move round it by one or two places either way. A code's flashes then lie more than
    ``step`` apart, so no cell flashes twice running.
    """

    def __init__(self, grid: Grid, settings: Settings, seed: int) -> None:
        super().__init__(grid, settings, seed)
        flashes, per_cell, gap = settings.flashes, settings.per_cell, settings.step + 1
        codes: Sequence[tuple[int, ...]] = settings.codes
        if codes and len(codes[0]) == per_cell:
            _check_given(settings, grid.size)
        elif not _works(flashes, per_cell, gap, grid.size):
            raise ParameterError(_refusal(flashes, per_cell, gap, grid.size))
        elif codes:
            raise ParameterError(
                f"FlashCodes: gives each cell {len(codes[0])} flashes, but FlashesPerCell is "
                f"{per_cell}. Make them agree, or empty FlashCodes to have codes drawn."
            )
        else:
            codes = balanced(all_codes(flashes, per_cell, gap), grid.size, flashes, self.random)
        self.groups = as_groups(codes, flashes)
        if settings.step == 2:
            for first in range(flashes):  # fills the cache of the search before the run
                self._wander(first)

    def sequence(self, situation: Situation, previous: Sequence[Flash]) -> list[Flash]:
        flashes, count = numbered(self.groups), len(self.groups)
        if self.settings.step == 0:
            return self.shuffled(self.groups, previous)
        if self.settings.step == 1:
            start, way = self.random.randrange(count), self.random.choice((1, -1))
            return list(previous) or [flashes[(start + way * n) % count] for n in range(count)]
        if previous:
            first = (previous[-1].code - 1 + self.random.choice(_STEPS)) % count
        else:
            first = self.random.randrange(count)
        return [flashes[index] for index in self._wander(first)]

    def _wander(self, first: int) -> list[int]:
        """A random path that visits every flash once."""
        count = len(self.groups)
        path, free = [first], (1 << count) - 2
        while free:
            step, free = self.random.choice(_onward(free, count))
            path.append((path[-1] + step) % count)
        return path


_STEPS = (-2, -1, 1, 2)


@functools.lru_cache(maxsize=None)
def _onward(free: int, count: int) -> list[tuple[int, int]]:
    """The steps after which every flash left can still be reached, each with the new ``free``.

    Bit i of ``free`` says that the flash i places ahead has not been shown.
    """

    def turned(bits: int, places: int) -> int:
        places %= count
        return (bits >> places | bits << (count - places)) & ((1 << count) - 1)

    shown = ~(free | 1) & ((1 << count) - 1)
    walls = shown & turned(shown, 1)  # two shown flashes side by side cannot be crossed
    if bin(walls & ~turned(walls, 1)).count("1") > 1:
        return []
    moves = [(step, turned(free, step) & ~1) for step in _STEPS if free >> step % count & 1]
    return [(step, left) for step, left in moves if not left or _onward(left, count)]


def _works(flashes: int, per_cell: int, gap: int, cells: int) -> bool:
    return cells <= count_codes(flashes, per_cell, gap) <= MAX_CODES and flashes <= cells * per_cell


def _refusal(flashes: int, per_cell: int, gap: int, cells: int) -> str:
    possible = [
        (n, k)
        for n in range(gap, MAX_FLASHES + 1)
        for k in range(1, n + 1)
        if _works(n, k, gap, cells)
    ]
    nearest = {
        min(group, key=lambda option: (abs(option[0] - flashes), abs(option[1] - per_cell)))
        for group in (possible, [option for option in possible if option[1] == per_cell])
        if group
    }
    codes = count_codes(flashes, per_cell, gap)
    cause = (
        f"gives {codes} codes for {cells} cells"
        if codes < cells
        else f"gives over {MAX_CODES} codes"
        if codes > MAX_CODES
        else f"leaves some flashes empty with {cells} cells"
    )
    remedy = " or ".join(f"{k} of {n}" for n, k in sorted(nearest)) or "another Paradigm"
    return (
        f"FlashesPerCell and FlashesPerSequence: {per_cell} of {flashes} {cause}. "
        f"The nearest that works is {remedy}."
    )


def _check_given(settings: Settings, cells: int) -> None:
    codes, flashes = settings.codes, settings.flashes
    if len(codes) != cells:
        raise ParameterError(
            f"FlashCodes: has {len(codes)} rows for {cells} cells. Empty it to have codes drawn."
        )
    seen: dict[frozenset[int], int] = {}
    for row, code in enumerate(codes, 1):
        if not all(0 <= flash < flashes for flash in code):
            raise ParameterError(
                f"FlashCodes, row {row}: flashes are numbered from 1 to FlashesPerSequence, "
                f"{flashes}."
            )
        if least_gap(code, flashes) <= settings.step:
            raise ParameterError(
                f"FlashCodes, row {row}: with CycleStep {settings.step}, a cell's flashes must "
                f"lie at least {settings.step + 1} apart."
            )
        if seen.setdefault(frozenset(code), row) != row:
            raise ParameterError(f"FlashCodes: rows {seen[frozenset(code)]} and {row} are alike.")
