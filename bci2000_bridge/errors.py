"""The errors that bad input raises. Each message names the cause and, where known, the remedy."""

from __future__ import annotations

import difflib
from typing import Iterable


class P300KitError(Exception):
    """Input or settings that cannot be used. Anything else that escapes is a bug."""


class FileError(P300KitError):
    """A file that cannot be read or written. The message starts with its path."""


class ParameterError(P300KitError):
    """A parameter that is missing or has an unusable value. The message starts with its name."""


class ExpressionError(P300KitError):
    """An arithmetic expression or quantity that cannot be parsed."""


def excerpt(text: str, limit: int = 60) -> str:
    """Quote a piece of the user's input for a message, shortened and without control codes."""
    return repr(text if len(text) <= limit else text[:limit] + "...")


def suggestion(given: str, known: Iterable[str]) -> str:
    """Return `` (did you mean X?)`` for the closest known name, or nothing."""
    by_lower = {name.lower(): name for name in known}
    close = difflib.get_close_matches(given.lower(), by_lower, n=1)
    return f" (did you mean {by_lower[close[0]]}?)" if close else ""
