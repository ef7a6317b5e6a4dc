"""BCI2000's MinimumEvidence."""

from __future__ import annotations

from ...bci2000_bridge.module import Declaration
from ...bci2000_bridge.parameters import Parameters
from ..processing.averaging import Averaging
from .rule import Standing, StoppingRule


class Lead(StoppingRule):
    """Forbids a choice whose sum of scores leads the next by less than ``least``."""

    DECLARATION = Declaration(
        (
            "Application:Result%20Processing float MinimumEvidence= 0 0 0 % "
            "// select nothing unless the best cell's mean score leads the next by this much",
        )
    )
    needs_probabilities = False

    def __init__(self, least: float) -> None:
        self.least = least

    @classmethod
    def read(cls, parameters: Parameters) -> Lead | None:
        # BCI2000 compares it with scores that were divided by EpochsToAverage.
        least = parameters.number("MinimumEvidence", 0) * Averaging.read(parameters).epochs
        return cls(least) if least else None

    def allows(self, standing: Standing) -> bool:
        return standing.lead >= self.least
