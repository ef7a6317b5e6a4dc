"""Waiting, for hours if need be, for the user to attend to one of a few places."""

from __future__ import annotations

import math
from collections import deque
from typing import Sequence

import numpy as np

from ..quality import lower_median
from .evidence import Result
from .likelihood import ScoreDistributions

_USUAL_SEPARATION = 1.5  # of a model that does not say
_LEAST_SEPARATION, _MOST_SEPARATION = 0.6, 2.4
_TRUST = 0.8  # share of the calibration's separation that is expected of another day
_LAPSES = 0.05  # share of the attended place's flashes that go unnoticed
_MEMORY = 120  # scores from which their spread is taken


class Vigil:
    """Each round flashes every place once, in an order that is drawn evenly.

    A round multiplies a place's odds by its share of the round's exponentiated scores, times the
    number of places. While the user attends to none, the order is independent of the EEG, so that
    factor has a mean of exactly 1: whatever the noise, and however one score hangs on the last.
    The odds never fall below 1 (Page's CUSUM), so a place then reaches ``odds`` by chance once in
    that many rounds at most, on average.
    """

    def __init__(
        self,
        places: int,
        watched: Sequence[int],
        odds: float,
        calibrated: ScoreDistributions | None,
    ) -> None:
        self._places, self._needed = places, math.log(odds)
        self.log_odds = dict.fromkeys(watched, 0.0)
        separation = _TRUST * calibrated.separation if calibrated else _USUAL_SEPARATION
        self._separation = min(max(separation, _LEAST_SEPARATION), _MOST_SEPARATION)
        self._recent: deque[float] = deque(maxlen=_MEMORY)
        self._round: dict[int, float] = {}
        self._sequence = self._count = 0

    @property
    def answer(self) -> int | None:
        """The place that has reached the odds, if any has."""
        return next((place for place, own in self.log_odds.items() if own >= self._needed), None)

    def add(self, result: Result) -> None:
        """Count the result of one place's flash."""
        if result.sequence != self._sequence:
            self.end_round()
        self._sequence, self._count = result.sequence, self._count + 1
        if result.score and not result.rejected and result.flash.cells:
            self._round[result.flash.cells[0]] = result.score
        if self._count == self._places:
            self.end_round()

    def end_round(self) -> None:
        """Weigh the usable scores since the last round ended."""
        scores, self._round, self._count = self._round, {}, 0
        if len(scores) < 2 or self.answer is not None:
            return
        self._recent.extend(scores.values())
        recent = np.array(self._recent)
        spread = 1.4826 * lower_median(np.abs(recent - np.median(recent)))
        top = max(scores.values())
        slope = self._separation / max(spread, 1e-9 * np.ptp(recent), 1e-300)
        weights = {place: math.exp(slope * (score - top)) for place, score in scores.items()}
        mean = sum(weights.values()) / len(weights)
        for place in self.log_odds.keys() & weights.keys():
            factor = _LAPSES + (1 - _LAPSES) * weights[place] / mean
            self.log_odds[place] = max(self.log_odds[place] + math.log(factor), 0.0)
