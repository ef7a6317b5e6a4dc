"""One cell at a time: in a matrix (Pan et al.), or on a ring (Fong et al. 2012)."""

from __future__ import annotations

from dataclasses import replace
from typing import Sequence

from .paradigm import Flash, Paradigm, Situation, View, numbered, ring


class Single(Paradigm):
    """Each cell once a sequence, in random order, and none twice running."""


class RingRandom(Single):
    """The same with the cells on a ring, clockwise from the left. Four make a cross."""

    def view(self) -> View:
        return replace(super().view(), places=ring(self.grid.size, 0.6))


class RingFixed(RingRandom):
    """The ring, always flashed clockwise from the left."""

    def sequence(self, situation: Situation, previous: Sequence[Flash]) -> list[Flash]:
        return numbered(self.groups)
