"""Selecting nothing while the user looks away."""

from __future__ import annotations

import math

from ...bci2000_bridge.module import Declaration
from ...bci2000_bridge.parameters import Parameters
from ..decoding.idle import attention_evidence
from ..decoding.likelihood import ScoreDistributions
from .rule import Standing, StoppingRule


class Attention(StoppingRule):
    """Forbids a selection unless the scores show attention. About ``rate`` of idle trials pass."""

    DECLARATION = Declaration(
        (
            "Application:Decoding int IdleDetection= 0 0 0 1 "
            "// select nothing unless the scores show attention (boolean)",
            "Application:Decoding float IdleErrorRate= 0.01 0.01 0 1 "
            "// with IdleDetection: share of unattended trials that may still select a cell",
        )
    )
    keeps_evidence = False

    def __init__(self, rate: float, calibrated: ScoreDistributions | None) -> None:
        self.rate, self._calibrated = rate, calibrated

    @classmethod
    def read(cls, parameters: Parameters) -> Attention | None:
        rate = parameters.number("IdleErrorRate", 1e-9, 1)
        is_on = parameters.flag("IdleDetection")
        return cls(rate, ScoreDistributions.read(parameters)) if is_on else None

    def allows(self, standing: Standing) -> bool:
        if self._calibrated is None:
            return True
        odds = attention_evidence(standing.lit, standing.scores, standing.prior, self._calibrated)
        return odds >= -math.log(self.rate)
