"""Stopping as soon as one choice is probable enough."""

from __future__ import annotations

from ...bci2000_bridge.module import Declaration
from ...bci2000_bridge.parameters import Parameters
from .rule import Standing, StoppingRule


class Confidence(StoppingRule):
    """Ends the flashes when a choice has reached the probability ``level``."""

    DECLARATION = Declaration(
        (
            "Application:Decoding float StopConfidence= 0 0 0 1 // select as soon as a cell is "
            "this probable; 0 always flashes NumberOfSequences",
        )
    )

    def __init__(self, level: float) -> None:
        self.level = level

    @classmethod
    def read(cls, parameters: Parameters) -> Confidence | None:
        level = parameters.number("StopConfidence", 0, 1)
        return cls(level) if level else None

    def stops(self, standing: Standing) -> bool:
        return bool(standing.confidence.max() >= self.level)
