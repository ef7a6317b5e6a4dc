"""Cutting epochs out of a signal that arrives in blocks."""

from __future__ import annotations

from collections import deque
from typing import Iterator, Sequence

import numpy as np

from ...bci2000_bridge.arrays import Floats
from .onsets import EpochOnset


class EpochBuffer:
    """Remembers just enough signal to give each onset its window, once that is complete.

    The ring is held twice over, so a window is always one contiguous slice and is never copied.
    Samples from before the run are NaN, as is the window of an onset that is told too late.
    """

    def __init__(self, lead: int, length: int, channels: int, block: int) -> None:
        self._lead, self._length = lead, length
        self._size = -(-(lead + length + block) // block) * block
        self._ring = np.full((2 * self._size, channels), np.nan)
        self._count = 0
        self._waiting: deque[EpochOnset] = deque()

    def push(
        self, samples: Floats, onsets: Sequence[EpochOnset]
    ) -> Iterator[tuple[EpochOnset, Floats]]:
        """Add one block of samples x channels and its onsets; yield the windows that it ends."""
        for onset in onsets:
            self._waiting.append(onset._replace(sample=self._count + onset.sample))
        start, size = self._count % self._size, len(samples)
        self._ring[start : start + size] = samples
        self._ring[start + self._size : start + self._size + size] = samples
        self._count += size
        while self._waiting and self._waiting[0].sample + self._length <= self._count:
            onset = self._waiting.popleft()
            first = (onset.sample - self._lead) % self._size
            window = self._ring[first : first + self._lead + self._length]
            is_gone = onset.sample - self._lead < self._count - self._size
            yield onset, np.full_like(window, np.nan) if is_gone else window
