"""The kinds of picture that the analyses and the report share. matplotlib loads on first use."""

from __future__ import annotations

import functools
import math
import unicodedata
from typing import TYPE_CHECKING, Any, Sequence, Tuple

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats
from ...modules.electrodes import positions

if TYPE_CHECKING:
    from matplotlib.figure import Figure


Curve = Tuple[str, str, Floats, Floats]

FORMATS = ("png", "svg", "pdf")
TARGET, OTHER, GREY = "#c8500a", "#1f6aa5", "#8a9099"
TIME = "ms after the flash"
_WIDTH = 9.0
_LONGEST_LABEL, _MOST_LABELS = 14, 64
_HEAD, _REACH = 1.0, 0.4  # the outline's radius, and how far from an electrode a map is coloured


def label(text: str) -> str:
    """A name from a file, as it can be drawn: short, no formula, and without unknown letters."""
    import matplotlib

    any_letter = matplotlib.rcParams["svg.fonttype"] == "none"
    text = text if len(text) <= _LONGEST_LABEL else text[: _LONGEST_LABEL - 1] + "…"
    if not any_letter and not _letters().issuperset(map(ord, text)):
        text = text.encode("ascii", "backslashreplace").decode()[: 2 * _LONGEST_LABEL]
    text = "".join("?" if unicodedata.category(one)[0] == "C" else one for one in text)
    return text.replace("$", r"\$") if matplotlib.rcParams["text.parse_math"] else text


@functools.lru_cache(maxsize=1)
def _letters() -> frozenset[int]:
    from matplotlib import font_manager

    return frozenset(font_manager.get_font(font_manager.findfont("DejaVu Sans")).get_charmap())


def panels(rows: int, columns: int, height: float, **options: Any) -> tuple[Figure, list[Any]]:
    """A figure as wide as a page, and its axes row by row."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(_WIDTH, height), layout="constrained")
    return figure, list(figure.subplots(rows, columns, squeeze=False, **options).flat)


def map_height(channels: int) -> float:
    """The inches that a row for each channel takes."""
    return 1.3 + min(channels, 8) * 0.1 + min(channels, _MOST_LABELS) * 0.115


def name_rows(axes: Any, channels: Sequence[str]) -> None:
    """Put the channels down the side, the first at the top."""
    rows = range(0, len(channels), math.ceil(len(channels) / _MOST_LABELS))
    axes.set_yticks(rows, [label(channels[row]) for row in rows], size=9 - 2 * (len(rows) > 24))
    axes.set_ylim(len(channels) - 0.5, -0.5)


def heat_map(axes: Any, values: Floats, times: Floats, channels: Sequence[str], unit: str) -> None:
    """Times x channels, red above 0 and blue below."""
    limit = float(np.abs(values).max()) or 1.0
    half = (times[-1] - times[0]) / max(len(times) - 1, 1) / 2 or 0.001
    image = axes.imshow(
        values.T,
        cmap="RdBu_r",
        vmin=-limit,
        vmax=limit,
        aspect="auto",
        interpolation="nearest",
        extent=((times[0] - half) * 1000, (times[-1] + half) * 1000, len(channels) - 0.5, -0.5),
    )
    name_rows(axes, channels)
    axes.set_xlabel(TIME)
    tall = len(channels) > 24
    axes.figure.colorbar(image, ax=axes, label=unit, pad=0.02, shrink=0.4 if tall else 1)


def class_curves(means: Floats, errors: Floats) -> list[Curve]:
    """The curves for ``waveforms`` of two classes, given with the non-targets first."""
    return [("target", TARGET, means[1], errors[1]), ("non-target", OTHER, means[0], errors[0])]


def waveforms(
    times: Floats,
    channels: Sequence[str],
    curves: Sequence[Curve],
    marked: Booleans | None = None,
) -> tuple[Figure, list[Any]]:
    """A panel for each channel, shaded where ``marked``.

    A curve is its name, its colour, its values and their standard errors, as times x channels.
    """
    columns = min(len(channels), 4 if len(channels) <= 32 else 6)
    rows, times = math.ceil(len(channels) / columns), times * 1000
    height = 0.9 + rows * (1.6 if columns < 6 else 1.1)
    figure, every = _grid(len(channels), columns, height)
    for index, (axes, channel) in enumerate(zip(every, channels)):
        axes.axhline(0, color=GREY, linewidth=0.5)
        for name, colour, means, errors in curves:
            mean = means[:, index]
            axes.plot(times, mean, color=colour, linewidth=1.3, label=name)
            low, high = mean - 1.96 * errors[:, index], mean + 1.96 * errors[:, index]
            axes.fill_between(times, low, high, color=colour, alpha=0.18, linewidth=0)
        if marked is not None:
            for first, last in stretches(marked[:, index]):
                half = (times[1] - times[0]) / 2
                axes.axvspan(times[first] - half, times[last] + half, color=GREY, alpha=0.25, lw=0)
        axes.set_title(label(channel), y=1)
        axes.tick_params(
            labelbottom=index + columns >= len(channels), labelleft=not index % columns
        )
    _same_scales(every, times[0], times[-1])
    caption(figure, TIME)
    figure.supylabel("µV", size=9, x=0.01)
    figure.legend(*every[0].get_legend_handles_labels(), loc="upper right", ncols=2)
    return figure, every


def caption(figure: Figure, text: str) -> None:
    """Set the line under the panels of ``waveforms``."""
    figure.supxlabel(text, size=9, y=0.08 / figure.get_figheight())


def _grid(count: int, columns: int, height: float) -> tuple[Figure, list[Any]]:
    """Panels at fixed places. With many, an automatic layout takes longer than all the rest."""
    from matplotlib.figure import Figure

    figure, rows = Figure(figsize=(_WIDTH, height)), math.ceil(count / columns)
    left, right, top, bottom, gap = 0.75, 0.2, 0.55, 0.55, 0.3  # inches
    tall = (height - top - bottom + gap) / rows - gap
    grid = figure.add_gridspec(
        rows,
        columns,
        left=left / _WIDTH,
        right=1 - right / _WIDTH,
        top=1 - top / height,
        bottom=bottom / height,
        wspace=0.12,
        hspace=gap / tall,
    )
    return figure, [figure.add_subplot(grid[index]) for index in range(count)]


def _same_scales(every: Sequence[Any], start: float, end: float) -> None:
    """As shared axes would have, whose cost grows with the square of their number."""
    first = every[0]
    for axes in every[1:]:
        first.update_datalim(axes.dataLim.get_points())
    first.set_xlim(start, end)
    first.autoscale(axis="y")
    limits = first.get_xlim(), first.get_ylim()
    x, y = (
        [tick for tick in axis.get_majorticklocs() if low <= tick <= high]
        for axis, (low, high) in zip((first.xaxis, first.yaxis), limits)
    )
    for axes in every:
        axes.set(xlim=limits[0], ylim=limits[1])
        for axis, ticks in ((axes.xaxis, x), (axes.yaxis, y)):
            axis.set_ticks(ticks)
            axis.set_label_coords(0, 0)  # or the ticks are measured, to place an empty label


def stretches(marked: Booleans) -> list[tuple[int, int]]:
    """The first and last index of each unbroken stretch of true values."""
    edges = np.flatnonzero(np.diff(np.r_[False, marked, False])).tolist()
    return [(first, end - 1) for first, end in zip(edges[::2], edges[1::2])]


def on_the_head(channels: Sequence[str]) -> Booleans:
    """Which channels a scalp map shows: those with 10-10 names, and none unless there are three."""
    known: Booleans = np.isfinite(positions(channels)[:, 0])
    return known & (known.sum() >= 3)


def scalp_map(axes: Any, values: Floats, channels: Sequence[str], **colours: Any) -> Any:
    """A value for each channel on a head seen from above, nose up. Returns the image.

    Between electrodes the values are interpolated, and far from all of them nothing is drawn.
    """
    from matplotlib.patches import Circle

    known = on_the_head(channels)
    places = positions(channels)[known] @ np.array([1, 1j])
    radius = max(_HEAD, float(np.abs(places).max()) + 0.05)
    across = np.linspace(-radius, radius, 96)
    apart = np.abs((across + 1j * across[:, None])[:, :, None] - places)
    centre = values[known].mean()
    weights = np.linalg.pinv(np.exp(-np.abs(places[:, None] - places))) @ (values[known] - centre)
    image = axes.imshow(
        np.where(apart.min(axis=2) < _REACH, np.exp(-apart) @ weights + centre, np.nan),
        origin="lower",
        extent=(-radius, radius, -radius, radius),
        interpolation="bilinear",
        **colours,
    )
    head = axes.add_patch(Circle((0, 0), radius, fill=False, color="#333", linewidth=1))
    image.set_clip_path(head)
    axes.plot([-0.12, 0, 0.12], np.array([0.99, 1.12, 0.99]) * radius, color="#333", linewidth=1)
    axes.plot(places.real, places.imag, "k.", markersize=2)
    if len(places) <= 10:
        for name, place in zip(np.array(channels)[known], places):
            box = {"color": "w", "alpha": 0.5, "pad": 0.3, "linewidth": 0}
            axes.text(place.real, place.imag + 0.06, label(name), size=6.5, ha="center", bbox=box)
    axes.set(xlim=(-1.05 * radius, 1.05 * radius), ylim=(-1.05 * radius, 1.15 * radius))
    axes.set_axis_off()
    return image
