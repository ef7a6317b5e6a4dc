"""Where sentences begin and end, and the words in them."""

from __future__ import annotations

import itertools
import re

from .words import is_letter

STOPS = ".?!"
# A full stop after a title or inside a number ends nothing.
_END = re.compile(r"[?!\n\r]|(?<!\bmr)(?<!\bms)(?<!\bdr)(?<!\bmrs)(?:(?<!\d)\.|\.(?!\d))")
_WRAP = re.compile(r"(?<=[^\n]{50})\r?\n(?=[ \t]*(\w))")


def sentences(text: str) -> list[str]:
    """Lower-case text cut at stops and line breaks. The last part is the unfinished sentence."""
    return _END.split(text)


def tokens(sentence: str) -> list[str]:
    """The words and numbers in order, without signs and quotation marks."""
    runs = itertools.groupby(sentence, lambda c: is_letter(c) + 2 * c.isdigit())
    found = ("".join(run).strip("'") for kind, run in runs if kind)
    return [token for token in found if token]


def words_in(sentence: str) -> list[str]:
    """The words in order, without numbers either."""
    spaces = {ord(character): " " for character in set(sentence) if not is_letter(character)}
    words = (word.strip("'") for word in sentence.translate(spaces).split())
    return [word for word in words if word]


def unwrapped(text: str) -> str:
    """Running text without the line breaks that only keep a paragraph within its margins."""
    return _WRAP.sub(lambda match: " " if match[1].islower() else match[0], text)
