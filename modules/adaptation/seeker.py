"""Learning from nothing, until the response is found."""

from __future__ import annotations

import logging

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats
from ..learning import (
    Alignment,
    Response,
    Series,
    Steps,
    UsualBins,
    allowing_for_rest,
    cell_evidence,
    cost,
    discover,
    log_mean_exp,
)
from .learner import ATTENDED, Learner, Lesson, Scoring, target_share
from .memory import Memory
from .scale import Scale, estimate_separation

log = logging.getLogger(__name__)

FOUND = 9.0  # log odds: about one search in 8,000 on idle EEG reaches it
_FIRST_SEPARATION = 0.8  # expected of weights from a selection or two
_PATIENCE = 8  # selections


class Seeker(Learner):
    """Guesses the cells of its recent selections, and scores with the weights that they give.

    A guess fits idle EEG too. So ``evidence`` grows only with what the next selection's scores
    show, from weights that were fixed before it. ``cells`` holds the guesses, by lesson number.
    """

    def __init__(self, bins: UsualBins, channels: int, memory: Memory | None) -> None:
        super().__init__(bins, channels)
        self.cells: dict[int, int] = {}
        self.evidence, self._tried = 0.0, 0
        self._earlier = self.student.response
        # Until the first selection is over: a textbook P300, positive and everywhere alike.
        bump = np.exp(-(((bins.times - 0.35) / 0.08) ** 2) / 2)
        self.scoring = Scoring(np.outer(bump @ bins.matrix, np.ones(channels)) * 1e-3, None)
        if memory and memory.weights.any():
            self.evidence, self._earlier = memory.evidence, memory.response
            self.student.response = memory.response
            self.student.resume(memory.weights, memory.flashes)
            self.scoring = Scoring(bins.matrix.T @ memory.weights, memory.scale)

    @property
    def has_found(self) -> bool:
        """Whether the response is beyond doubt."""
        return self.evidence >= FOUND

    def memory(self, owner: str) -> Memory:
        student = self.student
        figures = (Alignment(), (0.0, 1.0), self.scoring.scale, student.flashes, self.evidence)
        return Memory(owner, *figures, student.response, student.weights)

    def learn(self, lesson: Lesson, good: Booleans) -> Steps[None]:
        student = self.student
        evidence = max(self.evidence + float(allowing_for_rest(log_mean_exp(lesson.evidence))), 0.0)
        if not student.weights.any():
            lesson.evidence = np.zeros_like(lesson.evidence)  # the textbook's says little
        self.remember(lesson)
        yield from student.add_noise(lesson.series)
        series = []
        for one in self.lessons:
            series.append(Series(one.series.rows[:, :, good], one.series.lit))
            yield cost(10 * one.series.rows.size)
        earlier = Response(self._earlier.values[:, good], self._earlier.worth)
        beliefs = yield from discover(series, student.noise(good), self.bins.times, earlier)
        yield from self._fit(list(zip(self.lessons, beliefs)), good)
        if evidence >= FOUND:  # selections made while the user was not yet attending drop out
            pairs = [pair for pair in zip(self.lessons, beliefs) if self._is_attended(pair[0])]
            if 0 < len(pairs) < len(beliefs):
                yield from self._fit(pairs, good)
        self.cells = {
            one.number: int(one.cells[belief.argmax()])
            for one, belief in zip(self.lessons, beliefs)
        }
        self.evidence, self._tried, self.has_learnt = evidence, self._tried + 1, True
        if self._tried == _PATIENCE and not self.has_found:
            log.warning(
                "Self-calibration has found no response in %d selections, so the letters may be "
                "wrong. Check the electrodes, and that the person counts the flashes of one "
                "letter at a time. It keeps looking; a weak response needs a calibration.",
                self._tried,
            )

    def _is_attended(self, lesson: Lesson) -> bool:
        scores = lesson.series.scores(self.student.weights)
        return bool(log_mean_exp(cell_evidence(scores, lesson.series.lit)) >= ATTENDED)

    def _fit(self, labelled: list[tuple[Lesson, Floats]], good: Booleans) -> Steps[None]:
        student = self.student
        student.response = self._earlier
        for lesson, belief in labelled:
            yield from student.add_response(lesson.series, belief)
        yield from student.fit(self._earlier.capped(0), good)
        lessons = self.recent()
        scores = np.concatenate([one.series.scores(student.weights) for one in lessons])
        yield cost(sum(8 * one.series.rows.size for one in lessons))
        separation = estimate_separation(_FIRST_SEPARATION, [one.evidence for one in self.lessons])
        scale = Scale.of(scores, target_share(lessons), separation)
        self.scoring = Scoring(self.bins.matrix.T @ student.weights, scale)
