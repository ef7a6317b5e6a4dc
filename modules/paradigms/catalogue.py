"""The paradigms by name, and the parameters that choose and set them."""

from __future__ import annotations

import math

from ...bci2000_bridge.errors import ParameterError
from ...bci2000_bridge.module import Declaration
from ...bci2000_bridge.parameters import Parameters, quantity
from .adaptive import Adaptive
from .checkerboard import Checkerboard, Suppressed
from .codes import MAX_FLASHES
from .combinatorial import Combinatorial
from .paradigm import Grid, Paradigm, Settings
from .region import Region
from .row_column import RowColumn
from .single import RingFixed, RingRandom, Single
from .spaced import Spaced

PARADIGMS: dict[str, type[Paradigm]] = {
    "row-column": RowColumn,
    "checkerboard": Checkerboard,
    "suppressed": Suppressed,
    "combinatorial": Combinatorial,
    "single": Single,
    "region": Region,
    "ring-random": RingRandom,
    "ring-fixed": RingFixed,
    "spaced": Spaced,
    "adaptive": Adaptive,
}

DECLARATION = Declaration(
    (
        "Application:Paradigm string Paradigm= row-column row-column % % "
        f"// which cells flash together: {', '.join(PARADIGMS)}",
        "Application:Paradigm int FlashSeed= 0 0 0 2147483647 "
        "// seed of the flashes' order; 0 draws a new one for each run",
        f"Application:Paradigm int FlashesPerSequence= 9 9 1 {MAX_FLASHES} "
        "// combinatorial: flashes in a sequence",
        f"Application:Paradigm int FlashesPerCell= 2 2 1 {MAX_FLASHES} "
        "// combinatorial: how many of them light each cell",
        "Application:Paradigm int CycleStep= 0 0 0 2 // combinatorial: order of the flashes "
        "0: random, 1: round a cycle, 2: one or two places either way (enumeration)",
        "Application:Paradigm matrix FlashCodes= 0 1 % % % "
        "// combinatorial: a row for each cell with its flashes, from 1; empty draws them",
        "Application:Paradigm float MinFlashInterval= 500ms 500ms 0 % "
        "// spaced and adaptive: least time from one of a cell's onsets to its next",
    )
)


def make_paradigm(
    parameters: Parameters,
    grid: Grid,
    shortest_period: float,
    seed: int,
    own: type[Paradigm] | None = None,
) -> Paradigm:
    """The paradigm that the parameters ask for, or else a lab's ``own``.

    ``shortest_period`` is the least seconds between two onsets.
    """
    rows = parameters.require("FlashCodes").rows()
    codes = [[quantity("FlashCodes", entry)[0] for entry in row] for row in rows if row]
    if not all(flash.is_integer() for code in codes for flash in code):
        raise ParameterError("FlashCodes: holds the whole numbers of flashes.")
    settings = Settings(
        parameters.integer("FlashesPerSequence", 1, MAX_FLASHES),
        parameters.integer("FlashesPerCell", 1, MAX_FLASHES),
        parameters.integer("CycleStep", 0, 2),
        tuple(tuple(int(flash) - 1 for flash in code) for code in codes),
        max(math.ceil(parameters.seconds("MinFlashInterval", 60) / shortest_period - 1e-6), 1),
        shortest_period,
    )
    return (own or PARADIGMS[parameters.option("Paradigm", PARADIGMS)])(grid, settings, seed)
