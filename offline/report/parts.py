"""What a section can hold. All of it is plain text and numbers, which the template escapes."""

from __future__ import annotations

import base64
from typing import NamedTuple, Sequence, Union

from ..writing.figures import Drawing, render

NEEDS_LABELS = "This needs runs with targets, from copy spelling."
_LONGEST_TEXT = 60


class Picture(NamedTuple):
    """``source`` is a data URL, and ``alt`` says in words what the picture shows."""

    source: str
    alt: str

    @classmethod
    def of(cls, draw: Drawing, alt: str) -> Picture:
        """As SVG, whose letters the browser draws, in any alphabet."""
        data = base64.b64encode(render(draw, "svg")).decode()
        return cls(f"data:image/svg+xml;base64,{data}", alt)


class Rows(NamedTuple):
    """A table, with the rows ``marked`` highlighted. One with a ``folded`` title starts closed."""

    headings: Sequence[str]
    rows: Sequence[Sequence[object]]
    marked: Sequence[int] = ()
    folded: str = ""


class Race(NamedTuple):
    """The evidence in one selection: each line's kind and SVG points, and the axis's ticks."""

    title: str
    caption: str
    lines: Sequence[tuple[str, str]]
    ticks: Sequence[tuple[float, int]]
    used: float


class Races(NamedTuple):
    """Small pictures, side by side."""

    races: Sequence[Race]


class Code(NamedTuple):
    """Text to copy."""

    code: str


Part = Union[str, Picture, Rows, Races, Code]


def short(text: str) -> str:
    """Typed text, cut to a table's width, with its spaces and line ends made visible."""
    text = text.replace(" ", "␣").replace("\n", "¶")
    return text if len(text) <= _LONGEST_TEXT else text[:_LONGEST_TEXT] + "…"


def counted(count: int, noun: str) -> str:
    """Such as ``1 sequence`` and ``2 sequences``."""
    return f"{count} {noun}{'s' * (count != 1)}"
