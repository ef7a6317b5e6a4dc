"""Typed text, made to look like the text from which a model has learnt."""

from __future__ import annotations

import re

_CONTEXT = 120  # characters; the time for an answer grows with them
_LONGEST_WORD = 30

# Model-written. They tell the model to expect short, everyday speech.
_EXAMPLES = (
    "Things that people say to each other every day:\n"
    "Could you open the window a little?\n"
    "I had a really good time yesterday.\n"
    "What are we having for dinner?\n"
    "Thanks, that is much better.\n"
    "My sister is coming over on Friday.\n"
    "I don't think I want to go out today.\n"
)
_NEGATED = "do|does|did|is|are|was|were|has|have|had|ca|wo|could|would|should"
_APOSTROPHES = re.compile(
    rf"\b((?:{_NEGATED})n(?=t\b)|i(?=m\b|ve\b)|(?:you|they)(?=re\b|ve\b|ll\b)"
    r"|(?:that|what|there|he|she)(?=s\b))"
)
_NAMES = re.compile(
    r"\b(i|(?:mon|tues|wednes|thurs|fri|satur|sun)day|january|february|april|june|july|august"
    r"|september|october|november|december)\b"
)
_SENTENCE_START = re.compile(r"(?:^|[.?!]\s|\n)\s*\w")


def preamble(language: str) -> str:
    """What the model reads before the typed text."""
    return _EXAMPLES if language == "en" else "\n"


def recent(text: str) -> str:
    """As much of the text's end as the model is given, from the start of a word."""
    if len(text) <= _CONTEXT:
        return text
    return text[-_CONTEXT:].split(" ", 1)[-1] or text[-_CONTEXT:]


def split(text: str, language: str) -> tuple[str, str]:
    """The finished words as they would be printed, and the rest as it was typed.

    The rest begins with the space before it, as tokens do.
    """
    start = max(text.rfind(" "), text.rfind("\n") + 1, len(text) - _LONGEST_WORD, 0)
    finished = text[:start]
    if language == "en":
        finished = _NAMES.sub(lambda name: name[0].title(), _APOSTROPHES.sub(r"\1'", finished))
    return _SENTENCE_START.sub(lambda first: first[0].upper(), finished), text[start:]
