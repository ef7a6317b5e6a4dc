"""Where epochs begin. One rule serves a running system and a recording."""

from __future__ import annotations

import math
from typing import Iterable, NamedTuple, Sequence

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats, Integers
from ...bci2000_bridge.errors import ExpressionError, ParameterError
from ...bci2000_bridge.expression import Expression
from .sensors import channel_of

DEFAULT_ONSET = "StimulusBegin>0"
_OF_THE_FLASH = {"StimulusBegin", "StimulusCode", "StimulusType", "PhaseInSequence", "Running"}
_FEWEST_PERIODS = 4  # before the flashes count as regular
_SLACK = 0.2  # of a period
_MOST_IN_A_ROW = 4  # flashes of one code; a longer hold is a pause


class EpochOnset(NamedTuple):
    """The sample at which a stimulus began, with its StimulusCode and StimulusType."""

    sample: int
    code: int
    type: int


class OnsetDetector:
    """An epoch begins where OnsetExpression becomes true, and takes the latest stimulus's code.

    Flashes with no gap between them keep an expression of StimulusBegin or StimulusCode true. Each
    new code then begins an epoch too. If they are regular, a code that lasted for two periods was
    two flashes, and the second is told late.

    ``names`` are the states that it follows; a missing StimulusType counts as 0. ``gapless`` counts
    the onsets at which the expression did not rise, which BCI2000's own processing misses.

    ``channels`` are those of ``labels`` that the expression reads, in blocks of ``block`` samples.
    If there are any, each change's values end with the expression's truth. A sensor that flickers
    then gives one onset for each stimulus, where BCI2000 would begin an epoch at every rise.
    """

    def __init__(
        self, expression: str, states: Iterable[str], labels: Sequence[str] = (), block: int = 1
    ) -> None:
        known = set(states)
        try:
            self._expression = Expression(expression, allows_signal=True)
        except ExpressionError as error:
            raise ParameterError(f"OnsetExpression: {error}.") from None
        for name in ("StimulusCode", *self._expression.names):
            if name not in known:
                raise ParameterError(f"OnsetExpression: needs the state {name}, which is missing.")
        self.channels = [channel_of(place, labels) for place in self._expression.places]
        self.block, self._is_answered = block, False
        for place in self._expression.places:
            if place.element is not None and not 1 <= place.element <= block:
                raise ParameterError(
                    f"OnsetExpression: {place} is outside the block, whose elements are 1 to "
                    f"{block}. Leave the element out to test every sample."
                )
        self._typed = "StimulusType" in known
        first = ["StimulusCode", "StimulusType"] if self._typed else ["StimulusCode"]
        self.names = tuple(dict.fromkeys([*first, *self._expression.names]))
        self._truths: dict[tuple[int, ...], bool] = {}
        self._was_true = False
        self._stimulus = (0, 0)
        # A photodiode lags, and may still be lit when the next code is set.
        self._follows_codes = set(self._expression.names) <= {"StimulusBegin", "StimulusCode"}
        self._follows_codes &= not self.channels
        self.reads_sensor = bool(self.channels or set(self._expression.names) - _OF_THE_FLASH)
        self._code = self._began = self.gapless = 0
        self._awaits_code = False
        self._shortest, self._longest, self._periods = math.inf, 0, 0

    def truths(self, states: Integers, signal: Floats) -> Booleans:
        """At each sample, given samples x ``names`` and ``channels`` x samples of whole blocks."""
        values: dict[object, object] = dict(zip(self.names, states.T))
        starts = np.arange(len(states)) // self.block * self.block
        for place, row in zip(self._expression.places, signal):
            at = slice(None) if place.element is None else starts + place.element - 1
            values[place] = np.pad(row, (0, -len(row) % self.block), "edge")[at][: len(states)]
        holds: Booleans = np.nan_to_num(self._expression.evaluate(values)) != 0
        return holds

    def with_signal(
        self, changes: Sequence[tuple[int, Sequence[int]]], signal: Floats
    ) -> list[tuple[int, Sequence[int]]]:
        """A block's changes of ``names``, joined with those that ``channels`` x samples make."""
        lengths = np.diff([*(sample for sample, _ in changes), signal.shape[1]])
        table = np.repeat(np.array([values for _, values in changes], np.int64), lengths, axis=0)
        table = np.column_stack([table, self.truths(table, signal)])
        changed = np.flatnonzero(np.r_[True, (table[1:] != table[:-1]).any(axis=1)])
        return list(zip(changed.tolist(), table[changed].tolist()))

    def find(
        self, changes: Iterable[tuple[int, Sequence[int]]], origin: int = 0
    ) -> list[EpochOnset]:
        """Follow ``(sample, values of names)`` at each change, and return the onsets among them.

        Samples count from ``origin``, a sample of the run. An onset told late may lie before it.
        """
        onsets = []
        for sample, values in changes:
            code, earlier = values[0], self._stimulus
            if code:
                self._stimulus = (code, values[1] if self._typed else 0)
            is_true, is_new = self._holds(tuple(values)), code not in (0, self._code)
            self._is_answered &= not is_new
            if is_true and not self._was_true:
                self._began, self._awaits_code = origin + sample, not code and bool(earlier[0])
                if self._stimulus[0] and not self._is_answered:
                    onsets.append(EpochOnset(sample, *self._stimulus))
                    self._is_answered = bool(self.channels)
            elif is_true and is_new and self._follows_codes and not self._awaits_code:
                hidden = self._repeats(origin + sample) if self._code else []
                onsets += [EpochOnset(at - origin, *earlier) for at in hidden]
                onsets.append(EpochOnset(sample, *self._stimulus))
                self._began, self.gapless = origin + sample, self.gapless + len(hidden) + 1
            self._was_true, self._code = is_true, code
            self._awaits_code &= not code
        return onsets

    def _repeats(self, now: int) -> list[int]:
        """Where the code that ends ``now`` began again, unseen."""
        held, period = now - self._began, (self._shortest + self._longest) / 2
        if self._periods >= _FEWEST_PERIODS and self._longest - self._shortest <= _SLACK * period:
            count = round(held / period)
            if count > _MOST_IN_A_ROW:
                return []
            if count > 1 and abs(held - count * period) <= _SLACK * period:
                return [self._began + held * n // count for n in range(1, count)]
        self._shortest, self._longest = min(self._shortest, held), max(self._longest, held)
        self._periods += 1
        return []

    def _holds(self, values: tuple[int, ...]) -> bool:
        if self.channels:
            return bool(values[-1])
        if values not in self._truths:
            if len(self._truths) > 4096:  # an expression over a clock never repeats
                self._truths.clear()
            self._truths[values] = bool(self._expression.evaluate(dict(zip(self.names, values))))
        return self._truths[values]
