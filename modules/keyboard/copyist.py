"""What someone who copies a text wants to select next."""

from __future__ import annotations

from typing import Callable, Collection, NamedTuple, Sequence

from ...bci2000_bridge.errors import ParameterError, excerpt
from ..language.words import lowered
from .board import Board
from .habits import CLOSING
from .layout import Menu
from .routes import command_key, deleting_key, reachable


class Aim(NamedTuple):
    """The cell to select, and how many characters of the goal that deals with."""

    cell: int
    covers: int


class Copyist:
    """Follows a goal text.

    One who ``corrects`` deletes until the typed text is right again. Otherwise, as in BCI2000,
    each selection counts as the one asked for, whatever it typed. ``overlooks`` is given the
    suggestions on the screen, and returns those that go unnoticed.
    """

    overlooks: Callable[[Sequence[str]], Collection[str]] | None = None

    def __init__(self, goal: str, corrects: bool) -> None:
        self.goal = goal
        self._corrects = corrects
        self._done = 0

    def aim(self, board: Board) -> Aim | None:
        """The next target; None when the goal is reached or no cell can type what follows."""
        if board.is_resting:
            return _just(command_key(board, "PAUSE" if board.paused else "SLEEP"))
        if self._corrects:
            typed, goal = _folded(board, board.text), _folded(board, self.goal)
            if board.has_spare_space and goal[len(typed) - 1 : len(typed)] in tuple(CLOSING):
                typed = typed[:-1]
            if not (goal + " ").startswith(typed):
                return _just(deleting_key(board))
            self._done = len(typed)
        rest = self.goal[self._done :]
        unseen = self.overlooks(board.words) if self.overlooks and rest else ()
        return _aim_at(board, rest, unseen) if rest else None

    def advance(self, aim: Aim) -> None:
        """Count one selection as made."""
        self._done += aim.covers

    def skip(self, characters: int) -> None:
        """Begin after so many of the goal's characters."""
        self._done = characters

    @property
    def done(self) -> int:
        """How many characters of the goal lie behind."""
        return min(self._done, len(self.goal))


def check_goal(name: str, goal: str, menus: Sequence[Menu], first: int, corrects: bool) -> None:
    """Refuse a text, given in parameter ``name``, that the cells cannot type."""
    board, copyist = Board(menus, first), Copyist(goal, corrects)
    for _ in range((len(goal) + 1) * (len(menus) + 2)):
        aim = copyist.aim(board)
        if aim is None:
            break
        board.enter(aim.cell)
        copyist.advance(aim)
    if copyist.done < len(goal):
        raise ParameterError(
            f"{name}: no cell types {excerpt(goal[copyist.done])}, character {copyist.done + 1} "
            f"of {excerpt(goal)}. Change the text or TargetDefinitions."
        )


def _just(cell: int | None) -> Aim | None:
    return None if cell is None else Aim(cell, 0)


def _folded(board: Board, text: str) -> str:
    return text if board.has_both_cases and not board.habits.capitals else lowered(text)


def _aim_at(board: Board, rest: str, unseen: Collection[str]) -> Aim | None:
    """The cell that types the most of ``rest``, or else the way to one that types some of it."""
    wanted = _folded(board, rest)

    def fits(text: str) -> bool:
        return bool(text) and wanted.startswith(_folded(board, text))

    def covered(cell: int) -> int:
        enter, typed = board.menu.cells[cell].enter, board.insertion(cell)
        if board.word(cell) in unseen:
            return 0
        if (
            board.word(cell)
            and board.habits.takes_back_space
            and any(fits(typed[:-1] + sign) for sign in CLOSING)
        ):
            return len(typed) - 1
        if fits(typed) or (board.word(cell) and _folded(board, typed) == wanted + " "):
            return len(typed)
        # The goal may spell out a command, such as <BS>.
        return len(enter) if enter != board.menu.cells[cell].text and fits(enter) else 0

    # A letter comes before a suggestion that would type the same.
    best = max(range(board.menu.grid.size), key=lambda cell: (covered(cell), not board.word(cell)))
    if covered(best):
        return Aim(best, covered(best))
    for menu, way in reachable(board):
        if any(fits(cell.text) or fits(cell.shifted) or fits(cell.enter) for cell in menu.cells):
            if way is not None:
                return Aim(way, 0)
            caps = command_key(board, "CAPS") if board.caps else None
            return _just(command_key(board, "SHIFT", "CAPS") if caps is None else caps)
    return None
