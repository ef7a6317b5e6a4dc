"""Which selections were attended, and so may be learnt from."""

from __future__ import annotations

import logging

from ..learning import MOST_DELAY
from .learner import ATTENDED, Lesson

log = logging.getLogger(__name__)

_AFTER_A_LOSS = 7.0  # log odds that it takes once the response has been missing
_MOST_PENDING = 8
_LOST_TRIALS, _LOST_FLASHES = 3, 400  # in a row without a response, before that is said


class Attendance:
    """A selection that was stopped early shows little by itself, so evidence adds up over them.

    On idle EEG a streak reaches log odds of L with a chance of exp(-L) at most.
    """

    def __init__(self) -> None:
        self._streak: list[tuple[Lesson, float]] = []
        self._is_lost, self._trials, self._flashes = False, 0, 0
        self._is_resting = False

    def admit(self, lesson: Lesson, evidence: float) -> list[Lesson]:
        """Take a selection's log odds of a response, and return those that are now certain."""
        needed = _AFTER_A_LOSS if self._is_lost or self._is_resting else ATTENDED
        earlier = [] if evidence >= needed else self._streak[-_MOST_PENDING:]
        streak = [*earlier, (lesson, evidence)]
        total = sum(own for _, own in streak)
        self._streak = streak if 0 < total < needed else []
        if total >= needed:
            self.found()
            return [one for one, own in streak if own > 0]
        if lesson.is_question:  # the speller has said that it sees no response
            self._is_resting = True
            return []
        self._trials += 1
        self._flashes += len(lesson.used)
        is_long = self._trials >= _LOST_TRIALS and self._flashes >= _LOST_FLASHES
        if is_long and not self._streak and not self._is_lost:
            self._is_lost = True
            log.warning(
                "Adaptation cannot help: it sees no clear response in the last %d selections, at "
                "any delay up to %d ms, so the letters may be wrong. If the person is attending, "
                "check that the model is theirs and that the cap and its leads sit as they did, "
                "or calibrate again.",
                *(self._trials, MOST_DELAY * 1000),
            )
        return []

    def found(self) -> None:
        """Note that the response has been seen."""
        if self._is_lost:
            log.info("Adaptation: the response is back.")
        self._streak, self._is_lost, self._trials, self._flashes = [], False, 0, 0
        self._is_resting = False
