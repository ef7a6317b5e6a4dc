"""Telling a text's code page by the words that it spells."""

from __future__ import annotations

import itertools
import re
import unicodedata

from .words import is_letter, normalised

WESTERN = "cp1252"
# Each with wordfreq's languages that are written in it. The first wins a tie.
_LANGUAGES = {
    WESTERN: "en de fr es it pt nl sv da nb fi is ca",
    "cp1250": "pl cs sk hu ro sl sh",
    "cp1251": "ru uk bg mk",
    "cp1253": "el",
    "cp1254": "tr",
    "cp1255": "he",
    "cp1256": "ar fa",
    "cp1257": "lt lv",
    "iso8859-2": "pl cs sk hu",
    "koi8-u": "ru uk",
    "cp850": "de fr es it pt sv da",
    "cp852": "pl cs sk hu",
    "cp866": "ru",
    "mac-roman": "en de fr es it pt sv da",
}
_BEYOND_ASCII = re.compile(rb"(?<![A-Za-z])[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*")
_SAMPLE = 2000  # different words
_LEAST_SHARE = 0.4  # of the sample's letters, in words of one language
_LEAST_LETTERS = 4


def code_page(data: bytes) -> str | None:
    """The code page of ``data``: ``utf-8`` if most of it is that, and None if none fits."""
    sample: set[bytes] = set()
    for match in _BEYOND_ASCII.finditer(data):
        sample.add(match[0])
        if len(sample) == _SAMPLE:
            break
    if 2 * sum(word.decode(errors="ignore").encode() == word for word in sample) >= len(sample):
        return "utf-8"
    known = _known_letters(sample)
    best = max(known, key=known.__getitem__)
    if known[best] >= max(_LEAST_SHARE * sum(map(len, sample)), _LEAST_LETTERS):
        return best
    odd = sum(_is_odd(word.decode(WESTERN, "replace")) for word in sample)
    return WESTERN if 4 * odd <= len(sample) else None


def _known_letters(sample: set[bytes]) -> dict[str, int]:
    """For each code page, the letters in the words that its best language knows."""
    import wordfreq

    spelled = {
        page: {_bare(word.decode(page, "replace")) for word in sample} for page in _LANGUAGES
    }
    known = dict.fromkeys(_LANGUAGES, 0)
    for language, file in wordfreq.available_languages("small").items():
        pages = [page for page, languages in _LANGUAGES.items() if language in languages.split()]
        sought = {word for page in pages for word in spelled[page] if len(word) > 1}
        bands = wordfreq.read_cBpack(file) if sought else []
        words = sought.intersection(itertools.chain.from_iterable(bands))
        for page in pages:
            letters = sum(map(len, spelled[page] & words))
            known[page] = max(known[page], letters)
    return known


def _bare(word: str) -> str:
    """As wordfreq spells it, without the punctuation around it."""
    signs = "".join(sign for sign in word if unicodedata.category(sign)[0] in "PZ")
    return normalised(word.strip(signs)).casefold()


def _is_odd(word: str) -> bool:
    """Whether Western text would hardly hold it: a row of accents, or a symbol among letters."""
    if re.search(r"[À-ÿ]{3}|[\ufffd‚ƒ†‡ˆ‰]", word):
        return True
    inner = (sign for sign in word[1:-1] if sign not in "’–—…·´\xa0\xad")
    return any(map(str.isalpha, word)) and not all(map(is_letter, inner))
