"""The user's own sentences, arranged to say which words they put after which."""

from __future__ import annotations

import functools
from collections import Counter
from typing import Collection, Iterable, Sequence

import numpy as np

from .lexicon import Lexicon
from .ngrams import Array

START = "."  # stands before each sentence's first word

_UNTYPABLE = "?"
_WORDS_SHARE = 0.15  # final weight of the user's words regardless of order
_WORDS_HALF = 500  # words at which they have half of it
# Witten-Bell smoothing: each different word seen after a history of 1, 2, ... words counts as so
# many occurrences of something new.
_NOVELTY = (16.0, 3.0, 1.5, 1.0, 1.0, 1.0)
LONGEST_HISTORY = len(_NOVELTY)


class OwnText:
    """All the words in order, as ``letters`` can spell them."""

    def __init__(self, letters: Collection[str]) -> None:
        self._letters = frozenset(letters)
        self._numbers = {START: 0, _UNTYPABLE: 1}
        self._words = list(self._numbers)
        self._text = np.zeros(LONGEST_HISTORY, np.int32)
        self._counts: Counter[str] = Counter()
        self._any_order = (0.0, Lexicon({}))
        self._spelled = functools.lru_cache(maxsize=None)(self._spelling)
        self.sources = functools.lru_cache(maxsize=64)(self._sources)

    def add(self, words: Iterable[str], in_order: bool = True) -> None:
        """Go on with the text. ``START`` begins a sentence. Words not in order are only counted."""
        spelled = [self._spelled(word) for word in words]
        self._counts.update(word for word in spelled if word not in (START, _UNTYPABLE))
        if in_order:
            numbers = [self._numbers.setdefault(word, len(self._numbers)) for word in spelled]
            self._text = np.concatenate([self._text, np.array(numbers, np.int32)])
            self._words = list(self._numbers)
        total = sum(self._counts.values())
        self._any_order = (_WORDS_SHARE * total / (total + _WORDS_HALF), Lexicon(self._counts))
        self.sources.cache_clear()

    def _sources(self, history: Sequence[str]) -> list[tuple[float, Lexicon]]:
        """Lexicons of the next word, with their shares. The rest is the general model's."""
        masses, left = np.zeros(len(self._words)), 1.0
        for novelty, followers in reversed(list(zip(_NOVELTY, self._followers(history)))):
            counts = np.bincount(followers, minlength=len(masses))
            each = left / (len(followers) + novelty * np.count_nonzero(counts))
            counts[[self._numbers[START], self._numbers[_UNTYPABLE]]] = 0
            masses += each * counts
            left -= each * int(counts.sum())
        seen = np.flatnonzero(masses)
        words = [self._words[number] for number in seen.tolist()]
        in_order = Lexicon(dict(zip(words, masses[seen].tolist())))
        sources = [(1 - left, in_order), (left * self._any_order[0], self._any_order[1])]
        return [source for source in sources if source[0]]

    def _followers(self, history: Sequence[str]) -> list[Array]:
        """What came after the history's last word, after its last two, and so on."""
        found, places = [], None
        for back, word in enumerate(reversed(history[-LONGEST_HISTORY:])):
            number = self._numbers.get(word, -1)
            if places is None:
                places = np.flatnonzero(self._text[LONGEST_HISTORY:-1] == number) + LONGEST_HISTORY
            else:
                places = places[self._text[places - back] == number]
            if not len(places):
                break
            found.append(self._text[places + 1])
        return found

    def _spelling(self, word: str) -> str:
        if word == START or self._letters.issuperset(word):
            return word
        return next(iter(Lexicon({word: 1}, self._letters).words), _UNTYPABLE)
