"""What counts as a word, in any alphabet."""

from __future__ import annotations

import unicodedata
from collections import Counter


def is_letter(character: str) -> bool:
    """Letters, the marks that go on them, and the apostrophe."""
    return character == "'" or unicodedata.category(character)[0] in "LM"


def last_word(text: str) -> str:
    """The letters with which ``text`` ends: the word being typed."""
    start = len(text)
    while start and is_letter(text[start - 1]):
        start -= 1
    return text[start:]


def lowered(text: str) -> str:
    """Lower case, letter for letter: ``str.lower`` depends on neighbours, and may lengthen."""
    if text.isascii():
        return text.lower()
    return "".join(letter.lower()[0] for letter in text)


def normalised(text: str) -> str:
    """Lower case, with accents composed and apostrophes plain."""
    return lowered(unicodedata.normalize("NFC", text)).replace("\u2019", "'")


def count_words(text: str) -> Counter[str]:
    """How often each word occurs in running text."""
    text = normalised(text)
    spaces = {ord(character): " " for character in set(text) if not is_letter(character)}
    words = (word.strip("'") for word in text.translate(spaces).split())
    return Counter(word for word in words if word)


def shared_length(one: str, other: str) -> int:
    """How many characters two texts have in common at their start."""
    differing = (index for index, (a, b) in enumerate(zip(one, other)) if a != b)
    return next(differing, min(len(one), len(other)))
