"""Menus of cells, read from TargetDefinitions."""

from __future__ import annotations

import re
import string
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Sequence

from ...bci2000_bridge.errors import ParameterError, excerpt
from ...bci2000_bridge.module import Declaration
from ...bci2000_bridge.parameter import Parameter, Value
from ...bci2000_bridge.parameters import Parameters, plain, quantity
from ..paradigms.paradigm import Grid

_DEFAULT_CELLS = " ".join(
    f"{shown} {'%20' if shown == '_' else shown} 1 % % %"
    for shown in string.ascii_uppercase + "123456789_"
)

DECLARATION = Declaration(
    (
        "Application:Speller%20Targets matrix TargetDefinitions= 36 "
        "{ Display Enter Display%20Size Icon%20File Sound Intensified%20Icon } "
        f"{_DEFAULT_CELLS} % % % // the cells, row by row; or one such matrix for each menu",
        "Application:Speller%20Targets intlist NumMatrixColumns= 1 6 6 1 % // columns of each menu",
        "Application:Speller%20Targets intlist NumMatrixRows= 1 6 6 1 % // rows of each menu",
        "Application:Speller int FirstActiveMenu= 1 1 1 % // the menu that a run begins with",
    )
)

# P3Speller would flash any layout in rows and columns. Given this for an icon, it names the file
# that it cannot load, and stops.
GUARD_ICON = "THIS-PRESET-NEEDS-THE-P300KIT-SPELLER-AND-NOT-P3SPELLER"

_ALIASES = {"GTO": "GOTO", "BK": "BACK"}
COMMANDS = (
    *("BS", "DW", "UNDO", "END", "GOTO", "BACK", "PAUSE", "SLEEP", "SAVE", "RETR"),
    *("SHIFT", "CAPS", "KEY", "WORD", "SPEAK", "PHRASE", "STANDBY", "ALARM"),
)
_COMMAND = re.compile(r"<([A-Za-z]+)\s*([^<>]*)>")


class Step(NamedTuple):
    """Part of what a cell does: a command with its argument, or with no command, text to type."""

    command: str
    argument: str


def parse_enter(enter: str) -> tuple[Step, ...]:
    """Split an Enter value into text and commands. Other angle brackets are text."""
    steps, done = [], 0
    for match in _COMMAND.finditer(enter):
        command = _ALIASES.get(match[1].upper(), match[1].upper())
        if command in COMMANDS:
            steps += [Step("", enter[done : match.start()]), Step(command, match[2].strip())]
            done = match.end()
    return tuple(step for step in (*steps, Step("", enter[done:])) if any(step))


@dataclass(frozen=True)
class Cell:
    """A row of TargetDefinitions. ``shifted`` is what it types after <SHIFT>."""

    display: str
    enter: str
    size: float = 1.0
    icon: str = ""
    sound: str = ""
    lit_icon: str = ""
    shifted: str = ""

    @cached_property
    def steps(self) -> tuple[Step, ...]:
        """What selecting it does."""
        return parse_enter(self.enter)

    @cached_property
    def text(self) -> str:
        """What it types, if it does nothing besides typing and changing the menu."""
        if any(step.command not in ("", "GOTO", "BACK") for step in self.steps):
            return ""
        return "".join(step.argument for step in self.steps if not step.command)

    @cached_property
    def commands(self) -> frozenset[str]:
        """All commands that it gives."""
        return frozenset(step.command for step in self.steps if step.command)

    @cached_property
    def phrase(self) -> int | None:
        """The index of the phrase that it holds, if it is a cell for one."""
        return next((int(n) - 1 for command, n in self.steps if command == "PHRASE"), None)

    @cached_property
    def command(self) -> Step:
        """Its command, if that is all that it does."""
        return self.steps[0] if len(self.steps) == 1 and self.steps[0].command else Step("", "")


@dataclass(frozen=True)
class Menu:
    """A matrix of cells, row by row."""

    grid: Grid
    cells: tuple[Cell, ...]

    def find(self, command: str) -> list[int]:
        """The cells that give just this command."""
        return [index for index, cell in enumerate(self.cells) if cell.command.command == command]

    @cached_property
    def word_cells(self) -> list[int]:
        """The cells that hold suggestions, best first."""
        return sorted(self.find("WORD"), key=lambda index: int(self.cells[index].command.argument))


def read_menus(parameters: Parameters) -> tuple[Menu, ...]:
    """All menus, checked."""
    definitions = parameters.require("TargetDefinitions")
    nested = [row[0] for row in definitions.rows() if row and isinstance(row[0], Parameter)]
    matrices = nested or [definitions]
    sizes = [parameters.numbers(name) for name in ("NumMatrixRows", "NumMatrixColumns")]
    if not all(sizes):
        raise ParameterError("NumMatrixRows and NumMatrixColumns: each needs a value.")
    menus = []
    for index, matrix in enumerate(matrices):
        where = f"TargetDefinitions, menu {index + 1}" if nested else "TargetDefinitions"
        # As in BCI2000, the first value stands in for those that a list lacks.
        grid = Grid(*(int(size[index if index < len(size) else 0]) for size in sizes))
        labels = [label.lower() for label in matrix.labels[1]] if len(matrix.labels) > 1 else []
        cells = tuple(_cell(where, row, labels) for row in matrix.rows())
        if min(grid) < 1 or grid.size != len(cells):
            raise ParameterError(
                f"{where}: has {len(cells)} cells, but NumMatrixRows and NumMatrixColumns make "
                f"{grid.rows} x {grid.columns}."
            )
        for cell in cells:
            _check_steps(where, cell, len(matrices))
        menus.append(Menu(grid, cells))
    return tuple(menus)


def needs_our_speller(parameters: Parameters) -> bool:
    """Whether TargetDefinitions is that of a preset which P3Speller refuses."""
    values = parameters["TargetDefinitions"].values if "TargetDefinitions" in parameters else ()
    return any(
        GUARD_ICON in (one.values if isinstance(one, Parameter) else [one]) for one in values
    )


def first_menu(parameters: Parameters, menus: Sequence[Menu]) -> int:
    """The index of the menu that a run begins with."""
    if "FirstActiveMenu" not in parameters:
        return 0
    return parameters.integer("FirstActiveMenu", 1, len(menus)) - 1


def _cell(where: str, row: Sequence[Value], labels: Sequence[str]) -> Cell:
    """As in BCI2000, five columns are known by their place, and further ones by their label."""
    if len(row) < 2:
        raise ParameterError(f"{where}: needs the columns Display and Enter.")
    texts = [plain(where, value) for value in row]
    named = dict(zip(labels, texts))
    if "shifted" in named:
        del texts[labels.index("shifted")]
    display, enter, size, icon, sound = (*texts, "", "", "", "")[:5]
    scale = quantity(where, size)[0] if size.strip() else 1.0
    lit_icon, shifted = named.get("intensified icon", ""), named.get("shifted", "")
    return Cell(display, enter, scale, icon * (icon != GUARD_ICON), sound, lit_icon, shifted)


def _check_steps(where: str, cell: Cell, menus: int) -> None:
    for command, argument in cell.steps:
        limit = {"GOTO": menus, "WORD": 99, "PHRASE": 999}.get(command)
        if limit and not (re.fullmatch(r"\d{1,3}", argument) and 1 <= int(argument) <= limit):
            raise ParameterError(
                f"{where}: {excerpt(cell.enter)} needs a number from 1 to {limit}."
            )
        if command == "WORD" and len(cell.steps) > 1:
            raise ParameterError(f"{where}: in {excerpt(cell.enter)}, <WORD> must stand alone.")
