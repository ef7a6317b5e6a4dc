"""The figures by which flashing paradigms are compared."""

from __future__ import annotations

import itertools
from dataclasses import dataclass
from typing import Any, Mapping

import numpy as np

from ...bci2000_bridge.arrays import Booleans
from ...bci2000_bridge.errors import P300KitError, excerpt
from ...bci2000_bridge.parameters import Parameters
from ...modules.keyboard.layout import Menu
from ...modules.paradigms.paradigm import Flash, Situation
from ...modules.speller import settings as speller
from .clock import missing_clock

_MOST_SEQUENCES = 1000


@dataclass(frozen=True)
class Pattern:
    """The flashes of one selection. With two levels, the second is that of the target's region.

    ``cells`` are those that these flashes can select.
    """

    menu: Menu
    flashes: tuple[Flash, ...]
    sequences: int
    target: int | None
    period: float
    cells: tuple[int, ...]

    @property
    def lit(self) -> Booleans:
        """Flashes x cells."""
        cells = np.arange(self.menu.grid.size)
        return np.array([np.isin(cells, flash.cells) for flash in self.flashes])

    def as_dict(self) -> dict[str, Any]:
        """Gaps count the other flashes between two of a cell's. They, the probability and the
        neighbours' co-flashes are the target's, or without one those of ``cells``."""
        lit, grid = self.lit, self.menu.grid
        cells = self.cells if self.target is None else [self.target]
        gaps = [gap - 1 for cell in cells for gap in np.diff(np.flatnonzero(lit[:, cell])).tolist()]
        together = lit.T.astype(int) @ lit
        distances = np.diagonal(together)[:, None] + np.diagonal(together) - 2 * together
        others = np.arange(grid.size) != np.array(self.cells)[:, None]
        sides = grid.touching(diagonally=False)
        counted = np.triu(np.ones_like(sides), 1)
        if self.target is not None:
            counted = (np.arange(grid.size) == self.target)[:, None] & np.ones_like(sides)
        return {
            "rows": grid.rows,
            "columns": grid.columns,
            "flashes": [list(flash.cells) for flash in self.flashes],
            "sequences": self.sequences,
            "target": self.target,
            "flashes_per_sequence": len(self.flashes) // self.sequences,
            "seconds_between_onsets": self.period,
            "group_size": _spread(lit.sum(axis=1).tolist()),
            "target_probability": float(lit[:, list(cells)].mean()),
            "target_gap": _spread(gaps),
            "side_co_flashes": int(together[sides & counted].sum()),
            "diagonal_co_flashes": int(together[grid.touching() & ~sides & counted].sum()),
            "minimum_code_distance": min(distances[list(self.cells)][others].tolist(), default=0),
        }


def make_pattern(
    preset: Parameters,
    sequences: int | None = None,
    target: int | str | None = None,
    seed: int = 1,
    changes: Mapping[str, object] | None = None,
) -> Pattern:
    """The flashes of a preset's first menu. ``target`` is a cell's 0-based number or its label."""
    parameters = for_flashing(preset, changes)
    if "EpochsToAverage" in parameters:
        parameters.set("EpochsToAverage", 1)  # so that NumberOfSequences may be anything
    settings = speller.SpellerSettings.read(parameters, warn=True)
    sequences = settings.decoding.sequences if sequences is None else sequences
    if not 1 <= sequences <= _MOST_SEQUENCES:
        raise P300KitError(f"The number of sequences must be from 1 to {_MOST_SEQUENCES}.")
    menu = settings.menus[settings.first_menu]
    paradigm, cell = settings.paradigms(seed)[settings.first_menu], _cell(menu, target)
    first = paradigm.view()
    flashes: list[Flash] = []
    for view in filter(None, [first, paradigm.open(first.choice_of(cell) or 0, False)]):
        count = sequences * paradigm.sequence_length(view)
        flashes += itertools.islice(paradigm.flashes(Situation(view, cell)), count)
    cells = tuple(choice[0] for choice in view.choices)
    return Pattern(menu, tuple(flashes), sequences, cell, settings.timing.shortest_period, cells)


def for_flashing(preset: Parameters, changes: Mapping[str, object] | None = None) -> Parameters:
    """The speller's parameters with the preset loaded, a clock that suits it, and no decoding."""
    clock = Parameters(["% float SamplingRate= 256", "% int SampleBlockSize= 8"])
    parameters = Parameters(speller.DECLARATION.parameters).overridden_by(clock, preset)
    for name, value in (changes or {}).items():
        parameters.set(name, value)
    for name, value in missing_clock(parameters, [*preset, *(changes or {})]).items():
        parameters.set(name, value)
    parameters.set("InterpretMode", 0)
    return parameters


def _cell(menu: Menu, target: int | str | None) -> int | None:
    if target is None:
        return None
    text, labels = str(target), [cell.display.lower() for cell in menu.cells]
    if text.isdecimal() and len(text) < 9 and int(text) < len(labels):
        return int(text)
    if text.lower() in labels:
        return labels.index(text.lower())
    raise P300KitError(
        f"There is no cell {excerpt(text)}. Give a number from 0 to {len(labels) - 1}, or a label."
    )


def _spread(values: list[int]) -> dict[str, float] | None:
    if not values:
        return None
    return {"min": min(values), "mean": sum(values) / len(values), "max": max(values)}
