"""Which cell to select next in order to type something, through menus and Shift if need be."""

from __future__ import annotations

from typing import Iterator

from ..language.words import lowered
from .board import Board
from .layout import Menu


def reachable(board: Board) -> Iterator[tuple[Menu, int | None]]:
    """Each menu, nearest first, with the cell that leads toward it; None for the open one."""
    queue: list[tuple[tuple[int, ...], int | None]] = [(tuple(board.trail), None)]
    seen = {board.trail[-1]}
    for trail, first in queue:
        menu = board.menus[trail[-1]]
        yield menu, first
        for index, cell in enumerate(menu.cells):
            command, argument = cell.command
            if command not in ("GOTO", "BACK"):
                continue
            onward = (*trail, int(argument) - 1) if command == "GOTO" else trail[:-1]
            if onward and onward[-1] not in seen:
                seen.add(onward[-1])
                queue.append((onward, index if first is None else first))


def command_key(board: Board, *commands: str) -> int | None:
    """The cell to select for the first of ``commands`` that the nearest menu offers."""
    for menu, way in reachable(board):
        for command in commands:
            for cell in menu.find(command):
                return cell if way is None else way
    return None


def deleting_key(board: Board) -> int | None:
    """The cell to select in order to take back what was typed last."""
    return command_key(board, "BS", "UNDO", "DW")


def character_keys(board: Board) -> dict[str, int]:
    """For each character, in lower case, the cell to select next."""
    keys: dict[str, int] = {}
    shift = command_key(board, "SHIFT")
    for menu, way in reachable(board):
        for index, cell in enumerate(menu.cells):
            plain, shifted = lowered(cell.text), lowered(cell.shifted or cell.text)
            now, other = (shifted, plain) if board.shift else (plain, shifted)
            keys.setdefault(now, index if way is None else way)
            if shift is not None:
                keys.setdefault(other, shift if way is None else way)
    return {text: key for text, key in keys.items() if len(text) == 1}
