"""How regularly the flashes came, and the blocks of samples."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ...bci2000_bridge.arrays import Floats
from ..analyses import drawing
from ..recordings.photodiode import measure_light
from ..recordings.run import SpellingRun
from .case import Case
from .parts import Part, Picture, Rows

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_BLOCKS = 200_000
_CLOCK_MS = 2**16  # SourceTime wraps round at this
_LATE, _MANY_LATE = 1.5, 0.01  # times a block's duration, and the share worth a warning


def flash_gaps(run: SpellingRun) -> Floats:
    """The milliseconds from each onset to the next within a series of flashes."""
    return run.gaps() * 1000 / run.recording.sampling_rate


def block_gaps(run: SpellingRun, most: int) -> Floats:
    """The milliseconds between blocks by the computer's clock; none if that was not recorded."""
    recording = run.recording
    if "SourceTime" not in recording.states or "SampleBlockSize" not in recording.parameters:
        return np.zeros(0)
    with recording.blamed():
        size = recording.parameters.block_size
    blocks = np.arange(run.onsets[0], min(run.onsets[-1], run.onsets[0] + most * size), size)
    gaps = np.diff(recording.states_at(["SourceTime"], blocks)["SourceTime"]) % _CLOCK_MS
    return gaps.astype(float) if gaps.any() else np.zeros(0)


def regularity(case: Case) -> list[Part]:
    """The spread of both intervals, and whether blocks came late."""
    runs, most = case.dataset.runs, max(_MOST_BLOCKS // len(case.dataset.runs), 100)
    blocks = [block_gaps(run, most) for run in runs]
    series = {
        "From one flash to the next": np.concatenate([flash_gaps(run) for run in runs]),
        "From one block of samples to the next": np.concatenate(blocks),
    }
    series = {name: gaps for name, gaps in series.items() if len(gaps)}
    if not series:
        return ["No selection has more than one flash."]
    text = (
        "Flashes are timed in samples, and differ by design if ISIMaxDuration is above "
        "ISIMinDuration. "
    )
    count = sum(map(len, blocks))
    if count:
        late = sum(
            int((gaps > _LATE * 1000 * run.recording.parameters.block_duration + 1).sum())
            for run, gaps in zip(runs, blocks)
            if len(gaps)
        )
        text += f"By the computer's clock, {late} of {count} blocks came over half a block late."
        text += " Only each run's first blocks are counted." * (max(map(len, blocks)) >= most - 1)
        if late > _MANY_LATE * count:
            text += " That blurs the response. Close other programs, or raise SampleBlockSize."
    else:
        text += "The runs hold no clock (SourceTime), so late blocks cannot be seen."

    def draw() -> Figure:
        figure, every = drawing.panels(1, len(series), 2.0)
        for axes, (name, gaps) in zip(every, series.items()):
            low, high = gaps.min() - 0.1 * np.median(gaps) - 1, gaps.max() + 0.1 * np.median(gaps)
            counts, edges = np.histogram(gaps, 61, (low, high + 1))
            axes.stairs(counts / len(gaps) * 100, edges, color=drawing.OTHER, fill=True)
            seen = (edges[1:] + edges[:-1])[counts > 0] / 2
            axes.plot(seen, 0 * seen, "|", color=drawing.OTHER, clip_on=False)
            axes.set(title=name, xlabel="ms", ylabel="%")
        return figure

    rows = [
        (name, *(f"{value:.1f}" for value in (np.median(own), own.min(), own.max(), own.std())))
        for name, own in series.items()
    ]
    lights = [(run, measure_light(run.recording, run.onset_expression)) for run in runs]
    seen = [
        " ".join([f"{run.recording.path.name}:", light.summary(), *light.faults()])
        for run, light in lights
        if light
    ]
    return [
        text + " A delay in the screen itself shows only with a light sensor." * (not seen),
        *seen,
        Picture.of(draw, "Histograms of the intervals, which the table below sums up."),
        Rows(("Interval, in ms", "Usual", "Shortest", "Longest", "Standard deviation"), rows),
    ]
