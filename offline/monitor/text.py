"""The text on the user's screen, rebuilt from the states."""

from __future__ import annotations

from typing import Any, Mapping

from ...bci2000_bridge.dat import Recording
from ...modules.flash_states import NoteReader
from ...modules.keyboard.board import Board
from ...modules.keyboard.habits import Habits
from ...modules.keyboard.history import BoardHistory
from ...modules.keyboard.layout import first_menu
from ...modules.stimuli import SingleStimuli, Stimuli

SHOWN_CHARACTERS = 400


class _Shelf:
    """Stands in for the files of <SAVE> and <RETR>."""

    def __init__(self) -> None:
        self._text: str | None = None

    def save(self, text: str) -> bool:
        self._text = text
        return True

    def retrieve(self) -> str | None:
        return self._text


class Transcript:
    """Applies each selection to a board of its own, and then our speller's revisions.

    ``names`` are the states that it needs. ``has_feedback`` says that the user sees the selections.
    """

    def __init__(self, recording: Recording, stimuli: Stimuli) -> None:
        parameters = recording.parameters
        self._is_speller = not isinstance(stimuli, SingleStimuli)
        self._result = "SelectedTarget" if self._is_speller else "SelectedStimulus"
        wanted = (self._result, "SpellerNote", "SpellerMenu", "Recording")
        self.names = tuple(name for name in wanted if name in recording.states)
        mode = parameters.text("InterpretMode", "1").strip()
        self.has_feedback = mode != "0" and parameters.text("DisplayResults", "1").strip() != "0"
        self._asked = parameters.text("TextToSpell", "") if mode == "2" else ""
        typed = parameters.text("TextResult", "") if mode != "2" else ""
        first = first_menu(parameters, stimuli.menus)
        self._board = Board(stimuli.menus, first, typed, _Shelf(), Habits.read(parameters))
        self._notes = NoteReader()
        self._history = BoardHistory()
        self._phrase: int | None = None  # the cell just selected, if it holds one
        self._selected, self._menu, self._was_recording = 0, 0, False

    def step(self, states: Mapping[str, int], begins_block: bool) -> int | None:
        """Follow a change of the states, and return the cell that it selects, from 0, if any."""
        board, selected = self._board, states.get(self._result, 0)
        # SpellerMenu changes with the selection, so the cell belongs to the menu before.
        if 0 < self._menu <= len(board.menus) and self._menu - 1 != board.trail[-1]:
            board.trail[-1] = self._menu - 1
        is_new = selected != self._selected and 0 < selected <= board.menu.grid.size
        self._selected, self._menu = selected, states.get("SpellerMenu", 0)
        self._was_recording |= bool(states.get("Recording"))
        if is_new and self.has_feedback and (states.get("Recording") or not self._was_recording):
            self._enter(selected - 1)
        note = self._notes.step(states.get("SpellerNote", 0)) if begins_block else None
        if note:
            board.words = note.words
            if note.keep is not None:
                self._revise(board.text[: note.keep] + note.add)
        return selected - 1 if is_new else None

    def facts(self) -> dict[str, Any]:
        """The end of the text, the text to copy, and the suggestions."""
        return {
            "text": self._board.text[-SHOWN_CHARACTERS:],
            "asked": self._asked[:SHOWN_CHARACTERS],
            "suggestions": [word for word in self._board.words if word],
            "feedback": self.has_feedback,
        }

    def _revise(self, text: str) -> None:
        board, cell, self._phrase = self._board, self._phrase, None
        if cell is not None and text != board.text:
            board = self._history.latest
            count = (board.menu.cells[cell].phrase or 0) + 1
            board.words, board.phrases = (
                self._board.words,
                [text[len(board.text) :].strip()] * count,
            )
            board.enter(cell)
            self._board, board.phrases = board, ()
        self._history.revise(board, text)

    def _enter(self, cell: int) -> None:
        board = self._board
        self._history.keep(board)
        self._phrase = None if board.menu.cells[cell].phrase is None else cell
        if self._is_speller:
            board.enter(cell)
        else:
            board.text += f"{board.menu.cells[cell].display} "
        if self._was_recording:  # a pause is not recorded, so only one of its two ends is seen
            board.paused, board.wakings = False, 0
