"""Standby and the alarm as the people around the user see and change them."""

from __future__ import annotations

from typing import Sequence

from ...bci2000_bridge.states import States
from ..outputs.output import Output
from .questions import CALLING, RESTING, question_of
from .watchful import WatchfulTypist


class Bedside:
    """Keeps the states Standby and Alarm, and the outputs' alarm, in step with the typist."""

    def __init__(self, typist: WatchfulTypist, outputs: Sequence[Output], can_ask: bool) -> None:
        self._typist, self._outputs, self._can_ask = typist, outputs, can_ask
        self._shown, self._is_touched = (0, 0), False

    def touch(self) -> None:
        """A click on the window wakes the speller, and stops the alarm."""
        self._is_touched = self._typist.question in (RESTING, CALLING)

    def intervenes(self, states: States) -> bool:
        """Obey a click, or an Operator script that has set a state. Say whether there was one."""
        asked = states["Standby"], states["Alarm"]
        if asked == self._shown and not self._is_touched:
            return False
        before = self._typist.question
        if self._can_ask:
            self._typist.impose(None if self._is_touched else question_of(*asked))
        self._is_touched = False
        self.show(states)
        return self._typist.question != before

    def show(self, states: States, is_over: bool = False) -> None:
        """Write the typist's question into the states. Once the run ``is_over`` there is none."""
        question = None if is_over else self._typist.question
        was_calling, self._shown = (
            self._shown == CALLING.states,
            question.states if question else (0, 0),
        )
        states["Standby"], states["Alarm"] = self._shown
        if was_calling != (question is CALLING):
            for output in self._outputs:
                output.alarm(not was_calling)
