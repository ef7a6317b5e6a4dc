"""The trigram's words as they are written, and as the cells at hand can spell them."""

from __future__ import annotations

import bisect
import re
from typing import Collection, Iterator, Sequence

import numpy as np

from .ngrams import Array

_PAST_ALL = chr(0x10FFFF)
_WRITTEN = re.compile(r"[a-z][a-z']*")
_WITHOUT_APOSTROPHE = 0.15  # share of words such as don't in which the user saves the apostrophe
# The model was made for speech, which has more of these than writing does.
_RARELY_WRITTEN = {
    **dict.fromkeys(
        ["uh", "um", "er", "erm", "ah", "eh", "mm", "hm", "hmm", "mhm", "huh", "amp"], 0.02
    ),
    **dict.fromkeys("bcdefghjklmnopqrstuvwxyz", 0.1),
    **dict.fromkeys(["yeah", "oh"], 0.25),
}
_LEAST_SUGGESTED = 0.2  # a spelling of less weight is expected a little, and never offered


class Spellings:
    """A table in alphabetical order, so that the rows under a prefix are one slice.

    Attributes:
        texts: each row's spelling. Rows may share one, as its and it's do without an apostrophe.
        words: each row's index in the model's words.
        weights: the share of that word's probability that goes to the row.
        offered: the weights of the rows that may be suggested, and 0 for the others.
    """

    def __init__(self, words: Sequence[str], characters: Collection[str]) -> None:
        typable = set(characters).issuperset
        rows = sorted(row for row in _rows(words, "'" in characters) if typable(row[0]))
        self.texts = [row[0] for row in rows]
        self.words = np.array([row[1] for row in rows], np.intp)
        self.weights = np.array([row[2] for row in rows], np.float32)
        self.offered: Array = self.weights * (self.weights >= _LEAST_SUGGESTED)

    def under(self, prefix: str) -> slice:
        """The rows that begin with ``prefix``."""
        start = bisect.bisect_left(self.texts, prefix)
        return slice(start, bisect.bisect_left(self.texts, prefix + _PAST_ALL, start))

    def of(self, text: str) -> slice:
        """The rows that are spelled ``text``."""
        return slice(bisect.bisect_left(self.texts, text), bisect.bisect_right(self.texts, text))

    def branches(self, prefix: str) -> dict[str, int]:
        """Where each next letter's rows begin among those under ``prefix``; "" ends the word."""
        rows = self.under(prefix)
        starts, row = {}, rows.start
        while row < rows.stop:
            letter = self.texts[row][len(prefix) : len(prefix) + 1]
            starts[letter] = row - rows.start
            last = prefix + letter + _PAST_ALL if letter else prefix
            row = bisect.bisect_right(self.texts, last, row, rows.stop)
        return starts


def _rows(words: Sequence[str], has_apostrophe: bool) -> Iterator[tuple[str, int, float]]:
    known = set(words)
    for index, word in enumerate(words):
        if "-" in word and word.replace("-", "") in known:  # e-mail, good-bye
            word = word.replace("-", "")
        if not _WRITTEN.fullmatch(word):  # sentence marks, and letters read aloud such as "b."
            continue
        if "'" not in word:
            yield word, index, _RARELY_WRITTEN.get(word, 1.0)
        elif has_apostrophe:
            yield word, index, 1 - _WITHOUT_APOSTROPHE
            yield word.replace("'", ""), index, _WITHOUT_APOSTROPHE
        else:
            yield word.replace("'", ""), index, 1.0
