"""Noticing, over several trials and at no cost in flashes, that the user has stopped attending."""

from __future__ import annotations

from collections import deque
from typing import Generic, TypeVar

from ..stopping.rule import Standing
from .idle import attention_evidence
from .likelihood import ScoreDistributions

# Log odds against attention. All were chosen on calibration runs and the tuning sentences.
SUSPECTED, CERTAIN = 2.5, 7.0
_TRUST = 0.8  # share of the scores' separation that an attending user is sure to show
_SURPRISES = 0.1  # share of selections of which the language model knows nothing
_MOST_TRIALS = 16  # that can be taken back

Moment = TypeVar("Moment")


def evidence_of(standing: Standing, flashes: int, expected: ScoreDistributions) -> float:
    """The log odds of attention in the last ``flashes`` of a trial."""
    if min(flashes, len(standing.scores)) < 2:
        return 0.0
    shift = _TRUST * (expected.target_mean - expected.other_mean)
    cautious = expected._replace(target_mean=expected.other_mean + shift)
    prior = (1 - _SURPRISES) * standing.prior + _SURPRISES / len(standing.prior)
    return attention_evidence(standing.lit[-flashes:], standing.scores[-flashes:], prior, cautious)


class Absence(Generic[Moment]):
    """Page's CUSUM over trials. It keeps a moment from before each trial that may be taken back.

    ``doubt`` is the log odds that the user left before the trial under way.
    """

    def __init__(self) -> None:
        self.doubt = 0.0
        self._moments: deque[Moment] = deque(maxlen=_MOST_TRIALS)

    @property
    def departure(self) -> Moment | None:
        """The likeliest moment at which the user left, if they may have before this trial."""
        return self._moments[0] if self._moments else None

    def add(self, before: Moment, evidence: float) -> None:
        """Count a finished trial, given its log odds of attention."""
        self.doubt -= evidence
        self._moments.append(before)
        if self.doubt <= 0:
            self.settle()

    def settle(self) -> None:
        """Take every trial so far as attended."""
        self.doubt = 0.0
        self._moments.clear()
