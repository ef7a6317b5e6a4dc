"""Codes: the k flashes, out of a cycle of n, in which a cell lights."""

from __future__ import annotations

import itertools
import math
import random
from typing import Sequence

import numpy as np

from ...bci2000_bridge.arrays import Booleans

MAX_FLASHES = 64
MAX_CODES = 100_000


def count_codes(flashes: int, per_cell: int, gap: int) -> int:
    """How many codes have their flashes at least ``gap`` apart, all round the cycle."""
    slack = flashes - per_cell * gap
    return flashes * math.comb(slack + per_cell - 1, per_cell - 1) // per_cell if slack >= 0 else 0


def all_codes(flashes: int, per_cell: int, gap: int) -> list[tuple[int, ...]]:
    """Those codes, with flashes counted from 0."""
    packed = itertools.combinations(range(flashes - (per_cell - 1) * (gap - 1)), per_cell)
    spread = (tuple(at + index * (gap - 1) for index, at in enumerate(code)) for code in packed)
    return [code for code in spread if code[0] + flashes - code[-1] >= gap]


def least_gap(code: Sequence[int], flashes: int) -> int:
    """The shortest distance from one of a code's flashes to its next, round the cycle."""
    ordered = sorted(code)
    return min(b - a for a, b in zip(ordered, [*ordered[1:], ordered[0] + flashes]))


def as_table(codes: Sequence[Sequence[int]], flashes: int) -> Booleans:
    """Codes x flashes."""
    table = np.zeros((len(codes), flashes), bool)
    table[np.arange(len(codes))[:, None], np.array(codes)] = True
    return table


def as_groups(codes: Sequence[Sequence[int]], flashes: int) -> list[tuple[int, ...]]:
    """The cells of each flash, where cell i has the i-th code."""
    return [tuple(np.flatnonzero(lit).tolist()) for lit in as_table(codes, flashes).T]


def balanced(
    codes: Sequence[tuple[int, ...]], count: int, flashes: int, chance: random.Random
) -> list[tuple[int, ...]]:
    """``count`` of the codes in random order, chosen to make the flashes alike in size."""
    pool = chance.sample(list(codes), min(len(codes), 20 * count))
    table = as_table(pool, flashes).astype(float)
    load, chosen = np.zeros(len(pool)), []
    for _ in range(count):
        best = int(load.argmin())
        chosen.append(pool[best])
        load += table @ table[best]
        load[best] = np.inf
    return chance.sample(chosen, count)
