"""Where epochs begin. One rule serves a running system and a recording."""

from __future__ import annotations

from typing import Iterable, NamedTuple, Sequence

from ...bci2000_bridge.errors import ExpressionError, ParameterError
from ...bci2000_bridge.expression import Expression

DEFAULT_ONSET = "StimulusBegin>0"


class EpochOnset(NamedTuple):
    """The sample at which a stimulus began, with its StimulusCode and StimulusType."""

    sample: int
    code: int
    type: int


class OnsetDetector:
    """An epoch begins where OnsetExpression becomes true, and takes the latest stimulus's code.

    ``names`` are the states that it follows; a missing StimulusType counts as 0.
    """

    def __init__(self, expression: str, states: Iterable[str]) -> None:
        known = set(states)
        try:
            self._expression = Expression(expression)
        except ExpressionError as error:
            raise ParameterError(f"OnsetExpression: {error}.") from None
        for name in ("StimulusCode", *self._expression.names):
            if name not in known:
                raise ParameterError(f"OnsetExpression: needs the state {name}, which is missing.")
        self._typed = "StimulusType" in known
        first = ["StimulusCode", "StimulusType"] if self._typed else ["StimulusCode"]
        self.names = tuple(dict.fromkeys([*first, *self._expression.names]))
        self._truths: dict[tuple[int, ...], bool] = {}
        self._was_true = False
        self._stimulus = (0, 0)

    def find(self, changes: Iterable[tuple[int, Sequence[int]]]) -> list[EpochOnset]:
        """Follow ``(sample, values of names)`` at each change, and return the onsets among them."""
        onsets = []
        for sample, values in changes:
            if values[0]:
                self._stimulus = (values[0], values[1] if self._typed else 0)
            is_true = self._holds(tuple(values))
            if is_true and not self._was_true and self._stimulus[0]:
                onsets.append(EpochOnset(sample, *self._stimulus))
            self._was_true = is_true
        return onsets

    def _holds(self, values: tuple[int, ...]) -> bool:
        if values not in self._truths:
            if len(self._truths) > 4096:  # an expression over a clock never repeats
                self._truths.clear()
            self._truths[values] = bool(self._expression.evaluate(dict(zip(self.names, values))))
        return self._truths[values]
