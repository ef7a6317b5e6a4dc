"""Learning with a loaded model: align it, refit beside it, and fall back to it."""

from __future__ import annotations

import logging
import math

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats
from ..learning import (
    MOST_DELAY,
    Aligner,
    Alignment,
    Response,
    Steps,
    UsualBins,
    cell_belief,
    cell_evidence,
    cost,
    standardised,
)
from .attention import Attendance
from .learner import Learner, Lesson, Scoring, target_share
from .memory import Memory
from .scale import Scale, estimate_separation

log = logging.getLogger(__name__)

_USUAL_SEPARATION, _USUAL_WORTH = 1.5, 100.0  # of a model that does not say
_MOST_CALIBRATED = 250.0  # flashes' worth that the calibration's response counts as
_HALF_NOISE, _HALF_RESPONSE = 400.0, 40.0  # at which the learnt weights get half of their share
_MOST_SHARE = 0.85
_WORSE, _MEMORY = -2.0, 0.9  # standard errors; the weight that earlier selections keep
_SAID_SECONDS = 0.02  # of change in the delay that is worth a message
_ABSENT = -2.0  # log odds below which a selection was rest, or the response has moved


class Follower(Learner):
    """Scores with a blend of the ``loaded`` weights, aligned, and the student's.

    ``calibrated`` is the loaded model's response on the usual bins; it is worth 0 without one.
    ``doubt`` is the chance that the set-up has changed before the first selection. ``attended``
    holds the scoring and shares after the last attended one: what rest did to them is not kept.
    """

    def __init__(
        self,
        bins: UsualBins,
        rate: float,
        loaded: Scoring,
        calibrated: Response,
        memory: Memory | None,
        doubt: float,
    ) -> None:
        super().__init__(bins, loaded.weights.shape[1])
        self._calibrated = calibrated.capped(_MOST_CALIBRATED)
        self._expected = loaded.scale.separation if loaded.scale else _USUAL_SEPARATION
        self._said = memory.alignment if memory else Alignment()
        self.aligner = Aligner(loaded.weights, rate, self._expected, self._said, doubt)
        self._shares, scale = (1.0, 0.0), loaded.scale
        if memory:
            self._shares, scale = memory.shares, memory.scale
            self.student.response = memory.response
            self.student.resume(memory.weights, memory.flashes)
        self._lead = self._doubt = 0.0
        self._has_fallen_back, self._attendance = False, Attendance()
        self._blend(scale)
        self.attended = self.scoring, self._shares

    def shifted(self, epoch: Floats) -> Floats:
        return self.aligner.scores(epoch)

    def response(self) -> Response:
        """The calibration's and the selections' together, as they arrive now."""
        return self._moved_calibration() + self.student.response

    def memory(self, owner: str) -> Memory:
        student, (scoring, shares) = self.student, self.attended
        figures = (self.aligner.present, shares, scoring.scale, student.flashes, 0.0)
        return Memory(owner, *figures, student.response, student.weights)

    def learn(self, lesson: Lesson, good: Booleans) -> Steps[None]:
        before = self.aligner.index
        lesson.aligned = yield from self.aligner.weigh(lesson.shifted, lesson.series.lit)
        self.remember(lesson)
        self._say_alignment()
        is_new = not self.aligner.present.is_near(self.aligner.options[before])
        if is_new:
            taken = self._start_again(before)
        else:
            taken = self._attendance.admit(lesson, self._odds(lesson))
        for one in taken:
            belief = self._label(one, is_new)
            yield cost(8 * one.series.rows.size + 4e6)
            if not one.is_learnt:
                yield from self.student.add_noise(one.series)
            one.is_learnt = True
            yield from self.student.add_response(one.series, belief)
        if taken:
            yield from self.student.fit(self._moved_calibration(), good)
        yield from self._rescale()
        if taken or self.aligner.index != before:
            self.attended, self.has_learnt = (self.scoring, self._shares), True

    def _odds(self, lesson: Lesson) -> float:
        return float(self.aligner.overall(lesson.evidence))

    def _start_again(self, before: int) -> list[Lesson]:
        """Drop what was learnt under the old alignment, and return the lessons that fit the new."""
        self.student.forget_response()
        self._lead = self._doubt = 0.0
        kept = []
        for lesson in self.lessons:
            assert lesson.aligned is not None
            now, then = self.aligner.overall(lesson.aligned[[self.aligner.index, before]])
            if now > then:
                lesson.evidence = lesson.aligned[self.aligner.index]
                kept.append(lesson)
        self.lessons.clear()
        self.lessons.extend(kept)
        self._attendance.found()
        return [one for own in kept for one in self._attendance.admit(own, self._odds(own))]

    def _label(self, lesson: Lesson, is_new: bool) -> Floats:
        """The belief over its cells. Both scorers are unseen by it, so it also compares them."""
        series, loaded = lesson.series, standardised(lesson.shifted[:, self.aligner.index])
        if is_new or not self.student.weights.any():
            return cell_belief(cell_evidence(loaded, series.lit))
        learnt, share = standardised(series.scores(self.student.weights)), self._share()
        blend = standardised((1 - share) * loaded + share * learnt)
        belief = cell_belief(cell_evidence(loaded + blend, series.lit))
        labels = series.lit @ belief
        labels -= labels.mean()
        self._lead = _MEMORY * self._lead + float(labels @ (blend - loaded))
        self._doubt = _MEMORY**2 * self._doubt + float(labels @ labels * np.var(blend - loaded))
        self._consider_falling_back(self._lead / math.sqrt(self._doubt + 1e-12))
        return belief

    def _consider_falling_back(self, lead: float) -> None:
        if not self._has_fallen_back and lead < _WORSE:
            self._has_fallen_back = True
            log.warning("Adaptation: what it has learnt does worse, so it uses the loaded model.")
        elif self._has_fallen_back and lead > 0:
            self._has_fallen_back = False
            log.info("Adaptation: what it has learnt now does better, and is in use again.")

    def _share(self) -> float:
        """The learnt weights' part in the blend, which grows with what they rest on."""
        student, calibrated = self.student, self._calibrated.worth
        own, noise = student.response.worth, student.flashes
        # Either they know the response about as well and today's noise better, or they know more.
        known = own + calibrated
        as_well = noise / (noise + _HALF_NOISE) * known / (known + _HALF_RESPONSE)
        more = noise / (noise + _HALF_NOISE / 4) * own / (own + (calibrated or _USUAL_WORTH))
        return _MOST_SHARE * max(as_well * bool(calibrated), more) * bool(student.weights.any())

    def _rescale(self) -> Steps[None]:
        lessons = self.recent()
        if not lessons:
            return
        loaded = np.concatenate([one.shifted[:, self.aligner.index] for one in lessons])
        learnt = np.concatenate([one.series.scores(self.student.weights) for one in lessons])
        yield cost(sum(8 * one.series.rows.size for one in lessons))
        share = 0.0 if self._has_fallen_back else self._share()
        spreads = [Scale.of(scores, 0.0, 0.0).spread for scores in (loaded, learnt)]
        self._shares = (1 - share, share * spreads[0] / spreads[1])
        # Where the response is absent, only the latest selections call for caution.
        counted = [
            one.evidence
            for age, one in enumerate(reversed(self.lessons))
            if age < 2 or self._odds(one) > _ABSENT
        ]
        separation = estimate_separation(self._expected, counted[::-1])
        blend = self._shares[0] * loaded + self._shares[1] * learnt
        self._blend(Scale.of(blend, target_share(lessons), separation))
        yield cost(100 * self.scoring.weights.size)

    def _blend(self, scale: Scale | None) -> None:
        learnt = self.bins.matrix.T @ self.student.weights
        weights = self._shares[0] * self.aligner.weights() + self._shares[1] * learnt
        self.scoring = Scoring(weights, scale)

    def _moved_calibration(self) -> Response:
        (values, count), present = self._calibrated, self.aligner.present
        return Response(
            present.sign * self.bins.moved(values, self.bins.times, present.delay), count
        )

    def _say_alignment(self) -> None:
        present = self.aligner.present
        if present.is_near(self._said, _SAID_SECONDS):
            return
        self._said = present
        if present.is_near(Alignment(), _SAID_SECONDS):
            log.info("Adaptation: the response arrives as at calibration again.")
            return
        is_at_limit = abs(present.delay) > MOST_DELAY - _SAID_SECONDS
        log.warning(
            "Adaptation: the response %s, compared with calibration. It now allows for that.%s",
            present.describe(),
            " That is the most that it can follow: calibrate again." * is_at_limit,
        )
