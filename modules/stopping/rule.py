"""The contract of a stopping rule, and what one may read."""

from __future__ import annotations

from functools import cached_property
from typing import Callable

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats
from ...bci2000_bridge.module import Declaration
from ...bci2000_bridge.parameters import Parameters
from ..decoding.evidence import Evidence, cell_totals


class Standing:
    """Where a trial stands. A choice is a cell, or at the first of two levels a region.

    Only the engine makes one.

    Args:
        evidence: the selection's results.
        first: the number of this trial's first sequence.
        members: choices x cells, 1 where a choice holds a cell.

    Attributes:
        confidence: for each choice, the probability that it is the one wanted.
        sums: for each choice, the sum of its flashes' scores, each less the mean of all.
        lit: usable flashes x cells, the cells that each lit.
        scores: for each usable flash.
        prior: for each cell, its probability before this trial's first flash.
    """

    def __init__(
        self,
        evidence: Evidence,
        first: int,
        members: Floats,
        prior: Floats,
        confidence: Callable[[], Floats],
    ) -> None:
        self.prior = prior
        self._evidence, self._first, self._members = evidence, first, members
        self._confidence = confidence

    @cached_property
    def confidence(self) -> Floats:
        return self._confidence()

    @cached_property
    def sums(self) -> Floats:
        sums: Floats = self._members @ cell_totals(*self._flashes) / self._members.sum(axis=1)
        return sums

    @property
    def lit(self) -> Booleans:
        return self._flashes[0]

    @property
    def scores(self) -> Floats:
        return self._flashes[1]

    @property
    def lead(self) -> float:
        """By how much the highest of ``sums`` exceeds the next."""
        return float(np.diff(np.sort(self.sums)[-2:])[0]) if len(self.sums) > 1 else np.inf

    @cached_property
    def _flashes(self) -> tuple[Booleans, Floats]:
        return self._evidence.since(self._first)


class StoppingRule:
    """Says when the flashes may end, or forbids a selection. A subclass writes either method.

    A trial ends early once any rule ``stops`` it and all ``allow`` it. With a rule that writes
    ``stops``, a trial lasts at most MaxSequences, and otherwise NumberOfSequences.

    Attributes:
        needs_probabilities: whether it reads ``confidence``, which needs a model's score
            distributions and SingleEpochMode. Such a rule rests during a calibration.
        keeps_evidence: whether AccumulateEvidence may keep the scores of a trial that it forbids.
    """

    DECLARATION = Declaration()
    needs_probabilities = True
    keeps_evidence = True

    @classmethod
    def read(cls, parameters: Parameters) -> StoppingRule | None:
        """The rule that the parameters ask for, or None if it is off. Only the catalogue asks.

        Args:
            parameters: all of the running modules'.
        """
        raise NotImplementedError

    def stops(self, standing: Standing) -> bool:
        """Whether the flashes may end now. It is asked after every score.

        Args:
            standing: the trial so far.
        """
        return False

    def allows(self, standing: Standing) -> bool:
        """Whether the best choice may be selected.

        Args:
            standing: the trial so far, with at least one usable flash.
        """
        return True

    @property
    def name(self) -> str:
        """What an error message calls it: the parameter that turns it on."""
        lines = self.DECLARATION.parameters
        return next(iter(Parameters(lines))) if lines else type(self).__name__
