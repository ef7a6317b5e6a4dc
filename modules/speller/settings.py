"""The speller's parameters and states, read and checked as a whole."""

from __future__ import annotations

import logging
from dataclasses import dataclass, replace
from typing import Sequence

from ...bci2000_bridge.errors import ParameterError
from ...bci2000_bridge.module import Declaration
from ...bci2000_bridge.parameters import Parameters
from ...bci2000_bridge.states import State
from .. import flash_states, journal
from ..adaptation.settings import SWITCH
from ..decoding import settings as decoding_settings
from ..decoding.settings import DecodingSettings
from ..keyboard import habits, layout, phrase_book
from ..keyboard.board import Board
from ..keyboard.copyist import check_goal
from ..keyboard.layout import Menu, first_menu, read_menus
from ..keyboard.routes import deleting_key
from ..language import catalogue as language_catalogue
from ..paradigms import catalogue
from ..paradigms.paradigm import Paradigm, Settings
from ..processing import model_format
from ..processing.averaging import Averaging
from ..stopping.rule import StoppingRule
from . import questions, timing
from .questions import StandbySettings
from .timing import Timing

log = logging.getLogger(__name__)

DECLARATION = (
    timing.DECLARATION
    + questions.DECLARATION
    + layout.DECLARATION
    + habits.DECLARATION
    + phrase_book.DECLARATION
    + journal.DECLARATION
    + model_format.DECLARATION
    + SWITCH
    + catalogue.DECLARATION
    + decoding_settings.DECLARATION
    + language_catalogue.DECLARATION
    + Declaration(
        (
            "Application:Result%20Processing int InterpretMode= 0 0 0 2 "
            "// 0: flash only, 1: free spelling, 2: copy spelling (enumeration)",
            "Application:Result%20Processing int DisplayResults= 1 1 0 1 "
            "// act on selections; 0 records a calibration (boolean)",
            "Application:Speller string TextToSpell= % % % % // the text to copy",
            "Application:Speller int CopyCorrection= 0 0 0 1 "
            "// in copy spelling, ask for each error to be deleted (boolean)",
            "Application:Speller string TextResult= % % % % "
            "// the text that a run begins with, and after free spelling the text typed",
        ),
        (
            State("StimulusCode", 16),
            State("StimulusType", 1),
            State("StimulusBegin", 1),
            State("PhaseInSequence", 2),
            State("PauseApplication", 1),
            State("SelectedTarget", 16),
            State("SelectedRow", 8),
            State("SelectedColumn", 8),
            State("SpellerMenu", 8),
            State("NeuralMissed", 1),
            *flash_states.STATES,
        ),
    )
)


@dataclass(frozen=True)
class TypingSettings:
    """All that decisions depend on. Flashes that are already recorded need no more.

    ``goal`` is None outside copy spelling. ``feedback`` says that selections take effect.
    """

    parameters: Parameters
    menus: tuple[Menu, ...]
    first_menu: int
    decoding: DecodingSettings
    interprets: bool
    feedback: bool
    goal: str | None
    corrects: bool

    def paradigms(self, seed: int) -> list[Paradigm]:
        """A fresh paradigm for each menu, in which every cell is a choice."""
        return [Paradigm(menu.grid, Settings(), seed) for menu in self.menus]


@dataclass(frozen=True)
class SpellerSettings(TypingSettings):
    """The same with the flashes and their timing. ``paradigm`` is a lab's own, if it has one."""

    timing: Timing
    paradigm: type[Paradigm] | None
    standby: StandbySettings

    @classmethod
    def read(
        cls,
        parameters: Parameters,
        warn: bool = False,
        stopping: Sequence[StoppingRule] = (),
        paradigm: type[Paradigm] | None = None,
    ) -> SpellerSettings:
        """Refuse whatever would go wrong in a run."""
        menus = read_menus(parameters)
        mode = parameters.integer("InterpretMode", 0, 2)
        feedback = mode != 0 and parameters.flag("DisplayResults")
        decoding = DecodingSettings.read(parameters, not feedback, stopping)
        standby = StandbySettings.read(parameters, menus, feedback)
        if standby.is_on and not (decoding.distributions and questions.can_ask(parameters, menus)):
            standby = replace(standby, is_on=False)
            if warn:
                log.warning(
                    "Standby is off, so the speller types on while the user rests. It needs a "
                    "model from p300kit calibrate, SingleEpochMode 1, and three cells or more."
                )
        settings = cls(
            parameters,
            menus,
            first_menu(parameters, menus),
            decoding,
            mode != 0,
            feedback,
            parameters.text("TextToSpell") if mode == 2 else None,
            mode == 2 and feedback and parameters.flag("CopyCorrection"),
            Timing.read(parameters, warn),
            paradigm,
            standby,
        )
        settings._check_menus()
        settings._check_goal()
        parameters.integer("FlashSeed", 0, 2**31 - 1)
        return settings

    def paradigms(self, seed: int) -> list[Paradigm]:
        """A fresh paradigm for each menu."""
        period = self.timing.shortest_period
        return [
            catalogue.make_paradigm(self.parameters, menu.grid, period, seed + index, self.paradigm)
            for index, menu in enumerate(self.menus)
        ]

    def _check_menus(self) -> None:
        largest = max(menu.grid.size for menu in self.menus)
        if largest > flash_states.MAX_CELLS or len(self.menus) > 255:
            raise ParameterError(
                f"TargetDefinitions: there may be up to 255 menus of {flash_states.MAX_CELLS} "
                f"cells, and there are {len(self.menus)} of up to {largest}."
            )
        if max(max(menu.grid) for menu in self.menus) > 255:
            raise ParameterError("NumMatrixRows and NumMatrixColumns: may be up to 255.")
        varying = not all(paradigm.fixed_groups for paradigm in self.paradigms(0))
        if varying and self.feedback and not Averaging.read(self.parameters).single:
            raise ParameterError(
                f"SingleEpochMode: must be 1, for the groups of the paradigm "
                f"{self.parameters.text('Paradigm')} change and cannot be averaged."
            )

    def _check_goal(self) -> None:
        if self.goal is None:
            return
        if not self.goal:
            raise ParameterError("TextToSpell: is empty, and copy spelling needs a text.")
        if self.corrects and deleting_key(Board(self.menus, self.first_menu)) is None:
            raise ParameterError("CopyCorrection: needs a cell whose Enter value is <BS>.")
        check_goal("TextToSpell", self.goal, self.menus, self.first_menu, self.corrects)
