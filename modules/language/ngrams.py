"""CMU Sphinx's binary trigram file, read into arrays.

pocketsphinx gives one word's probability a call, and a speller needs those of all words at once.
The file is a trie from the predicted word back through its history, so it is turned round here.
"""

from __future__ import annotations

import math
import struct
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...bci2000_bridge.errors import FileError

Array = NDArray[Any]

_MAGIC = b"Trie Language Model\x03"  # the last byte is the order
_LOG_UNIT = math.log(1.0001)
_CODE_BITS = 16  # longer n-grams hold indices into tables of probabilities and back-off weights
_UNIGRAM = np.dtype([("probability", "<f4"), ("backoff", "<f4"), ("first", "<u4")])


class Ngrams:
    """A back-off trigram model. Words go by their index in ``words``."""

    def __init__(self, path: Path) -> None:
        try:
            self._read(path.read_bytes())
        except (OSError, ValueError, TypeError, IndexError, struct.error) as error:
            raise FileError(f"{path}: cannot be read as a trigram model ({error}).") from None

    def probabilities(self, before: int | None, last: int | None) -> Array:
        """The probability of every word after two others. None stands for an unknown word."""
        chances = self.unigrams.copy()
        levels = [] if last is None else [self._after_one(last)]
        if last is not None and before is not None:
            levels.append(self._after_two(before, last))
        for backoff, words, listed in levels:
            chances *= backoff
            chances[words] = listed
        return chances

    def probability(self, word: int, before: int | None, last: int | None) -> float:
        """One of :meth:`probabilities`, at a small part of their cost."""
        chance = float(self.unigrams[word])
        if last is None:
            return chance
        pair = self._pair(last, word)
        if pair is None:
            chance *= float(self._backoffs[last])
        else:
            chance = float(self._tables[0][self._pair_codes[pair]])
        if before is None:
            return chance
        triple = None
        if pair is not None:
            triple = _find(self._triples.indices, self._triples.indptr, before, pair)
        if triple is None:
            return chance * self._backoff(before, last)
        return float(self._tables[2][self._triples.data[triple]])

    def _pair(self, first: int, second: int) -> int | None:
        """The number of a bigram, if it is listed."""
        place = _find(self._pairs.indices, self._pairs.indptr, first, second)
        return None if place is None else int(self._pairs.data[place])

    def _backoff(self, before: int, last: int) -> float:
        pair = self._pair(before, last)
        return 1.0 if pair is None else float(self._tables[1][self._pair_backoffs[pair]])

    def _after_one(self, last: int) -> tuple[float, Array, Array]:
        """The back-off weight of a word, the words listed after it, and their probabilities."""
        span = slice(*self._pairs.indptr[last : last + 2])
        codes = self._pair_codes.take(self._pairs.data[span])
        return float(self._backoffs[last]), self._pairs.indices[span], self._tables[0].take(codes)

    def _after_two(self, before: int, last: int) -> tuple[float, Array, Array]:
        """As :meth:`_after_one`, for a history of two words."""
        start, stop = self._triples.indptr[before : before + 2]
        found = start + np.flatnonzero(self._middles[start:stop] == last)
        words = np.searchsorted(self._first_pairs, self._triples.indices[found], "right") - 1
        return self._backoff(before, last), words, self._tables[2][self._triples.data[found]]

    def _read(self, content: bytes) -> None:
        if not content.startswith(_MAGIC):
            raise ValueError("it is of another format")
        words, pairs, triples, _ = struct.unpack_from("<4I", content, len(_MAGIC))
        tables = np.frombuffer(content, "<f4", 3 << _CODE_BITS, len(_MAGIC) + 16)
        unigrams_at = len(_MAGIC) + 16 + tables.nbytes
        unigrams = np.frombuffer(content, _UNIGRAM, words + 1, unigrams_at)
        word = words.bit_length()
        pair_widths = (word, _CODE_BITS, _CODE_BITS, triples.bit_length())
        pairs_at = unigrams_at + unigrams.nbytes
        triples_at = pairs_at + _packed_size(pairs, sum(pair_widths))
        words_at = triples_at + _packed_size(triples, word + _CODE_BITS) + 4
        self.words = content[words_at:].decode().split("\0")[:-1]
        if len(self.words) != words:
            raise ValueError("it is cut short")

        self._tables = _probabilities(tables).reshape(3, -1)
        self.unigrams = _probabilities(unigrams["probability"][:-1])
        self._backoffs = _probabilities(unigrams["backoff"][:-1])
        self._first_pairs = unigrams["first"].astype(np.int32)
        pairs = int(self._first_pairs[-1])  # the header may count more than are stored
        histories, self._pair_backoffs, self._pair_codes, first_triples = _unpacked(
            content, pairs_at, pairs + 1, pair_widths
        )
        earlier, codes = _unpacked(content, triples_at, int(first_triples[-1]), (word, _CODE_BITS))
        numbers = np.arange(pairs, dtype=np.int32)
        self._pairs = _by_history(numbers, histories[:-1], self._first_pairs, words)
        self._triples = _by_history(codes, earlier, first_triples, words)
        self._middles = histories.take(self._triples.indices)


def _find(indices: Array, starts: Array, column: int, row: int) -> int | None:
    """Where a sparse matrix keeps an element, if it has it."""
    start, stop = starts[column : column + 2].tolist()
    # A key of another type would have numpy convert the whole column.
    place = start + int(indices[start:stop].searchsorted(indices.dtype.type(row)))
    return place if place < stop and indices[place] == row else None


def _probabilities(logarithms: Array) -> Array:
    with np.errstate(over="ignore", under="ignore"):
        return np.asarray(np.exp(logarithms.astype(float) * _LOG_UNIT), np.float32)


def _packed_size(count: int, bits: int) -> int:
    """In bytes, with a closing record and padding."""
    return ((count + 1) * bits + 7) // 8 + 8


def _unpacked(content: bytes, start: int, count: int, widths: tuple[int, ...]) -> list[Array]:
    """The fields, of up to 25 bits each, of records that are packed without gaps."""
    size = sum(widths)
    fields = []
    for index, width in enumerate(widths):
        field = np.empty(count, np.uint16 if width <= 16 else np.int32)
        for phase in range(8):  # every eighth record begins at the same bit of a byte
            byte, bit = divmod(phase * size + sum(widths[:index]), 8)
            part = field[phase::8]
            raw: Array = np.ndarray(part.shape, "<u4", content, start + byte, (size,))
            part[:] = (raw >> bit) & ((1 << width) - 1)
        fields.append(field)
    return fields


def _by_history(values: Array, histories: Array, firsts: Array, words: int) -> Any:
    """One level of the trie as a sparse matrix with a column for each word of history."""
    from scipy import sparse  # slow to import, and needed only once the trigram is loaded

    rows = sparse.csr_matrix((values, histories, firsts), (len(firsts) - 1, words))
    rows.check_format()
    return rows.tocsc()
