"""The default decoder: exact inference about the meant text, across selections."""

from __future__ import annotations

from typing import NamedTuple, Sequence

import numpy as np

from ...bci2000_bridge.arrays import Floats, Integers
from ..keyboard.board import Board
from ..keyboard.habits import CLOSING
from ..keyboard.routes import character_keys, deleting_key
from ..language.neural.mixture import adviser_of
from ..language.prior import Prior
from ..language.words import last_word, lowered
from .decoder import Decoder, command_shares
from .intentions import Intentions
from .suggestions import is_readable, most_saving, placed

_CHANGE_OF_MIND = 0.05
_MOST_PRIOR = 0.75  # no cell is ever selected on the language model's word alone
_EVIDENCE_RANGE = 25.0
_CLOSING_SHARE = 0.04  # of punctuation, where it would take back a suggestion's space


class _Offer(NamedTuple):
    """A suggestion's cell, the text that it leads to, and the index of its next character."""

    cell: int
    text: str
    character: int


class BayesDecoder(Decoder):
    """Each text that the user might mean implies a cell, and is weighed by that cell's likelihood.

    If the meant text continues the typed one, that is its next character, or with probability
    ``word_share`` the longest suggestion that fits. If it does not, it is backspace. So after a
    doubtful selection backspace is likely, and after backspace the runner-up is. ``phrase_words``
    is SuggestedWords.
    """

    def __init__(
        self, language: Prior, word_share: float, backspace_floor: float, phrase_words: int = 0
    ) -> None:
        super().__init__()
        self._language = language
        self._word_share = word_share
        self._floor = backspace_floor
        self._tree: Intentions | None = None
        self._phrase_words = phrase_words
        self._shown: tuple[str, ...] = ()

    def prepare(self, board: Board) -> None:
        board.words = ()
        keys = character_keys(board)
        # Whoever opens a menu of phrases wants one of them, and not the way back to the letters.
        has_phrases = any(cell.phrase is not None for cell in board.menu.cells)
        self._is_modelled = bool(keys) and not (board.is_resting or has_phrases)
        if not self._is_modelled:
            super().prepare(board)
            return
        self._text = text = lowered(board.text)
        self._delete = deleting_key(board) if text else None
        # Without a way to delete, the user goes on from the text as it stands.
        stands = self._tree is not None and self._delete is None and self._tree.root != text
        if self._tree is None or stands or not self._tree.covers(text):
            self._tree = Intentions(self._language, board.characters, text)
        tree = self._tree
        tree.settle(text)
        adviser = adviser_of(self._language)
        if adviser and adviser.table:
            tree.reconsider(text)
        tree.loosen(text, _CHANGE_OF_MIND)
        right = tree.probability(text)
        if text != tree.root and right > 1 - self._floor:
            tree.weigh(text, (1 - self._floor) / self._floor * max(1 - right, 1e-12) / right)
            right = tree.probability(text)

        # A character that cannot be reached from here goes to a spare place past the last cell.
        size = board.menu.grid.size
        self._keys: Integers = np.array([keys.get(c, size) for c in board.characters])
        self._offers = self._suggest(board, tree) if " " in board.characters else []
        meant = np.bincount(self._keys, tree.chances(text) * right, size + 1)
        taken: dict[str, float] = {}
        for offer in reversed(self._offers):
            longer = sum(own for other, own in taken.items() if other.startswith(offer.text))
            share = self._word_share * (right * tree.probability(offer.text, text) - longer)
            taken[offer.text] = share
            meant[offer.cell] += share
            meant[self._keys[offer.character]] -= share
        closing = [keys[sign] for sign in CLOSING if sign in keys] * board.has_spare_space
        for key in closing:
            meant[key] += _CLOSING_SHARE * right / len(closing)
        typing = {key for key in keys.values() if board.menu.cells[key].text}
        self._commands = command_shares(board, typing)
        if self._delete is not None:
            meant[self._delete] += 1 - right
            self._commands[self._delete] = self._floor if text == tree.root else 0.0
        meant = np.maximum(meant[:size], 0)
        self.prior = _tempered(meant / meant.sum() * (1 - self._commands.sum()) + self._commands)

    def commit(self, board: Board, cell: int, log_likelihood: Floats) -> None:
        tree = self._tree
        if tree and self._is_modelled:
            relative = np.maximum(log_likelihood - log_likelihood.max(), -_EVIDENCE_RANGE)
            likelihood = np.exp(np.append(relative, -_EVIDENCE_RANGE))
            # Whatever the text, the user may have wanted a command.
            likelihood += self._commands @ likelihood[:-1] / (1 - self._commands.sum())
            letters = likelihood[self._keys]
            tree.weigh_next(self._text, letters)
            weighed: dict[str, float] = {}
            for offer in self._offers:
                shorter = [own for other, own in weighed.items() if offer.text.startswith(other)]
                otherwise = shorter[-1] if shorter else letters[offer.character]
                ratio = self._word_share * likelihood[offer.cell] / otherwise + 1 - self._word_share
                weighed[offer.text] = ratio * otherwise
                tree.weigh(offer.text, ratio)
            if self._delete is not None:
                tree.weigh(self._text, 1 / likelihood[self._delete])
        is_expected = self._is_modelled and (
            cell == self._delete or cell in self._keys or bool(board.word(cell))
        )
        before, had_spare_space = board.text, board.has_spare_space
        board.enter(cell)
        # Punctuation that took back a space leads to no text that the tree holds likely.
        is_expected &= not (had_spare_space and len(board.text) == len(before))
        if board.text != before and not is_expected:
            self._tree = None

    def _suggest(self, board: Board, tree: Intentions) -> list[_Offer]:
        """Fill the suggestion cells. A word that was passed over has become less likely."""
        cells, text = board.menu.word_cells, self._text
        begun = last_word(text)
        words: Sequence[str] | None = board.dictated
        if words is None:
            words = self._language.suggestions(text, 4 * len(cells)) if cells else ()
        texts = {
            word: text + word[len(begun) :] + " "
            for word in words
            # A word that is complete needs only its space, which has a cell of its own.
            if word.startswith(begun) and word != begun
            if not self._phrase_words or board.dictated or is_readable(word, self._phrase_words)
        }
        chances = {w: tree.probability(t, text) for w, t in texts.items() if tree.covers(t)}
        if board.dictated is not None:
            board.words = board.dictated
        elif not self._phrase_words:
            board.words = tuple(sorted(chances, key=lambda word: -chances[word])[: len(cells)])
        elif cells:
            board.words = placed(most_saving(chances, len(cells)), self._shown, len(cells))
            self._shown = board.words
        offers = [
            _Offer(cell, texts[word], board.characters.index(word[len(begun)]))
            for cell, word in zip(cells, board.words)
            if word in chances
        ]
        return sorted(offers, key=lambda offer: offer.text.count(" "))  # shorter ones first


def _tempered(prior: Floats) -> Floats:
    best = int(prior.argmax())
    rest = np.delete(prior, best).sum()
    if prior[best] <= _MOST_PRIOR or rest <= 0:
        return prior
    tempered: Floats = prior * (1 - _MOST_PRIOR) / rest
    tempered[best] = _MOST_PRIOR
    return tempered
