"""What the user has before them: the text, the open menu and the suggested words."""

from __future__ import annotations

import copy
import re
from collections import deque
from typing import Protocol, Sequence

from ..language.words import last_word, lowered
from .habits import CLOSING, Habits, capitals_of
from .layout import Cell, Menu, Step

_UNDO_DEPTH = 1000


class TextStore(Protocol):
    """Where <SAVE> puts the text and <RETR> finds it."""

    def save(self, text: str) -> bool:
        """Keep the text, and say whether that worked."""

    def retrieve(self) -> str | None:
        """The text last saved."""


class Board:
    """Applies selected cells. It knows nothing of flashes, time or probability.

    ``words`` are the suggestions in lower case, one for each of the menu's cells for them, which
    is empty where it holds none. ``wakings`` counts the <SLEEP> still needed. ``dictated`` are the
    suggestions that a recording showed, which a decoder must then offer. ``wish`` is STANDBY or
    ALARM, once a cell has asked for it and until the speller has obeyed.
    """

    def __init__(
        self,
        menus: Sequence[Menu],
        first: int = 0,
        text: str = "",
        store: TextStore | None = None,
        habits: Habits | None = None,
    ) -> None:
        self.habits = habits or Habits()
        self.menus = menus
        self.trail = [first]
        self.text = text
        self.words: tuple[str, ...] = ()
        self.dictated: tuple[str, ...] | None = None
        self.shift = self.caps = self.paused = self.ended = False
        self.wakings, self.wish = 0, ""
        self.phrases: Sequence[str] = ()
        self._store = store
        self._earlier: deque[str] = deque(maxlen=_UNDO_DEPTH)
        self._completions: list[tuple[int, int]] = []
        cells = [cell for menu in menus for cell in menu.cells]
        typed = "".join(cell.text + cell.shifted for cell in cells)
        self._upper_only = typed == typed.upper()
        self.has_both_cases = not self._upper_only and typed != typed.lower()
        self.characters = sorted(
            {
                lowered(text)
                for cell in cells
                for text in (cell.text, cell.shifted)
                if len(text) == 1
            }
        )

    @property
    def menu(self) -> Menu:
        """The open menu."""
        return self.menus[self.trail[-1]]

    @property
    def is_resting(self) -> bool:
        """Whether <PAUSE> or <SLEEP> is in force, so that no other cell has any effect."""
        return self.paused or self.wakings > 0

    def spelled(self, text: str) -> str:
        """Lower-case text in the case that the cells would give it."""
        if self.caps or (self._upper_only and not self.habits.capitals):
            return capitals_of(text)
        return text[:1].upper() + text[1:] if self.shift else text

    @property
    def has_spare_space(self) -> bool:
        """Whether the text ends in a suggestion's space, which punctuation would take back."""
        is_fresh = bool(self._completions) and self._completions[-1][1] == len(self.text)
        return self.habits.takes_back_space and is_fresh

    def word(self, cell: int) -> str:
        """The suggestion that a cell holds, if any."""
        return dict(zip(self.menu.word_cells, self.words)).get(cell, "")

    def phrase(self, cell: int) -> str:
        """The phrase that a cell holds, if any."""
        index = self.menu.cells[cell].phrase
        return "" if index is None else "".join(self.phrases[index : index + 1])

    def label(self, cell: int) -> str:
        """What a cell shows."""
        word = self.word(cell)
        shown = capitals_of(word) if self._upper_only else self.spelled(word)
        return shown or self.phrase(cell) or self.menu.cells[cell].display

    def insertion(self, cell: int) -> str:
        """The text that selecting a cell would add."""
        word = self.word(cell)
        if word:
            return self.spelled(word[len(last_word(self.text)) :] + " ")
        return self._typed(self.menu.cells[cell], self.menu.cells[cell].text)

    def enter(self, cell: int) -> None:
        """Do what the cell says."""
        chosen = self.menu.cells[cell]
        if self.is_resting:
            self._rouse(chosen)
            return
        if self.word(cell):
            start = len(self.text)
            self._edit(self.habits.continued(self.text, self.insertion(cell)))
            self._completions.append((start, len(self.text)))
            self.shift = False
        if phrase := self.phrase(cell):
            self._edit(self.text + " " * bool(self.text[-1:].strip()) + phrase + " ")
            self._completions.append((len(self._earlier[-1]), len(self.text)))
        for step in chosen.steps:
            if step.command:
                self._obey(step)
            else:
                self.type(chosen, step.argument)

    def type(self, cell: Cell, text: str) -> None:
        """Add the part ``text`` of what a cell types."""
        typed, before = self._typed(cell, text), self.text
        if self.has_spare_space and typed[:1] in tuple(CLOSING):
            before = before[:-1]
            self._completions.clear()
        self._edit(self.habits.continued(before, typed))
        self.shift = False

    def revise(self, keep: int, add: str) -> None:
        """Replace all but the first ``keep`` characters."""
        self.text = self.text[:keep] + add
        self._completions.clear()

    def retrieve(self, text: str) -> None:
        """Replace the text in a way that <UNDO> can take back."""
        self._edit(text)

    def copy(self) -> Board:
        """The board as it is now, for ``return_to``."""
        twin = copy.copy(self)
        twin.trail, twin._completions = list(self.trail), list(self._completions)
        return twin

    def return_to(self, earlier: Board) -> None:
        """Take back all that was done since that copy was made. <UNDO> brings the text back."""
        self._edit(earlier.text)
        self.trail, self._completions = earlier.trail, earlier._completions
        self.shift, self.caps = earlier.shift, earlier.caps

    def _typed(self, cell: Cell, text: str) -> str:
        if self._upper_only and self.habits.capitals and not (self.shift or self.caps):
            return lowered(text)
        shifted = self.shift != (self.caps and text.isalpha())
        return (cell.shifted or text.upper()) if shifted and text else text

    def _edit(self, text: str) -> None:
        if text != self.text:
            self._earlier.append(self.text)
            self._set(text)

    def _set(self, text: str) -> None:
        self.text = text
        self._completions = [span for span in self._completions[-8:] if span[1] <= len(text)]

    def _rouse(self, cell: Cell) -> None:
        commands = cell.commands
        if "ALARM" in commands:
            self.wish = "ALARM"
        elif self.paused:
            self.paused = "PAUSE" not in commands
        else:
            self.wakings = self.wakings - 1 if "SLEEP" in commands else 2

    def _obey(self, step: Step) -> None:
        command = step.command
        if command == "BS":  # takes back the whole of a suggestion that was just chosen
            start, end = self._completions[-1] if self._completions else (0, -1)
            self._edit(self.text[: start if end == len(self.text) else -1])
        elif command == "DW":
            self._edit(re.sub(r"\s?\S*\Z", "", self.text.rstrip(), count=1))
        elif command == "UNDO" and self._earlier:
            self._set(self._earlier.pop())
        elif command == "GOTO":
            self.trail = [*self.trail[-_UNDO_DEPTH:], int(step.argument) - 1]
        elif command == "BACK" and len(self.trail) > 1:
            self.trail.pop()
        elif command == "SAVE" and self._store and self.text and self._store.save(self.text):
            self._edit("")  # a second <SAVE> saves nothing, so <RETR> still finds this text
        elif command in ("STANDBY", "ALARM"):
            self.wish = command
        elif command == "RETR" and self._store:
            self._edit(self._store.retrieve() or self.text)
        else:
            self.ended |= command == "END"
            self.paused |= command == "PAUSE"
            self.wakings += 2 * (command == "SLEEP")
            self.shift ^= command == "SHIFT"
            self.caps ^= command == "CAPS"
