"""Groups that keep neighbours apart and a cell's flashes apart, in the shortest sequence."""

from __future__ import annotations

import functools
import random
from typing import Sequence

import numpy as np

from ...bci2000_bridge.errors import ParameterError
from .codes import MAX_FLASHES, all_codes, as_groups, as_table, balanced, count_codes
from .paradigm import Flash, Grid, Paradigm, Settings, Situation, numbered

_SEARCH_STEPS = 3000


class Spaced(Paradigm):
    """A cycle in which every cell has its own code, and no cell shares a flash with a neighbour.

    Every cell flashes equally often, ``gap`` flashes apart or more. Each selection enters the
    cycle at a random place and runs round it either way.
    """

    def __init__(self, grid: Grid, settings: Settings, seed: int) -> None:
        super().__init__(grid, settings, seed)
        flashes, codes = _shortest(grid, settings.gap)
        if not codes:
            raise ParameterError(_refusal(grid, settings))
        cells = np.arange(grid.size).reshape(grid)
        mirrored = cells[:: self.random.choice((1, -1)), :: self.random.choice((1, -1))]
        self.groups = as_groups([codes[cell] for cell in mirrored.ravel()], flashes)

    def sequence(self, situation: Situation, previous: Sequence[Flash]) -> list[Flash]:
        if previous:
            return list(previous)
        cycle = numbered(self.groups)[:: self.random.choice((1, -1))]
        start = self.random.randrange(len(cycle))
        return cycle[start:] + cycle[:start]


@functools.lru_cache(maxsize=32)
def _shortest(grid: Grid, gap: int) -> tuple[int, list[tuple[int, ...]]]:
    """The first cycle, by length, for which codes are found, and each cell's code; or none."""
    mutual = min(grid.rows, 2) * min(grid.columns, 2)  # cells that all touch each other
    for flashes in range(1, MAX_FLASHES + 1):
        for per_cell in range(1, min(flashes // mutual, 4) + 1):
            if count_codes(flashes, per_cell, gap) >= grid.size >= flashes / per_cell:
                codes = _assign(grid, all_codes(flashes, per_cell, gap), flashes)
                if codes:
                    return flashes, codes
    return 0, []


def _refusal(grid: Grid, settings: Settings) -> str:
    shorter = range(min(settings.gap - 1, MAX_FLASHES), 0, -1)
    gap = next((gap for gap in shorter if _shortest(grid, gap)[1]), 0)
    # Rounded down, since a longer interval would ask for one flash more.
    remedy = f"{int(gap * settings.period * 1000 + 1e-6)}ms" if gap else "another Paradigm"
    return (
        f"MinFlashInterval: no cycle of up to {MAX_FLASHES} flashes keeps the flashes of "
        f"{grid.size} cells {settings.gap} apart. The nearest that works is {remedy}."
    )


def _assign(grid: Grid, codes: list[tuple[int, ...]], flashes: int) -> list[tuple[int, ...]]:
    """Trade codes until no neighbours share a flash (min-conflicts search); empty if it fails."""
    chance, cells = random.Random(0), grid.size
    used = balanced(codes, cells, flashes, chance)
    spare = sorted(set(codes) - set(used))
    pool = used + chance.sample(spare, min(len(spare), 2 * cells))
    table = as_table(pool, flashes).astype(np.float32)
    clash = np.minimum(table @ table.T, 1)
    touching = np.zeros((len(pool), len(pool)), np.float32)  # spare codes sit in unseen cells
    touching[:cells, :cells] = grid.touching()
    held, everyone = np.arange(len(pool)), np.arange(len(pool))
    cost = touching @ clash  # of each code in each cell
    noise = np.random.RandomState(0)
    for _ in range(_SEARCH_STEPS):
        own = cost[everyone, held]
        troubled = np.flatnonzero(own)
        if not len(troubled):
            found = [pool[index] for index in held[:cells]]
            return found if table[held[:cells]].any(axis=0).all() else []
        cell = chance.choice(troubled.tolist())
        change = cost[cell, held] + cost[:, held[cell]] - own - own[cell]
        change += 2 * touching[cell] * (clash[held[cell], held] - 1)
        change[cell] = np.inf
        other = int(np.argmin(change + 1.1 * noise.random_sample(len(pool))))
        moved = np.flatnonzero(touching[cell] != touching[other])
        cost[moved] += np.outer(
            (touching[cell] - touching[other])[moved], clash[held[other]] - clash[held[cell]]
        )
        held[[cell, other]] = held[[other, cell]]
    return []
