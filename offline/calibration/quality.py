"""Which channels are dead or noisy."""

from __future__ import annotations

from typing import NamedTuple, Sequence

import numpy as np

from ...bci2000_bridge.arrays import Floats
from ..recordings.dataset import Dataset

_STRETCHES = 60  # spread evenly over the flashes
_STRETCH_SECONDS = 0.8
_BAD_SHARE = 0.2
NOISY, VERY_NOISY = 4.0, 10.0  # times the median channel's RMS


class ChannelQuality(NamedTuple):
    """``rms`` is the median stretch's, detrended, in microvolts; ``ratio`` is to other channels'.

    ``fault`` is empty, ``not numbers``, ``flat`` or ``noisy``.
    """

    label: str
    rms: float
    ratio: float
    fault: str


def channel_quality(dataset: Dataset, channels: Sequence[int]) -> list[ChannelQuality]:
    """Judge these channels on stretches of signal from all runs. The labels play no part."""
    length = max(round(_STRETCH_SECONDS * dataset.sampling_rate), 3)
    stride = max(len(dataset.labels) // _STRETCHES, 1)
    shapes = np.linalg.qr(np.vander(np.linspace(-1, 1, length), 2))[0]
    sizes = []
    with np.errstate(invalid="ignore", over="ignore"):
        for run in dataset.runs:
            columns = dataset.columns(run, channels)
            onsets = run.onsets
            for onset in onsets[onsets + length <= run.recording.samples][::stride].tolist():
                signal = run.recording.signal(onset, onset + length, columns)
                signal = signal - signal[:, :1]
                sizes.append(np.sqrt(np.mean((signal - signal @ shapes @ shapes.T) ** 2, axis=1)))
    table = np.array(sizes or [np.ones(len(channels))])
    finite = np.isfinite(table)
    rms = np.array([middle(own[kept]) for own, kept in zip(table.T, finite.T)])
    usual = middle(rms[rms > 0]) or 1.0
    broken = (~finite).mean(axis=0) > _BAD_SHARE
    flat = (table <= 1e-3 * usual).mean(axis=0) > _BAD_SHARE
    faults = np.select([broken, flat, rms > NOISY * usual], ["not numbers", "flat", "noisy"], "")
    return [
        ChannelQuality(dataset.channels[channel], float(size), float(size / usual), str(fault))
        for channel, size, fault in zip(channels, rms, faults)
    ]


def middle(values: Floats) -> float:
    """The median, or 0 of nothing."""
    return float(np.median(values)) if len(values) else 0.0
