"""Where copy spelling begins. As in P3Speller, TextResult counts as typed already."""

from __future__ import annotations

import logging

from ...bci2000_bridge.errors import excerpt
from ..language.words import lowered
from .settings import SpellerSettings

log = logging.getLogger(__name__)


def head_start(settings: SpellerSettings, text: str, written_back: str | None) -> str:
    """The part of TextResult, ``text``, that a copy-spelling run begins with.

    ``written_back`` is what free spelling last left there, which nobody meant for this run.
    """
    goal = settings.goal
    if goal is None or not text:
        return ""
    fits = len(text) < len(goal) and lowered(goal).startswith(lowered(text))
    if fits:
        log.info("TextResult counts as typed, so copying begins at character %d.", len(text) + 1)
        return text
    if text == written_back:
        return ""
    is_used = len(text) < len(goal)
    log.warning(
        "TextResult is %s, which is not the beginning of TextToSpell. %s Empty it, unless that is "
        "intended.",
        excerpt(text),
        "As in P3Speller, it counts as typed." if is_used else "It is too long, and is ignored.",
    )
    return text * is_used
