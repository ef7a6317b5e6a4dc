"""The outputs that every speller has."""

from __future__ import annotations

from .output import Output


def standard_outputs() -> list[Output]:
    """The screen comes first, so that triggers and sounds follow the flip."""
    return []
