"""One run's text, typed by the engine for a user who could not see what it typed."""

from __future__ import annotations

from dataclasses import replace
from typing import Collection, Iterable, Iterator, NamedTuple

from ...bci2000_bridge.parameters import Parameters
from ...modules.decoding.evidence import Result
from ...modules.keyboard.board import Board
from ...modules.keyboard.habits import Habits
from ...modules.keyboard.layout import Cell, Menu
from ...modules.language.prior import UniformPrior
from ...modules.language.words import last_word
from ...modules.speller.typist import Typist
from ...modules.stopping.rule import Standing, StoppingRule
from ..recordings.run import SpellingRun
from ..recordings.selection import Selection
from .decisions import menu_index, typing_settings
from .recorded_language import recorded_prior

_SPACES = ("_", "\u2423", "sp", "space")  # what stands for a space where no cell types one
_DELETING = frozenset({"BS", "DW", "UNDO"})
_RESTING = frozenset({"PAUSE", "SLEEP"})
_INERT = "<KEY>"  # a command that leaves the board as it is
_PRIVATE_USE = 0xF0000


class Pick(NamedTuple):
    """The cell selected, if any, the flashes that it took, and whether a rule stopped them."""

    cell: int | None
    flashes: int
    early: bool


class Transcript:
    """The decoders expect a user to delete their errors, which a recorded one cannot do.

    So they are shown each deleting cell as just another command, with a small fixed prior, and it
    is carried out here. <PAUSE> and <SLEEP> do nothing, or one error would silence the rest. A
    caption counts as one character. ``prior`` is None where no language model applies.
    """

    def __init__(self, parameters: Parameters, run: SpellingRun) -> None:
        self._run, self._habits = run, Habits.read(parameters)
        self._stand_ins = _stand_ins(run.menus)
        self._menus = [self._respelled(menu) for menu in run.menus]
        self._masked = [_masked(menu, _cells_with(menu, _DELETING)) for menu in self._menus]
        self.characters = Board(self._menus).characters
        has_language = parameters.text("Decoder") != "sum"
        self.prior = recorded_prior(parameters, self.characters) if has_language else None
        if self.prior is None:
            parameters = parameters.overridden_by()
            parameters.set("Decoder", "sum")
        self._guard = _FlashesAgree()
        settings = replace(
            typing_settings(parameters, run, [self._guard]), menus=tuple(self._masked)
        )
        self._typist = Typist(settings, self.prior or UniformPrior(), 1, "", None)
        self.picks: list[Pick] = []

    @property
    def text(self) -> str:
        """As it stands, with one character for each caption."""
        return self._typist.board.text

    def shown(self, text: str) -> str:
        """A text in the layout's own terms."""
        return text.translate({ord(short): own for own, short in self._stand_ins.items()})

    def add(self, one: Selection, results: Iterable[Result]) -> None:
        """Decide the next selection."""
        typist, index = self._typist, menu_index(self._run, one)
        hidden = self._guard.cells = self._show(index, one.words)
        used = 0

        def counted() -> Iterator[Result]:
            nonlocal used
            for result in results:
                used += result.sequence < typist.sequences
                yield result

        decision = typist.decide(counted())
        if decision and decision.cell in hidden:
            self._enter(typist.board, one, decision.cell)
        cell, early = (decision.cell, decision.early) if decision else (None, False)
        self.picks.append(Pick(cell, used, early))

    def asked(self) -> str:
        """What the run's targets type, in the terms of ``text``. It is for scoring alone."""
        board = Board(self._menus, habits=self._habits)
        for one in self._run.selections:
            if one.target is not None:
                self._enter(board, one, one.target)
        return board.text

    def _show(self, index: int, words: tuple[str, ...]) -> set[int]:
        """Open the menu that was on the screen, and name the cells that are masked in it."""
        typist, board, menu = self._typist, self._typist.board, self._menus[index]
        board.menus, board.dictated = self._masked, words
        typist.open_menu(index)
        # The suggestions went with the text on the screen, and may not fit the one decoded.
        offered, prior = dict(zip(menu.word_cells, words)), typist.judge.belief()
        unfitting = {cell for cell, word in offered.items() if word and not prior[cell]}
        if unfitting:
            board.menus = [*self._masked]
            board.menus[index] = _masked(self._masked[index], unfitting)
            board.dictated = tuple(word for cell, word in offered.items() if cell not in unfitting)
            typist.restart()
        return unfitting | _cells_with(menu, _DELETING)

    def _enter(self, board: Board, one: Selection, cell: int) -> None:
        """Do what the cell did on the screen. A suggestion replaces the word that was begun."""
        board.menus, board.words = self._menus, one.words
        board.trail = [menu_index(self._run, one)]
        word, begun = board.word(cell), last_word(board.text)
        if word and not word.startswith(begun.lower()):
            board.revise(len(board.text) - len(begun), "")
        board.enter(cell)

    def _respelled(self, menu: Menu) -> Menu:
        cells = [
            replace(cell, enter=cell.enter.replace(cell.text, self._stand_ins[cell.text], 1))
            if cell.text in self._stand_ins
            else cell
            for cell in menu.cells
        ]
        return _masked(Menu(menu.grid, tuple(cells)), _cells_with(menu, _RESTING))


class _FlashesAgree(StoppingRule):
    """Forbids ``cells`` that lead only because the language model rules out a better one."""

    needs_probabilities = False
    cells: Collection[int] = ()

    def allows(self, standing: Standing) -> bool:
        if not self.cells:
            return True
        best = int(standing.confidence.argmax())
        return best not in self.cells or bool(standing.sums[best] >= standing.sums.max())


def _stand_ins(menus: Iterable[Menu]) -> dict[str, str]:
    """One character for each cell's text that has several, and a space for what means one."""
    texts = sorted({cell.text for menu in menus for cell in menu.cells})
    stand_ins = {text: chr(_PRIVATE_USE + n) for n, text in enumerate(texts) if len(text) > 1}
    spaces = [text for name in _SPACES for text in texts if text.lower() == name]
    return {**stand_ins, spaces[0]: " "} if spaces and " " not in texts else stand_ins


def _cells_with(menu: Menu, commands: frozenset[str]) -> set[int]:
    return {index for index, cell in enumerate(menu.cells) if cell.commands & commands}


def _masked(menu: Menu, hidden: Collection[int]) -> Menu:
    cells = (Cell(c.display, _INERT) if n in hidden else c for n, c in enumerate(menu.cells))
    return Menu(menu.grid, tuple(cells))
