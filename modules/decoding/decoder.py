"""The contract of a decoder, and the one that expects nothing."""

from __future__ import annotations

import numpy as np

from ...bci2000_bridge.arrays import Floats
from ..keyboard.board import Board

_COMMAND_SHARE = 0.005  # prior of each cell that no language model speaks for
_ALL_COMMANDS_SHARE = 0.3


class Decoder:
    """Turns each cell's log-likelihood into a belief. This one holds all cells equally likely.

    One decoder follows one run: ``prepare`` before each selection and ``commit`` after it.
    """

    def __init__(self) -> None:
        self.prior: Floats = np.ones(1)

    def prepare(self, board: Board) -> None:
        """Set ``prior`` for the open menu, and the board's suggestions."""
        board.words = board.dictated or ()
        self.prior = np.full(board.menu.grid.size, 1 / board.menu.grid.size)

    def belief(self, log_likelihood: Floats) -> Floats:
        """The probability that each cell is the one wanted."""
        return posterior(self.prior, log_likelihood)

    def confidence(self, log_likelihood: Floats) -> Floats:
        """The probability, for each cell, that selecting it gives the text wanted."""
        return self.belief(log_likelihood)

    def commit(self, board: Board, cell: int, log_likelihood: Floats) -> None:
        """Enter the selected cell, and remember what its evidence says about the text."""
        board.enter(cell)


def posterior(prior: Floats, log_likelihood: Floats) -> Floats:
    """Bayes' rule, safe from overflow."""
    weights = prior * np.exp(np.maximum(log_likelihood - log_likelihood.max(), -600))
    normalised: Floats = weights / weights.sum()
    return normalised


def command_shares(board: Board, modelled: set[int]) -> Floats:
    """The prior of each cell that does something and is not among the ``modelled`` ones."""
    is_command = np.array(
        [
            bool(cell.steps) and cell.command.command != "WORD" and index not in modelled
            for index, cell in enumerate(board.menu.cells)
        ]
    )
    share = min(_COMMAND_SHARE, _ALL_COMMANDS_SHARE / max(int(is_command.sum()), 1))
    return np.where(is_command, share, 0.0)
