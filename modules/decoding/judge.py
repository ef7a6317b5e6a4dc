"""When the evidence of one selection is enough to act on."""

from __future__ import annotations

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats
from ..paradigms.paradigm import View
from ..stopping.rule import Standing
from .decoder import Decoder
from .evidence import Evidence
from .likelihood import ScoreDistributions
from .settings import DecodingSettings


class Judge:
    """Names the choice to make in a view, if the stopping rules all allow one.

    ``scores`` replaces the calibration's distributions in the likelihoods.
    """

    def __init__(
        self, settings: DecodingSettings, decoder: Decoder, scores: ScoreDistributions | None = None
    ) -> None:
        self._settings, self._decoder = settings, decoder
        ratio = None
        scores = scores or settings.distributions
        if scores and settings.needs_probabilities:
            is_paper = settings.decoder == "particle-filter"
            ratio = scores.gaussian_ratio if is_paper else scores.robust_ratio
        self.evidence = Evidence(len(decoder.prior), ratio)

    def open(self, view: View, sequence: int) -> None:
        """Turn to a view whose first sequence has this number. Earlier likelihoods still count."""
        self._first = sequence
        self._members = np.zeros((len(view.choices), len(self._decoder.prior)))
        for row, cells in zip(self._members, view.choices):
            row[list(cells)] = 1
        self._before = self.belief()

    def belief(self) -> Floats:
        """The probability of each cell."""
        return self._decoder.belief(self.evidence.log_likelihood)

    def confidence(self) -> Floats:
        """The probability that each choice is right."""
        return self._members @ self._decoder.confidence(self.evidence.log_likelihood)

    def early_choice(self) -> int | None:
        """The best choice, if a rule stops the trial now and all allow it."""
        standing = self.standing()
        stops = any(rule.stops(standing) for rule in self._settings.rules)
        return self._best(standing) if stops else None

    def final_choice(self) -> int | None:
        """The best choice, if there is one and all rules allow it."""
        return self._best(self.standing())

    def best_among(self, allowed: Booleans) -> int | None:
        """Of the ``allowed`` choices, the one with the highest sum, if there is any score."""
        standing = self.standing()
        sums = np.where(allowed, standing.sums, -np.inf)
        return int(sums.argmax()) if len(standing.scores) else None

    def may_accumulate(self) -> bool:
        """Whether the scores of a trial that selected nothing may count toward the next."""
        standing = self.standing()
        return self._settings.accumulates and all(
            rule.keeps_evidence or (len(standing.scores) and rule.allows(standing))
            for rule in self._settings.rules
        )

    def standing(self) -> Standing:
        """Where the trial stands."""
        return Standing(self.evidence, self._first, self._members, self._before, self.confidence)

    def _best(self, standing: Standing) -> int | None:
        settings = self._settings
        if not len(standing.scores) or not all(rule.allows(standing) for rule in settings.rules):
            return None
        if settings.needs_probabilities:
            return int(standing.confidence.argmax())
        return int(standing.sums.argmax()) if standing.lead else None
