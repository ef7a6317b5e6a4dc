"""For those who follow a speller from outside, and learn of revised text only by its notes."""

from __future__ import annotations

from collections import deque

from .board import Board

_REMEMBERED = 50  # selections, which is more than standby takes back


class BoardHistory:
    """The board as it was before each of the latest selections."""

    def __init__(self) -> None:
        self._before: deque[Board] = deque(maxlen=_REMEMBERED)

    @property
    def latest(self) -> Board:
        """A copy of the board before the last selection."""
        return self._before[-1].copy()

    def keep(self, board: Board) -> None:
        """Call this before a cell is entered."""
        self._before.append(board.copy())

    def revise(self, board: Board, text: str) -> None:
        """Change the text so that <BS> and <UNDO> then do what they do in the speller."""
        if text != board.text:
            # Standby goes back to an earlier board, on which <BS> may take a whole suggestion.
            earlier = (one for one in reversed(self._before) if one.text == text)
            revised = next(earlier, board).copy()
            if revised.text != text:
                revised.revise(0, text)
            board.return_to(revised)
