"""A simulated user who is no perfect reader of suggestions."""

from __future__ import annotations

import random
from typing import Sequence


class Reader:
    """Overlooks each suggestion with the chance ``overlook``, and counts those that are new."""

    def __init__(self, overlook: float, seed: int) -> None:
        self._overlook, self._chance = overlook, random.Random(f"reading {seed}")
        self._before: list[str] = []
        self._new = 0

    def __call__(self, words: Sequence[str]) -> list[str]:
        """Look at the screen, and return the suggestions that go unnoticed."""
        # One that has moved to another cell must be read again.
        places = zip(words, [*self._before, *[""] * len(words)])
        self._new += sum(bool(word) and word != before for word, before in places)
        self._before = list(words)
        return [word for word in words if word and self._chance.random() < self._overlook]

    def finish(self) -> int:
        """End a run, and return how many new suggestions it showed."""
        count, self._new, self._before = self._new, 0, []
        return count
