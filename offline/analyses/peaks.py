"""The amplitude and latency of the targets' peaks (Frye et al. 2011, section 3)."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Sequence

import numpy as np

from ...bci2000_bridge.errors import P300KitError, excerpt
from ..progress import Progress, silent
from ..recordings.channel_lists import names
from ..recordings.dataset import Runs, labelled
from . import drawing
from .contrast import Contrast
from .epochs import VIEWING, Epochs, check_range
from .results import Analysis, Table, inputs_of, map_table, milliseconds
from .significance import LEVEL, false_discovery_rates

if TYPE_CHECKING:
    from matplotlib.figure import Figure

WINDOWS = (("positive", 0.125, 0.35), ("negative", 0.3, 0.6))
_SIGNS = {"positive": 1, "negative": -1}
_HEADINGS = (
    *("channel", "peak", "from_ms", "to_ms", "amplitude_uv", "latency_ms"),
    *("non_target_uv", "at_edge", "q", "significant"),
)


def check_windows(windows: Sequence[tuple[str, float, float]]) -> None:
    """Refuse windows in which no peak can be sought."""
    if not windows:
        raise P300KitError("No window was given in which to find a peak.")
    for polarity, start, end in windows:
        if polarity not in _SIGNS:
            raise P300KitError(f"A peak is positive or negative, not {excerpt(str(polarity))}.")
        check_range("peak's window", start * 1000, end * 1000, 5000, "ms")


def response_peaks(
    runs: Runs,
    windows: Sequence[tuple[str, float, float]] = WINDOWS,
    *,
    channels: Sequence[str] = (),
    reference: Sequence[str] = (),
    progress: Progress = silent,
) -> Analysis:
    """The extreme of each channel's mean target response in each window.

    Args:
        runs: labelled runs: files, folders or wildcards, or a ``Dataset``.
        windows: each is ``positive`` or ``negative``, and its start and end in seconds from the
            onset.
        channels: names, numbers from 1, ranges, wildcards or montages; empty for the default.
        reference: channels whose mean is subtracted, or ``mastoids``; empty for none.
        progress: called with a task's name, its steps done and its steps in all.
    """
    check_windows(windows)
    recipe = replace(
        VIEWING,
        channels=names(channels),
        reference=names(reference),
        window=(0.0, max(0.8, *(end + 0.05 for _, _, end in windows))),
        feature_rate=256.0,
    )
    epochs = Epochs(labelled(runs, progress), recipe, -0.1, progress=progress, room=5)
    epochs.require_both_classes()
    contrast, times = Contrast.of(epochs), epochs.times
    epochs.release()
    (others, targets), rates = contrast.means, false_discovery_rates(contrast.p)
    rows, marks = [], []
    for index, channel in enumerate(epochs.channels):
        for polarity, start, end in windows:
            inside = np.flatnonzero((times >= start - 1e-9) & (times <= end + 1e-9))
            if not len(inside):
                raise P300KitError(
                    f"The window from {start * 1000:g} to {end * 1000:g} ms holds no sample at "
                    f"{epochs.rate:g} Hz. Widen it."
                )
            sign = _SIGNS[polarity]
            at = int(inside[np.argmax(sign * targets[inside, index])])
            size, other, rate = (float(own[at, index]) for own in (targets, others, rates))
            stands_out = rate < LEVEL and sign * (size - other) > 0
            window = (polarity, milliseconds(start), milliseconds(end))
            peak = (size, milliseconds(times[at]), other, at in inside[[0, -1]].tolist())
            rows.append((channel, *window, *peak, rate, stands_out))
            marks.append((index, times[at] * 1000, size, "^" if sign > 0 else "v", stands_out))

    def draw() -> Figure:
        curves = drawing.class_curves(contrast.means, contrast.errors)
        figure, axes = drawing.waveforms(times, epochs.channels, curves)
        for index, time, size, marker, is_filled in marks:
            axes[index].plot(time, size, marker, color="k", mfc="k" if is_filled else "w", ms=5)
        drawing.caption(figure, f"{drawing.TIME}; a filled mark is a significant peak")
        return figure

    table = Table("Peaks of the mean target response", _HEADINGS, rows)
    clear = [row for row in table.records() if row["significant"]]
    finding = "No peak differs from the non-targets' response by more than chance."
    if clear:
        finding = (
            "The largest peak that differs from the non-targets' response is {amplitude_uv:.1f} µV "
            "in channel {channel}, {latency_ms:.0f} ms after the flash."
        ).format(**max(clear, key=lambda row: abs(row["amplitude_uv"])))
    means = {"target_uv": targets, "non_target_uv": others}
    return Analysis(
        "frye",
        "Peak amplitude and latency (Frye et al.)",
        bool(clear),
        finding,
        tuple(epochs.notes),
        {"peaks": table, "waveforms": map_table("Mean responses", epochs, means)},
        {"peaks": draw},
        inputs_of(epochs),
    )
