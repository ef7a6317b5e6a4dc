"""What the two ways of learning share: from a loaded model, and from nothing."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import deque
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats, Integers
from ..learning import Series, Steps, UsualBins
from .memory import Memory
from .scale import Scale
from .student import Student

ATTENDED = 4.0  # log odds, 55 to 1, from which a selection is learnt from
_MOST_LESSONS, _MOST_FLASHES = 12, 1500  # that are remembered whole


@dataclass
class Lesson:
    """One selection's usable flashes.

    Attributes:
        number: of its series of flashes in the run, from 1.
        series: the features, and the candidate cells that each flash lit.
        cells: those candidates' numbers, from 0.
        shifted: flashes x alignments, the loaded model's scores.
        used: the raw scores that were sent out.
        evidence: their log odds by separation against no response.
        aligned: the same for ``shifted``, as alignments x separations.
        is_learnt: whether the student's noise holds it.
        is_question: whether it was standby's, in which no response is to be expected.
    """

    number: int
    series: Series
    cells: Integers
    shifted: Floats
    used: Floats
    evidence: Floats
    aligned: Floats | None = None
    is_learnt: bool = False
    is_question: bool = False


class Scoring(NamedTuple):
    """Weights as samples x channels, and their scores' scale if it is known."""

    weights: Floats
    scale: Scale | None


class Learner(ABC):
    """``scoring`` is what to score with now. It changes only between two steps of ``learn``."""

    scoring: Scoring
    has_learnt = False

    def __init__(self, bins: UsualBins, channels: int) -> None:
        self.bins = bins
        self.student = Student(bins, channels)
        self.lessons: deque[Lesson] = deque()

    @abstractmethod
    def learn(self, lesson: Lesson, good: Booleans) -> Steps[None]:
        """Take a selection, given the channels that are good now."""

    @abstractmethod
    def memory(self, owner: str) -> Memory:
        """What the next run is to start from."""

    def shifted(self, epoch: Floats) -> Floats:
        """The loaded model's score of samples x channels under every alignment."""
        return np.zeros(0)

    def remember(self, lesson: Lesson) -> None:
        """Keep a lesson, and let the oldest go."""
        lessons = self.lessons
        lessons.append(lesson)
        while len(lessons) > _MOST_LESSONS or (
            len(lessons) > 6 and sum(len(one.used) for one in lessons) > _MOST_FLASHES
        ):
            lessons.popleft()

    def recent(self, flashes: int = 400) -> list[Lesson]:
        """The latest lessons, oldest first, that hold about that many flashes."""
        sizes = np.cumsum([len(one.used) for one in reversed(self.lessons)])
        return list(self.lessons)[-int(np.searchsorted(sizes, flashes)) - 1 :]


def target_share(lessons: list[Lesson]) -> float:
    """The share of flashes that are expected to hold the attended cell."""
    shares = [one.series.lit.mean(axis=0).max() for one in lessons]
    return float(np.average(shares, weights=[len(one.used) for one in lessons]))
