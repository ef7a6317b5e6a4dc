"""The screens that ask for one answer in place of a letter: standby, and the call for help."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple, Sequence

from ...bci2000_bridge.errors import ParameterError
from ...bci2000_bridge.module import Declaration
from ...bci2000_bridge.parameters import Parameters
from ...bci2000_bridge.states import State
from ..keyboard.layout import Menu
from ..paradigms.paradigm import Flash, Grid, Paradigm, Settings, Situation, View, numbered, ring
from ..processing.averaging import Averaging

DECLARATION = Declaration(
    (
        "Application:Standby int Standby= 0 0 0 1 "
        "// rest when the user stops attending, and take back what was typed since (boolean)",
        "Application:Standby float FalseWakesPerHour= 0.1 0.1 0 60 "
        "// the most that chance may wake the speller; a higher one wakes sooner",
        "Application:Standby float StandbyFlashInterval= 250ms 250ms 0 % "
        "// from one onset to the next in standby, where one place flashes at a time",
    ),
    (State("Standby", 1), State("Alarm", 2)),
)

PLACES = 6
ROUNDS = 10  # in a series of flashes; between two, adaptation can learn
FIRST = 0  # the place of the first answer, on the left; the second lies opposite
_FEWEST_PLACES = 3


class Question(NamedTuple):
    """``states`` are the values of Standby and Alarm while it is on the screen."""

    prompt: str
    answers: tuple[str, str]
    states: tuple[int, int]


RESTING = Question("Resting. To go on, count the flashes of WAKE", ("WAKE", "HELP"), (1, 0))
CONFIRMING = Question("Call for help? Count the flashes of YES or NO", ("YES", "NO"), (0, 1))
# STOP is not where YES was, or whoever kept looking there would stop their own call.
CALLING = Question("CALLING FOR HELP. Click this window to stop the alarm", ("", "STOP"), (0, 2))


def question_of(standby: int, alarm: int) -> Question | None:
    """The question that these values of the states Standby and Alarm stand for."""
    return (RESTING if standby else None, CONFIRMING, CALLING, CALLING)[alarm]


@dataclass(frozen=True)
class StandbySettings:
    """``interval`` is in seconds. ``has_alarm`` says that some cell calls for help."""

    is_on: bool = False
    false_wakes: float = 0.1
    interval: float = 0.25
    has_alarm: bool = False

    @classmethod
    def read(cls, parameters: Parameters, menus: Sequence[Menu], feedback: bool) -> StandbySettings:
        """A calibration never rests, and calls for no help."""
        if not feedback:
            return cls()
        commands = {step.command for menu in menus for cell in menu.cells for step in cell.steps}
        asking = sorted(commands & {"ALARM", "STANDBY"})
        if asking and not can_ask(parameters, menus):
            raise ParameterError(
                f"TargetDefinitions: <{asking[0]}> needs SingleEpochMode 1, and "
                f"{_FEWEST_PLACES} cells or more in every menu."
            )
        return cls(
            parameters.flag("Standby"),
            parameters.number("FalseWakesPerHour", 1e-6, 60),
            parameters.seconds("StandbyFlashInterval", 2),
            "ALARM" in commands,
        )


def can_ask(parameters: Parameters, menus: Sequence[Menu]) -> bool:
    """Whether the set-up can show a question and tell its answer."""
    fewest = min(menu.grid.size for menu in menus)
    return Averaging.read(parameters).single and fewest >= _FEWEST_PLACES


def places_of(cells: int) -> tuple[int, int]:
    """The places of the two answers, over a menu of so many cells."""
    return FIRST, min(cells, PLACES) // 2


class Rounds(Paradigm):
    """Places on a ring, which the recording counts as the open menu's first cells.

    Every order of a round is as likely as any other, which the odds of a ``Vigil`` rely on.
    """

    def __init__(self, cells: int, seed: int) -> None:
        super().__init__(Grid(1, min(cells, PLACES)), Settings(), seed)

    def view(self) -> View:
        return View(tuple(self.groups), ring(len(self.groups), 0.7))

    def sequence(self, situation: Situation, previous: Sequence[Flash]) -> list[Flash]:
        return self.random.sample(numbered(self.groups), len(self.groups))
