"""Word counts, arranged to answer questions about prefixes."""

from __future__ import annotations

import bisect
import unicodedata
from typing import Collection, Mapping

import numpy as np

from .words import is_letter

_PAST_ALL = chr(0x10FFFF)
_SPELLED_OUT = {"ß": "ss", "œ": "oe", "æ": "ae", "ς": "σ", "'": ""}


class Lexicon:
    """The word-prefix automaton: each prefix is a state, and the words under it are one slice.

    Given ``letters``, it holds each word as they can spell it: an accent or apostrophe that they
    lack is left out, and a word that needs any other missing letter is dropped.
    """

    def __init__(self, counts: Mapping[str, float], letters: Collection[str] | None = None) -> None:
        if letters is not None:
            counts = _respelled(counts, letters)
        self.words = sorted(counts)
        weights = np.array([counts[word] for word in self.words], float)
        self._shares = weights / (weights.sum() or 1)
        self._cumulative = np.concatenate([[0.0], np.cumsum(self._shares)])

    def __len__(self) -> int:
        return len(self.words)

    def branches(self, prefix: str) -> dict[str, float]:
        """The share of all words that continues ``prefix`` by each letter; by "" if it ends."""
        start, stop = self._span(prefix)
        shares = {}
        while start < stop:
            letter = self.words[start][len(prefix) : len(prefix) + 1]
            end = start + 1
            if letter:
                end = bisect.bisect_left(self.words, prefix + letter + _PAST_ALL, start, stop)
            shares[letter] = float(self._cumulative[end] - self._cumulative[start])
            start = end
        return shares

    def commonest(self, prefix: str, count: int) -> dict[str, float]:
        """The shares of the ``count`` commonest words that begin with ``prefix``."""
        start, stop = self._span(prefix)
        shares = self._shares[start:stop]
        best = (
            np.argpartition(-shares, count)[:count] if count < len(shares) else range(len(shares))
        )
        return {self.words[start + index]: float(shares[index]) for index in best}

    def draw(self, prefix: str, count: int, chance: np.random.RandomState) -> dict[str, int]:
        """Draw words that begin with ``prefix`` by their frequency, and count them."""
        start, stop = self._span(prefix)
        if start == stop:
            return {}
        points = chance.uniform(self._cumulative[start], self._cumulative[stop], count)
        drawn = np.clip(np.searchsorted(self._cumulative, points, "right") - 1, start, stop - 1)
        indices, counts = np.unique(drawn, return_counts=True)
        return {self.words[index]: times for index, times in zip(indices.tolist(), counts.tolist())}

    def _span(self, prefix: str) -> tuple[int, int]:
        start = bisect.bisect_left(self.words, prefix)
        return start, bisect.bisect_left(self.words, prefix + _PAST_ALL, start)


def _respelled(counts: Mapping[str, float], letters: Collection[str]) -> dict[str, float]:
    joined = "\n".join(counts)
    known = {letter for letter in letters if is_letter(letter)}
    for missing in set(joined) - known - {"\n"}:
        parts = _SPELLED_OUT.get(missing, unicodedata.normalize("NFD", missing)[:1])
        joined = joined.replace(missing, parts if known.issuperset(parts) else "\0")
    respelled: dict[str, float] = {}
    for word, count in zip(joined.split("\n"), counts.values()):
        if word and "\0" not in word:
            respelled[word] = respelled.get(word, 0) + count
    return respelled
