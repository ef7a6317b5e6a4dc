"""What each application's states say about which cells a flash lit."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Container, Mapping, NamedTuple

import numpy as np

from ..bci2000_bridge.arrays import Booleans, Integers
from ..bci2000_bridge.errors import ParameterError
from ..bci2000_bridge.parameters import Parameters, plain
from .flash_states import CELL_STATES, MAX_CELLS, cell_states, read_cells
from .keyboard.layout import Cell, Menu, first_menu, read_menus
from .paradigms.paradigm import Grid
from .paradigms.row_column import rows_and_columns

_MAX_STIMULI = 4096
ASKING = ("Standby", "Alarm")  # while either is set, our speller flashes a question and no cells

Flashes = Mapping[str, Integers]  # states by name, with a value for each flash


class Shown(NamedTuple):
    """The menu of a series of flashes, the cells that each lit, and the sequence that it is in."""

    menu: Menu
    lit: Booleans
    sequence: Integers


class Stimuli(ABC):
    """One application's conventions. ``states`` names those that ``read`` needs."""

    name: str
    menus: tuple[Menu, ...]
    states: tuple[str, ...] = ()

    def __init__(self, parameters: Parameters, states: Container[str]) -> None:
        self._parameters = parameters
        known = "NumberOfSequences" in self._parameters
        self.sequences = self._parameters.integer("NumberOfSequences", 1) if known else 1

    @abstractmethod
    def read(self, flashes: Flashes) -> Shown:
        """Interpret one series of flashes."""

    def _by_code(self, table: Booleans, codes: Integers) -> Booleans:
        if codes.max() > len(table):
            raise ParameterError(
                f"has StimulusCode {codes.max()}, but its parameters "
                f"describe {len(table)} flashes. It comes from an application that is not known."
            )
        lit: Booleans = table[codes - 1]
        return lit


class RowsAndColumns(Stimuli):
    """BCI2000's P3Speller."""

    name = "P3Speller"
    states: tuple[str, ...] = ("SpellerMenu",)

    def __init__(self, parameters: Parameters, states: Container[str]) -> None:
        super().__init__(parameters, states)
        self.menus = read_menus(parameters)

    def read(self, flashes: Flashes) -> Shown:
        menu, codes = self._menu(flashes), flashes["StimulusCode"]
        groups = rows_and_columns(menu.grid)
        table = np.array([np.isin(np.arange(menu.grid.size), cells) for cells in groups])
        return Shown(menu, self._by_code(table, codes), np.arange(len(codes)) // len(groups))

    def _menu(self, flashes: Flashes) -> Menu:
        number = int(flashes["SpellerMenu"][0]) if "SpellerMenu" in flashes else 0
        if not 1 <= number <= len(self.menus):
            return self.menus[first_menu(self._parameters, self.menus)]
        return self.menus[number - 1]


class ListedCells(RowsAndColumns):
    """The checkerboard speller whose states Targ01, Targ02... list Targ00 cells."""

    name = "checkerboard"

    def __init__(self, parameters: Parameters, states: Container[str]) -> None:
        super().__init__(parameters, states)
        listing = [f"Targ{number:02}" for number in range(1, 100)]
        self._listing = [name for name in listing if name in states]
        self.states = ("SpellerMenu", "Targ00", *self._listing)
        if "SetsPerSequence" in self._parameters:
            self.sequences *= self._parameters.integer("SetsPerSequence", 1)

    def read(self, flashes: Flashes) -> Shown:
        menu = self._menu(flashes)
        lit = np.zeros((len(flashes["Targ00"]), menu.grid.size), bool)
        for place, name in enumerate(self._listing):
            cells = flashes[name] - 1
            listed = (place < flashes["Targ00"]) & (cells >= 0) & (cells < menu.grid.size)
            lit[listed, cells[listed]] = True
        # A sequence lights every cell twice.
        return Shown(menu, lit, (np.cumsum(lit.sum(axis=1)) - 1).clip(0) // (2 * menu.grid.size))


class RecordedCells(RowsAndColumns):
    """Our own speller, which records each flash's cells and sequence."""

    name = "p300kit"
    states = ("SpellerMenu", "FlashSequence", "TargetCell", "OpenRegion", *ASKING, *CELL_STATES)

    def read(self, flashes: Flashes) -> Shown:
        menu = self._menu(flashes)
        names = cell_states(menu.grid.size)
        if menu.grid.size > MAX_CELLS or not all(n in flashes for n in (*names, "FlashSequence")):
            raise ParameterError("lacks the states that hold its flashes.")
        lit = read_cells(np.stack([flashes[name] for name in names], axis=1), menu.grid.size)
        sequence = np.unique(flashes["FlashSequence"], return_inverse=True)[1]
        return Shown(menu, lit, sequence)


class SingleStimuli(Stimuli):
    """BCI2000's StimulusPresentation, in which each code is one stimulus."""

    name = "StimulusPresentation"

    def __init__(self, parameters: Parameters, states: Container[str]) -> None:
        super().__init__(parameters, states)
        stimuli = parameters.require("Stimuli")
        names = [label.lower() for label in stimuli.labels[0]] if stimuli.labels else []
        rows = stimuli.rows()
        captions = rows[names.index("caption") if "caption" in names else 0] if rows else ()
        texts = [plain("Stimuli", text) or str(n) for n, text in enumerate(captions, 1)]
        if not 0 < len(texts) <= _MAX_STIMULI:
            raise ParameterError(f"Stimuli must define 1 to {_MAX_STIMULI} stimuli.")
        self._menu = Menu(Grid(1, len(texts)), tuple(Cell(text, text) for text in texts))
        self.menus = (self._menu,)
        kind = parameters.integer("SequenceType") if "SequenceType" in parameters else 2
        listed = parameters.numbers("Sequence") if "Sequence" in parameters else []
        self._length = int({0: len(listed), 1: sum(listed)}.get(kind, 0)) or len(texts)

    def read(self, flashes: Flashes) -> Shown:
        codes = flashes["StimulusCode"]
        lit = self._by_code(np.eye(self._menu.grid.size, dtype=bool), codes)
        return Shown(self._menu, lit, np.arange(len(codes)) // self._length)


def recognise(parameters: Parameters, states: Container[str]) -> Stimuli:
    """The conventions of the application that declares these parameters and states."""
    if "StimulusCode" in states:
        if "TargetDefinitions" in parameters:
            if CELL_STATES[0] in states:
                return RecordedCells(parameters, states)
            return (ListedCells if "Targ00" in states else RowsAndColumns)(parameters, states)
        if "Stimuli" in parameters:
            return SingleStimuli(parameters, states)
    raise ParameterError(
        "holds no flashes that can be read: it lacks the state StimulusCode, "
        "or both TargetDefinitions and Stimuli. Record with a speller or StimulusPresentation."
    )
