"""Epochs from a recording, in batches of bounded size, through the filters that run online."""

from __future__ import annotations

from typing import Iterator, Sequence

import numpy as np

from ...bci2000_bridge.arrays import Floats, Integers
from ...bci2000_bridge.dat import Recording
from ...modules.processing.chain import FrontEnd
from ...modules.processing.gaps import GapFinder

_BATCH_VALUES = 2**20


def windows(
    recording: Recording,
    channels: Sequence[int],
    front_end: FrontEnd,
    onsets: Integers,
    lead: int,
    length: int,
    as_online: bool = False,
) -> Iterator[Floats]:
    """Yield epochs x samples x channels for ascending ``onsets``. Beyond the file lies NaN.

    ``channels`` are the file's channels that feed ``front_end``, which must be fresh.
    ``as_online`` also applies AlignChannels, and makes lost data NaN.
    """
    inputs = front_end.inputs.tolist()
    used = list(channels) if as_online else [channels[index] for index in inputs]
    fed = slice(None) if inputs == list(range(len(used))) else inputs
    gaps = GapFinder(len(used), recording.sampling_rate)
    width, size = max(len(used), front_end.outputs), lead + length
    stretch, batch = max(_BATCH_VALUES // width, size), max(_BATCH_VALUES // (width * size), 1)
    kept = np.full((size, front_end.outputs), np.nan)
    done, end = 0, int(onsets[-1]) + length if len(onsets) else 0
    for start in range(0, end, stretch):
        stop = min(start + stretch, end)
        signal = np.full((size + stop - start, front_end.outputs), np.nan)
        signal[:size] = kept
        if start < recording.samples:
            if as_online:
                samples = recording.aligned_signal(start, stop, used).T
                filtered = front_end(samples[:, fed], gaps(samples))
            else:
                filtered = front_end(recording.signal(start, stop, used).T)
            signal[size : size + len(filtered)] = filtered
        kept = signal[-size:]
        every = np.lib.stride_tricks.sliding_window_view(signal, size, axis=0).transpose(0, 2, 1)
        ready = int(np.searchsorted(onsets, stop - length, "right"))
        for first in range(done, ready, batch):
            yield every[onsets[first : min(first + batch, ready)] - lead - start + size]
        done = ready
