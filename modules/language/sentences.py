"""Where sentences begin and end, and the words in them."""

from __future__ import annotations

import itertools
import re

from .words import is_letter

STOPS = ".?!"
# A full stop after a title or inside a number ends nothing.
_END = re.compile(r"[?!\n\r]|(?<!\bmr)(?<!\bms)(?<!\bdr)(?<!\bmrs)(?:(?<!\d)\.|\.(?!\d))")


def sentences(text: str) -> list[str]:
    """Lower-case text cut at stops and line breaks. The last part is the unfinished sentence."""
    return _END.split(text)


def tokens(sentence: str) -> list[str]:
    """The words and numbers in order, without signs and quotation marks."""
    runs = itertools.groupby(sentence, lambda c: is_letter(c) + 2 * c.isdigit())
    found = ("".join(run).strip("'") for kind, run in runs if kind)
    return [token for token in found if token]
