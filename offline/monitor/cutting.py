"""Epochs from pieces of many blocks, through the buffer that runs online."""

from __future__ import annotations

from typing import Iterator, Sequence

from ...bci2000_bridge.arrays import Floats
from ...modules.processing.epochs import EpochBuffer
from ...modules.processing.onsets import EpochOnset


def cut(
    buffer: EpochBuffer, samples: Floats, onsets: Sequence[EpochOnset], block: int
) -> Iterator[tuple[int, Floats]]:
    """Yield the onset's sample in the run, and the window, of each epoch that a piece completes.

    ``samples`` is whole blocks x channels, and ``onsets`` count from its first sample. A window
    is valid only until the next is asked for.
    """
    for start in range(0, len(samples), block):
        for onset, window in buffer.push(samples[start : start + block], () if start else onsets):
            yield onset.sample, window
