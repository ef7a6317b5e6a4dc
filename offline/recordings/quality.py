"""Which channels are dead or noisy."""

from __future__ import annotations

from typing import NamedTuple, Sequence

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats
from ...bci2000_bridge.errors import FileError
from .dataset import Dataset
from .run import SpellingRun

_STRETCHES, _STRETCHES_A_RUN = 60, 7  # at least, spread evenly over the flashes
_STRETCH_SECONDS = 0.8
_BAD_SHARE, _BAD_SHARE_OF_A_RUN = 0.2, 0.5
NOISY, VERY_NOISY = 4.0, 10.0  # times the median channel's RMS


class ChannelQuality(NamedTuple):
    """``rms`` is the median stretch's, detrended, in microvolts; ``ratio`` is to other channels'.

    Both are from the run in which the ratio is highest.
    ``fault`` is empty, ``not numbers``, ``flat`` or ``noisy``.
    """

    label: str
    rms: float
    ratio: float
    fault: str


def channel_quality(dataset: Dataset, channels: Sequence[int]) -> list[ChannelQuality]:
    """Judge these channels on stretches of signal from all runs. The labels play no part."""
    stride = len(dataset.labels) // _STRETCHES
    tables = [_sizes(run, dataset.columns(run, channels), stride) for run in dataset.runs]
    rms = np.array([[middle(own[np.isfinite(own)]) for own in table.T] for table in tables])
    usual = np.array([middle(own[own > 0]) or 1.0 for own in rms])
    broken = [~np.isfinite(table) for table in tables]
    flat = [table <= 1e-3 * level for table, level in zip(tables, usual)]
    for run, own_broken, own_flat in zip(dataset.runs, broken, flat):
        if len(tables) > 1 and (own_broken | own_flat).all():
            raise FileError(
                f"{run.recording.path}: holds no signal: every channel needed is flat or not "
                "numbers. Leave this run out."
            )
    ratios = rms / usual[:, None]
    faults = np.select(
        [_is_common(broken), _is_common(flat), ratios.max(axis=0) > NOISY],
        ["not numbers", "flat", "noisy"],
        "",
    )
    return [
        ChannelQuality(
            dataset.channels[channel], float(rms[run, n]), float(ratios[run, n]), str(faults[n])
        )
        for n, (channel, run) in enumerate(zip(channels, ratios.argmax(axis=0)))
    ]


def list_faults(quality: Sequence[ChannelQuality]) -> str:
    """Such as ``Fz (flat), Oz (noisy)``; empty if all are fine."""
    return ", ".join(f"{one.label} ({one.fault})" for one in quality if one.fault)


def _sizes(run: SpellingRun, columns: Sequence[int], stride: int) -> Floats:
    """Stretches x channels: the RMS about a straight line."""
    length = max(round(_STRETCH_SECONDS * run.recording.sampling_rate), 3)
    onsets = run.onsets
    onsets = onsets[onsets + length <= run.recording.samples]
    if not len(onsets):
        return np.ones((1, len(columns)))
    shapes = np.linalg.qr(np.vander(np.linspace(-1, 1, length), 2))[0]
    sizes = []
    with np.errstate(invalid="ignore", over="ignore"):
        for onset in onsets[:: max(min(stride, len(onsets) // _STRETCHES_A_RUN), 1)].tolist():
            signal = run.recording.signal(onset, onset + length, columns)
            signal = signal - signal[:, :1]
            sizes.append(np.sqrt(np.mean((signal - signal @ shapes @ shapes.T) ** 2, axis=1)))
    return np.array(sizes)


def _is_common(by_run: Sequence[Booleans]) -> Booleans:
    """For each channel, whether a fault fills a good part of all stretches, or most of a run's."""
    in_a_run = np.max([own.mean(axis=0) for own in by_run], axis=0) > _BAD_SHARE_OF_A_RUN
    common: Booleans = in_a_run | (np.vstack(by_run).mean(axis=0) > _BAD_SHARE)
    return common


def middle(values: Floats) -> float:
    """The median, or 0 of nothing."""
    return float(np.median(values)) if len(values) else 0.0
