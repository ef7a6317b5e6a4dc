"""Which scores are reported, and when: BCI2000's rules for averaging over a code's epochs."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...bci2000_bridge.arrays import Floats
from ...bci2000_bridge.errors import ParameterError
from ...bci2000_bridge.module import Declaration
from ...bci2000_bridge.parameters import Parameters

DECLARATION = Declaration(
    (
        "Filtering:P3TemporalFilter int EpochsToAverage= 1 1 1 % "
        "// number of a code's epochs that are averaged into one result",
        "Filtering:P3TemporalFilter int SingleEpochMode= 0 0 0 1 "
        "// report every epoch, divided by EpochsToAverage (boolean)",
    )
)


@dataclass(frozen=True)
class Averaging:
    """A code's first ``epochs`` are averaged, and its count starts again after ``period``."""

    epochs: int
    period: int
    single: bool

    @classmethod
    def read(cls, parameters: Parameters) -> Averaging:
        """The rule that the parameters ask for. Parameters that are absent ask for no average."""
        epochs = parameters.integer("EpochsToAverage", 1) if "EpochsToAverage" in parameters else 1
        period = epochs
        if "NumberOfSequences" in parameters:
            period = parameters.integer("NumberOfSequences", 1)
        single = "SingleEpochMode" in parameters and parameters.flag("SingleEpochMode")
        if period < epochs:
            raise ParameterError(
                f"EpochsToAverage: is {epochs}, more than NumberOfSequences, {period}. "
                "Make them equal."
            )
        return cls(epochs, period, single)


class Averager:
    """Applies an :class:`Averaging` over one run. The scores are linear, so it averages them."""

    def __init__(self, rule: Averaging) -> None:
        self._rule = rule
        self._sums: dict[int, tuple[int, int, Floats | float]] = {}

    def add(self, code: int, score: Floats, is_usable: bool = True) -> Floats | None:
        """Count an epoch's score, and return the result to report, if any.

        The 0 of an unusable epoch would pull the mean off the classifier's offset, so it is left
        out. A mean of half the epochs or fewer is itself unusable, and 0.
        """
        rule = self._rule
        if rule.single:
            return score / rule.epochs
        count, usable, earlier = self._sums.pop(code, (0, 0, 0.0))
        count, usable, total = count + 1, usable + is_usable, earlier + score
        if count < rule.period:
            self._sums[code] = (count, usable, total)
        if count != rule.epochs:
            return None
        return total / usable if 2 * usable > count else np.zeros_like(total)
