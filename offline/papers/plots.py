"""The kinds of picture that several papers have."""

from __future__ import annotations

import math
import textwrap
from typing import TYPE_CHECKING, Any, Mapping, Sequence

import numpy as np

from ..analyses import drawing
from .cohort import Groups
from .tables import Curves

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_COLOURS = (
    *(drawing.OTHER, drawing.TARGET, "#1a7f37", "#7b3fa0", "#333333"),
    *("#d4a000", "#17a2b8", "#d1498b", "#8c564b", drawing.GREY),
)
_MARKERS = "os^Dv<>"  # as many as share no factor with the colours
_LONGEST_NAME = 48


def colour(index: int) -> str:
    """The same for a condition in every figure."""
    return _COLOURS[index % len(_COLOURS)]


def name(text: str, width: int = _LONGEST_NAME) -> str:
    """A person or condition as it can be drawn. Its end, which often sets it apart, is kept."""
    half = _LONGEST_NAME // 2
    text = text if len(text) <= _LONGEST_NAME else f"{text[: half - 1]}…{text[-half:]}"
    lines = textwrap.wrap(text, width, break_on_hyphens=False)
    drawn = "\n".join("".join(map(drawing.label, line)) for line in lines)
    return " " * drawn.startswith("_") + drawn  # a legend skips what begins so


def grid(count: int, height: float, most: int = 3, **options: Any) -> tuple[Figure, list[Any]]:
    """So many panels, in rows of that height."""
    columns = min(count, most)
    rows = math.ceil(count / columns)
    figure, every = drawing.panels(rows, columns, 0.7 + rows * height, **options)
    for axes in every[count:]:
        axes.set_visible(False)
    return figure, every[:count]


def legend(figure: Figure, lines: Mapping[str, Any]) -> None:
    """Under the panels."""
    texts = [name(text) for text in lines]
    columns = max(min(len(texts), 110 // (max(map(len, texts)) + 8)), 1)
    figure.legend(list(lines.values()), texts, loc="outside lower center", ncols=columns)


def curves(panels: Mapping[str, Curves], across: str, up: str = "") -> Figure:
    """Means over people by sequences. Without ``up``, the panels' names are their measures."""
    figure, every = grid(len(panels), 3.0)
    names = list(dict.fromkeys(text for own in panels.values() for text in own))
    lines = {}
    for axes, (title, own) in zip(every, panels.items()):
        for text, values in own.items():
            index, means = names.index(text), values.mean(axis=0)
            style = {"color": colour(index), "marker": _MARKERS[index % len(_MARKERS)], "ms": 3.5}
            (lines[text],) = axes.plot(np.arange(len(means)) + 1, means, lw=1.2, **style)
        axes.set(xlabel=across, ylabel=up or title, title=name(title, 32) if up else "")
        axes.set_ylim((0, 103) if "%" in (up or title) else (0, None))
        axes.locator_params("x", integer=True)
    legend(figure, lines)
    return figure


def people(measures: Mapping[str, Groups], boxes: bool = False) -> Figure:
    """A dot for each person in each group, with box plots or else means and each person's line."""
    names = list(next(iter(measures.values())))
    height = 1.1 + 0.42 * len(names)
    figure, every = grid(len(measures), height, sharey=True)
    for axes, (measure, groups) in zip(every, measures.items()):
        everyone = list(dict.fromkeys(who for own in groups.values() for who in own))
        shifts = dict(zip(everyone, np.linspace(-0.15, 0.15, len(everyone) + 2)[1:]))
        for who in () if boxes else everyone:
            values = [groups[text].get(who, np.nan) for text in names]
            axes.plot(values, np.arange(len(names)) + shifts[who], color="#c5cad1", lw=0.6)
        for place, own in enumerate(groups[text] for text in names):
            if own:
                _group(axes, place, list(own.values()), [shifts[who] for who in own], boxes)
        axes.set_yticks(range(len(names)), [name(text, 26) for text in names])
        axes.set(xlabel=measure, ylim=(len(names) - 0.5, -0.5))
    return figure


def _group(
    axes: Any, place: int, values: Sequence[float], shifts: Sequence[float], is_box: bool
) -> None:
    axes.plot(values, np.add(place, shifts), "o", color=colour(place), ms=4, alpha=0.75, mew=0)
    if not is_box:
        axes.vlines(np.mean(values), place - 0.3, place + 0.3, color="k")
        return
    # Drawn by hand, since matplotlib's versions disagree on how a box is turned on its side.
    low, middle, high = np.percentile(values, [25, 50, 75])
    near = [one for one in values if abs(one - (low + high) / 2) <= 2 * (high - low) + 1e-9]
    axes.barh(place, high - low, 0.6, low, fill=False, lw=0.8)
    axes.hlines([place] * 2, [min(low, *near), high], [low, max(high, *near)], color="k", lw=0.8)
    axes.vlines(middle, place - 0.3, place + 0.3, color="k", lw=2)
    axes.use_sticky_edges = False
