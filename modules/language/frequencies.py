"""Word frequencies in some forty languages, from the package wordfreq.

wordfreq is by Robyn Speer (doi:10.5281/zenodo.7199437), and its data are under CC BY-SA 4.0. They
include the freely available SUBTLEX lists of Marc Brysbaert and colleagues. docs/language.md
credits the other sources.
"""

from __future__ import annotations

import functools
from typing import Mapping

from ...bci2000_bridge.errors import P300KitError, excerpt
from .orthography import as_written
from .words import is_letter

_MOST_WORDS = 80_000  # bounds the time that Set Config takes
_NO_ALPHABET = {
    "ja": "Japanese is written with thousands of signs",
    "ko": "Korean letters must be composed into syllables",
    "zh": "Chinese is written with thousands of signs",
}


def languages() -> list[str]:
    """The codes of wordfreq's languages that can be typed letter by letter."""
    import wordfreq

    return sorted(set(wordfreq.available_languages()) - set(_NO_ALPHABET))


def language_code(given: str) -> str:
    """One of :func:`languages`, given in any letter case. The error says why another is not."""
    code = given.strip().lower()
    if code in _NO_ALPHABET:
        raise P300KitError(
            f"{code} cannot be typed from a grid of letters: {_NO_ALPHABET[code]}, which takes an "
            "input method that the speller lacks."
        )
    if code not in languages():
        raise P300KitError(
            f"there are no word frequencies for {excerpt(given)}. "
            f"The languages are {', '.join(languages())}."
        )
    return code


@functools.lru_cache(maxsize=2)
def frequencies(language: str) -> Mapping[str, float]:
    """The commonest words of one of :func:`languages`, in lower case, by their share of text."""
    import wordfreq

    shares: dict[str, float] = {}
    # The language's file is named, since get_frequency_list would keep every word in memory.
    bands = wordfreq.read_cBpack(wordfreq.available_languages()[language])
    for centibels, words in enumerate(bands):
        if len(shares) >= _MOST_WORDS:
            break
        shares.update(dict.fromkeys(filter(_is_word, words), wordfreq.cB_to_freq(-centibels)))
    return as_written(shares, language)


def _is_word(token: str) -> bool:
    return token.isalpha() or all(map(is_letter, token))
