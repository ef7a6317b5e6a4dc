"""Which part of the typed text is said, and how a voice must be given it."""

from __future__ import annotations

import re
import unicodedata

from ..language.sentences import STOPS, sentences
from ..language.words import is_letter, lowered

# Characters, or about half a minute. In a matrix without a full stop the sentence never ends.
LONGEST_SENTENCE = 500
_CLOSERS = "\"')»”"


def is_quoted(sound: str) -> bool:
    """Whether a sound parameter's value is text. As in BCI2000, the first character decides."""
    return sound.startswith("'")


def quoted_text(sound: str) -> str:
    """What lies between the first and the last quote, or after the only one."""
    if not is_quoted(sound):
        return ""
    last = sound.rfind("'")
    is_closed = last > 0 and not sound[last + 1 : last + 2].isalpha()  # unlike that in 'I'm cold
    return sound[1 : last if is_closed else None].strip()


def has_words(text: str) -> bool:
    """Whether there is more than spaces and signs."""
    return any(map(str.isalnum, text))


def current_sentence(text: str) -> str:
    """The sentence being typed, or the last one if no other has begun."""
    text = text.rstrip()
    if len(text) > LONGEST_SENTENCE:
        text = text[-LONGEST_SENTENCE:].split(None, 1)[-1]
    body = text.rstrip(STOPS + _CLOSERS + " \t\r\n")
    start = len(body) - len(sentences(lowered(body))[-1])
    return re.sub(rf"\A[{_CLOSERS}]+\s", "", text[start:]).strip()


def finished_words(before: str, after: str) -> str:
    """The words that adding to ``before`` has put a space or a sign behind."""
    if len(after) <= len(before):
        return ""
    start, end = len(before), len(after)
    while start and _is_in_word(before[start - 1]):
        start -= 1
    while end > start and _is_in_word(after[end - 1]):
        end -= 1
    inside = [index for index in range(start, end) if _is_in_word(after[index])]
    words = after[inside[0] : inside[-1] + 1] if inside else ""
    return words if has_words(words) else ""


def plain(text: str) -> str:
    """Text in which a voice finds no command, and no word that it would take for initials."""
    # Control codes are commands to espeak-ng, and so is [[ to it, to Piper and to macOS.
    text = "".join(" " if unicodedata.category(c) in ("Cc", "Cs") else c for c in text)
    text = text.replace("[", "[ ").replace("]", " ]")
    return re.sub(r"\w+", lambda m: m[0].lower() if m[0].isupper() and m[0] != "I" else m[0], text)


def _is_in_word(character: str) -> bool:
    return is_letter(character) or character.isdigit()
