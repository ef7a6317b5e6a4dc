"""What the simulated participant looks at, and what they see flash."""

from __future__ import annotations

from ...bci2000_bridge.parameters import Parameters
from ...bci2000_bridge.states import States
from ..flash_states import NoteReader, cell_states
from ..keyboard.board import Board
from ..keyboard.copyist import Aim, Copyist, check_goal
from ..keyboard.habits import Habits
from ..keyboard.history import BoardHistory
from ..keyboard.layout import first_menu, read_menus
from ..keyboard.routes import deleting_key
from ..paradigms.row_column import rows_and_columns
from ..speller.questions import RESTING, Question, places_of, question_of

_NEIGHBOUR_STRENGTH = 0.15


class Attention:
    """Follows the cue where there is one, and otherwise types a text, mending its errors.

    It reads only what a person could see on the screen: never StimulusType, and never a score.
    """

    def __init__(self, parameters: Parameters) -> None:
        menus = read_menus(parameters)
        is_free = parameters.integer("InterpretMode") != 2
        typed = parameters.text("TextResult", "") if is_free else ""
        self._board = Board(
            menus, first_menu(parameters, menus), typed, None, Habits.read(parameters)
        )
        goal = parameters.text("SimulatedText") if is_free else parameters.text("TextToSpell")
        self._copyist = Copyist(typed + goal, is_free and deleting_key(self._board) is not None)
        self._copyist.advance(Aim(0, len(typed)))
        self._own_text, self._is_copying = goal if is_free else "", not is_free
        self._touching = [menu.grid.touching() for menu in menus]
        self._notes, self._history = NoteReader(), BoardHistory()
        self._aim = self._copyist.aim(self._board)
        self._selected = self._began = 0

    def check(self) -> None:
        """Refuse a text that the participant could not type."""
        board = self._board
        check_goal("SimulatedText", self._own_text, board.menus, board.trail[0], False)

    def watch(self, states: States) -> float:
        """Follow one block, and return how strongly a flash that begins in it is noticed."""
        selected, began = states["SelectedTarget"], states["StimulusBegin"]
        if selected and not self._selected and selected <= self._board.menu.grid.size:
            if self._aim:
                self._copyist.advance(self._aim)
            self._history.keep(self._board)
            self._board.enter(selected - 1)
            self._aim = self._copyist.aim(self._board)
        note = self._notes.step(states["SpellerNote"]) if "SpellerNote" in states else None
        if note:
            self._board.words = note.words
            if note.keep is not None:
                self._history.revise(self._board, self._board.text[: note.keep] + note.add)
            self._aim = self._copyist.aim(self._board)
        shown = states["SpellerMenu"] - 1 if _question(states) else -1
        if 0 <= shown < len(self._board.menus) and shown != self._board.trail[-1]:
            self._board.trail.append(shown)  # standby has taken a change of menu back
            self._aim = self._copyist.aim(self._board)
        is_onset = began and not self._began
        self._selected, self._began = selected, began
        return self._strength(states) if is_onset else 0.0

    def _strength(self, states: States) -> float:
        if _question(states):
            return self._answering(states)
        menus = self._board.menus
        shown = min(max(states["SpellerMenu"], 1), len(menus)) - 1 if "SpellerMenu" in states else 0
        grid = menus[shown].grid
        wanted = self._aim.cell if self._aim else -1
        if "TargetCell" in states:
            wanted = states["TargetCell"] - 1 if states["TargetCell"] else wanted
            mask = sum(states[name] << 32 * n for n, name in enumerate(cell_states(grid.size)))
            lit = [cell for cell in range(grid.size) if mask >> cell & 1]
        else:
            code = states["StimulusCode"]
            lit = [cell for cells in rows_and_columns(grid)[code - 1 : code] for cell in cells]
        if wanted in lit:
            return 1.0
        is_near = 0 <= wanted < grid.size and self._touching[shown][wanted, lit].any()
        return _NEIGHBOUR_STRENGTH if is_near else 0.0

    def _answering(self, states: States) -> float:
        """With something left to type, the participant wakes the speller. They want no help."""
        first, second = places_of(self._board.menu.grid.size)
        wanted = first if _question(states) is RESTING else second
        has_more = self._aim is not None or self._is_copying
        return float(has_more and bool(states[cell_states(1)[0]] >> wanted & 1))


def _question(states: States) -> Question | None:
    return question_of(states["Standby"], states["Alarm"]) if "Standby" in states else None
