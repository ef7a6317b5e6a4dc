"""When the evidence of one selection is enough to act on."""

from __future__ import annotations

import math

import numpy as np

from ...bci2000_bridge.arrays import Floats
from ..paradigms.paradigm import View
from .decoder import Decoder
from .evidence import Evidence, cell_totals
from .idle import attention_evidence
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
        """The choice that has reached StopConfidence."""
        if not self._settings.confidence or self.confidence().max() < self._settings.confidence:
            return None
        return self.final_choice()

    def final_choice(self) -> int | None:
        """The best choice, unless it has no lead or too small a one, or nothing shows attention."""
        settings = self._settings
        lit, scores = self.evidence.since(self._first)
        if not len(scores) or self.seems_idle():
            return None
        sums = np.zeros(1)
        if settings.minimum_evidence or not settings.needs_probabilities:
            sums = self._members @ cell_totals(lit, scores) / self._members.sum(axis=1)
            lead = np.diff(np.sort(sums)[-2:])[0] if len(sums) > 1 else np.inf
            if lead < settings.minimum_evidence or not lead:
                return None
        return int((self.confidence() if settings.needs_probabilities else sums).argmax())

    def seems_idle(self) -> bool:
        """Whether IdleDetection is on, and this view's scores fall short of showing attention."""
        rate, calibrated = self._settings.idle_rate, self._settings.distributions
        if not rate or calibrated is None:
            return False
        lit, scores = self.evidence.since(self._first)
        if not len(scores):
            return True
        return attention_evidence(lit, scores, self._before, calibrated) < -math.log(rate)
