"""The particle filter with word prediction of Chandravadia et al."""

from __future__ import annotations

from collections import Counter

import numpy as np

from ...bci2000_bridge.arrays import Floats
from ..keyboard.board import Board
from ..keyboard.routes import character_keys, deleting_key
from ..language.swearing import is_swearing
from ..language.word_prior import WordPrior
from ..language.words import is_letter, last_word, lowered, shared_length
from .decoder import Decoder, command_shares, posterior


class ParticleFilter(Decoder):
    """Each particle is a text drawn from the word-prefix automaton; equal ones are counted.

    Before a selection each moves on by one character, or with probability ``word_share`` to the
    end of a word. The commonest such words are suggested, and particles at other words die. The
    likeliest text is shown, so later evidence can change earlier letters. As in the paper, only
    the lexicon's words can be typed. Digits, signs and commands, which it lacks, have a
    small fixed prior and restart it from the text shown.
    """

    def __init__(
        self, words: WordPrior, particles: int, word_share: float, backspace_floor: float, seed: int
    ) -> None:
        super().__init__()
        self._lexicon, self._language = words.lexicon, words.language
        self._count, self._word_share, self._floor = particles, word_share, backspace_floor
        self._chance = np.random.RandomState(seed)
        self._particles: dict[str, int] = {}
        self._texts: list[str | None] = []

    def prepare(self, board: Board) -> None:
        keys = {} if board.is_resting else character_keys(board)
        keys = {
            text: key
            for text, key in keys.items()
            if board.menu.cells[key].text and (is_letter(text) or text == " ")
        }
        moved, completed = self._project(board, keys)
        votes: Counter[str] = Counter()
        for (_, word), count in completed.items():
            votes[word] += count
        ranked = (w for w, _ in votes.most_common() if not is_swearing(w, self._language))
        offered = dict(
            zip(ranked if board.dictated is None else board.dictated, board.menu.word_cells)
        )
        board.words = tuple(offered)
        rows = [(text, keys[text[-1]], count) for text, count in moved.items()]
        rows += [
            (text, offered[w], count) for (text, w), count in completed.items() if w in offered
        ]

        commands = command_shares(board, set(keys.values()))
        delete = deleting_key(board)
        if delete is not None and board.text:
            commands[delete] = self._floor
        if not rows:
            commands[:] = 1 / len(commands)
        scale = (1 - commands.sum()) / max(sum(count for _, _, count in rows), 1)
        others = np.flatnonzero(commands)
        self._texts = [*(text for text, _, _ in rows), *(None for _ in others)]
        self._cells = np.array([*(cell for _, cell, _ in rows), *others])
        self._weights = np.array([*(count * scale for _, _, count in rows), *commands[others]])
        self.prior = np.bincount(self._cells, self._weights, len(commands))

    def texts(self, log_likelihood: Floats) -> dict[str, float]:
        """The posterior over whole texts (equation 5)."""
        weights = posterior(self._weights, log_likelihood[self._cells])
        summed: dict[str, float] = {}
        for text, weight in zip(self._texts, weights.tolist()):
            if text is not None:
                summed[text] = summed.get(text, 0.0) + weight
        return summed

    def confidence(self, log_likelihood: Floats) -> Floats:
        best = np.zeros(len(log_likelihood))
        np.maximum.at(best, self._cells, posterior(self._weights, log_likelihood[self._cells]))
        return best

    def commit(self, board: Board, cell: int, log_likelihood: Floats) -> None:
        own = np.flatnonzero(self._cells == cell)
        best = self._texts[own[self._weights[own].argmax()]] if len(own) else None
        board.enter(cell)
        self._particles = {}
        if best is None:
            return
        keep = shared_length(lowered(board.text), best)
        if keep < max(len(best), len(board.text)):
            board.revise(keep, board.spelled(best[keep:]))
        texts = self.texts(log_likelihood)
        weights = np.array(list(texts.values()))
        counts = self._chance.multinomial(self._count, weights / weights.sum())
        self._particles = {text: count for text, count in zip(texts, counts.tolist()) if count}

    def _project(
        self, board: Board, keys: dict[str, int]
    ) -> tuple[Counter[str], Counter[tuple[str, str]]]:
        """Move the particles: those that take one step, and those that finish a word."""
        moved: Counter[str] = Counter()
        completed: Counter[tuple[str, str]] = Counter()
        share = self._word_share if board.menu.word_cells and " " in keys else 0.0
        for text, count in (self._particles or {lowered(board.text): self._count}).items():
            begun = last_word(text)
            finishing = int(self._chance.binomial(count, share))
            for word, times in self._lexicon.draw(begun, finishing, self._chance).items():
                completed[text + word[len(begun) :] + " ", word] += times
            # Text that the filter did not produce may end outside the automaton.
            branches = self._lexicon.branches(begun) or {"": 1.0}
            steps = {c or " ": mass for c, mass in branches.items() if (c or " ") in keys}
            masses = np.array(list(steps.values()))
            if masses.sum() > 0:
                drawn = self._chance.multinomial(count - finishing, masses / masses.sum())
                moved.update({text + c: times for c, times in zip(steps, drawn.tolist()) if times})
        return moved, completed
