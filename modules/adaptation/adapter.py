"""Adaptation within one run: scoring each epoch, and learning a little in every block.

There is no thread and no clock. Each block takes a fixed allowance of steps, so no block waits
for a refit, and a replay switches to new weights in the same block as the run did.
"""

from __future__ import annotations

import hashlib
import logging
import math
from collections import deque
from typing import Collection, Sequence

import numpy as np

from ...bci2000_bridge.arrays import Floats
from ...bci2000_bridge.channels import are_named
from ...bci2000_bridge.errors import ParameterError
from ...bci2000_bridge.parameters import Parameters
from ...bci2000_bridge.states import States
from ..decoding.likelihood import ScoreDistributions
from ..learning import (
    CHANGED_BEFORE_A_RUN,
    Response,
    Series,
    Steps,
    UsualBins,
    candidates,
    cell_evidence,
    cost,
    finish,
    log_mean_exp,
)
from ..processing.chain import Chain
from ..processing.model_format import classifier_digest
from ..processing.onsets import EpochOnset
from ..processing.scoring import are_flat
from ..quality import SignalWatch, are_outlying, typical_levels, unless_responses
from .follower import Follower
from .learner import Learner, Lesson, Scoring
from .memory import Memory
from .repair import Repair
from .scale import Scale, Translator
from .seeker import FOUND, Seeker
from .settings import MEMORY
from .trials import Trial, Trials

log = logging.getLogger(__name__)

_ALLOWANCE = 0.1  # of a block's duration, as the steps reckon it
_FEWEST_FLASHES, _FEWEST_BINS = 8, 6
_WORST_CHANNEL = 6.0**2  # times its typical variance, beyond which an epoch is an artefact
_MOST_WAITING = 3  # selections; if they come faster than they are learnt, the oldest is skipped


def check_adaptable(chain: Chain, parameters: Parameters, states: Collection[str]) -> None:
    """Refuse a set-up in which adaptation cannot work."""
    if chain.scorer.length < _FEWEST_BINS * max(parameters.sampling_rate / 32, 1):
        raise ParameterError("Adaptation: needs an EpochLength of 200ms or more.")
    try:
        Trials(parameters, states)
    except ParameterError:
        raise ParameterError(
            "Adaptation: needs to know which cells each flash lights, and the application has "
            "neither a usable TargetDefinitions nor Stimuli. Set Adaptation to 0."
        ) from None


class Adapter:
    """For each block: ``see``, then ``score`` for each epoch that it ends, then ``work``.

    ``left_over`` is the AdaptedState of an interrupted run. ``is_resumed`` says that it is in use.
    """

    learner: Learner

    def __init__(
        self,
        chain: Chain,
        parameters: Parameters,
        states: Collection[str],
        watch: SignalWatch,
        left_over: str = "",
    ) -> None:
        self._chain, self._rate = chain, parameters.sampling_rate
        self._trials, self.repair = Trials(parameters, states), Repair(watch)
        self._bins = UsualBins.of(self._rate, chain.scorer.length)
        self._allowance = _ALLOWANCE * parameters.block_duration
        self._credit, self._said_gain = 0.0, 1.0
        self._waiting: deque[Trial] = deque(maxlen=_MOST_WAITING)
        self._task: Steps[None] | None = None
        self._revisions: deque[tuple[int, int]] = deque()
        self._has_regained = self._is_unknown = self.has_learnt = False
        self._owner = _owner(parameters, chain.labels)
        nominal = ScoreDistributions.read(parameters)
        memory = Memory.decode(left_over) if left_over else None
        self.is_resumed = self._fits(memory)
        self._begin(memory if self.is_resumed else self._recall(parameters), nominal)
        self._checkpoints: deque[str] = deque(maxlen=1)
        self._translate = Translator(nominal, self.learner.scoring.scale)
        self._scoring = self.learner.scoring

    @property
    def is_seeking(self) -> bool:
        """Whether it has no response yet, or has not yet told the speller all of its revisions."""
        return isinstance(self.learner, Seeker) or bool(self._revisions)

    def see(self, states: States, onsets: Sequence[EpochOnset]) -> None:
        """Follow the flashes, and the judge of signal quality."""
        self._trials.see(states, onsets)
        before = self.repair.good
        if self.repair.update():
            self._has_regained |= bool((self.repair.good & ~before).any())
            self._say_channels()

    def score(self, window: Floats) -> tuple[float, bool]:
        """A window's score, which is 0 if it is unusable, and whether it was rejected."""
        scorer = self._chain.scorer
        with np.errstate(invalid="ignore", over="ignore"):
            repaired = self.repair(window)
            if not np.abs(repaired).max() < 1e15 or are_flat(repaired[None])[0]:
                self._trials.add(None)
                return 0.0, False
        weights, scale = self._scoring
        if scale:
            usual = math.hypot(0.67 * scale.spread, scale.distributions().other_mean)
            self.repair.follow_gain(abs(np.vdot(weights, scorer.after_onset(repaired))) / usual)
        repaired, divisor = repaired / self.repair.gain, 1.0
        if not scorer.is_stock:
            mixed = (repaired @ self._chain.mixing.T)[None]
            if scorer.rejects(mixed)[0]:
                self._trials.add(None)
                return 0.0, True
            divisor = float(scorer.divisors(mixed)[0])
        epoch = scorer.after_onset(repaired)
        raw = float(np.vdot(weights, epoch))
        rows = (self._bins.matrix @ epoch).astype(np.float32)
        self._trials.add((rows, self.learner.shifted(epoch), raw))
        return self._translate(raw, divisor), False

    def work(self, states: States) -> None:
        """Take this block's steps, and tell the speller of revised selections."""
        if trial := self._trials.complete():
            self._waiting.append(trial)
        self._credit = min(self._credit, 0.0) + self._allowance
        while self._credit > 0 and (self._task or self._waiting):
            self._task = self._task or self._learn(self._waiting.popleft())
            seconds = next(self._task, None)
            self._credit -= seconds or 0.0
            if seconds is None:
                self._task = None
        if self._chain.scorer.is_self_calibrating:
            states["SeekingResponse"] = self.is_seeking
            number, cell = self._revisions.popleft() if self._revisions else (0, -1)
            states["RevisedTrial"], states["RevisedCell"] = number & 0xFFFF, cell + 1

    def checkpoint(self) -> str:
        """The AdaptedState after the last selection that taught it something, just once."""
        return self._checkpoints.pop() if self._checkpoints else ""

    def conclude(self) -> str:
        """Learn what is left at the run's end, and return the next run's AdaptedState."""
        if self._task:
            finish(self._task)
        for trial in (*self._waiting, *iter(lambda: self._trials.complete(True), None)):
            finish(self._learn(trial))
        return self._state()

    def _state(self) -> str:
        learner = self.learner
        memory = learner.memory(self._owner)
        if self._chain.scorer.is_self_calibrating and isinstance(learner, Follower):
            # With no model to return to, the next run takes all of this for its calibration.
            weights = np.linalg.lstsq(self._bins.matrix.T, learner.attended[0].weights, rcond=1e-8)[
                0
            ]
            memory = memory._replace(evidence=FOUND, response=learner.response(), weights=weights)
        return memory.encode()

    def _fits(self, memory: Memory | None) -> bool:
        shape = (len(self._bins.times), len(self._chain.labels))
        return bool(memory and memory.owner == self._owner and memory.weights.shape == shape)

    def _recall(self, parameters: Parameters) -> Memory | None:
        text = parameters.text(MEMORY)
        memory = Memory.decode(text) if text else None
        if self._fits(memory):
            log.info("Adaptation goes on from the last run. Loading the model again resets it.")
            return memory
        if memory:
            log.info("Adaptation starts afresh: the model, channels or SubjectName have changed.")
        elif text:
            log.warning("%s is damaged or from a later version: adaptation starts afresh.", MEMORY)
        return None

    def _begin(self, memory: Memory | None, nominal: ScoreDistributions | None) -> None:
        chain, bins = self._chain, self._bins
        if not chain.scorer.is_self_calibrating:
            scale = None
            if nominal:
                centre = (nominal.target_mean + nominal.other_mean) / 2 + chain.scorer.neutral
                scale = Scale(centre, nominal.spread, max(nominal.separation, 0.05))
            known = chain.knowledge
            response = Response(np.zeros((len(bins.times), len(chain.labels))), 0.0)
            if known.response:
                response = Response(
                    bins.moved(known.response.values, known.times), known.response.worth
                )
            finish(self._follow(Scoring(chain.input_weights(), scale), response, memory))
        elif memory and memory.evidence >= FOUND:
            loaded = Scoring(bins.matrix.T @ memory.weights, memory.scale)
            finish(self._follow(loaded, memory.response, None))
        else:
            self.learner = Seeker(bins, len(chain.labels), memory)
            log.info("Self-calibration is looking for the response. The first letters may change.")

    def _follow(
        self,
        loaded: Scoring,
        response: Response,
        memory: Memory | None,
        doubt: float = CHANGED_BEFORE_A_RUN,
    ) -> Steps[None]:
        follower = Follower(self._bins, self._rate, loaded, response, memory, doubt)
        yield cost(200 * loaded.weights.size + 4e6)
        yield from follower.aligner.prepare()
        self.learner = follower

    def _learn(self, trial: Trial) -> Steps[None]:
        lesson = yield from self._lesson(trial)
        learner, good = self.learner, self.repair.good
        if lesson is None or self._is_hopeless():
            return
        self._say_gain()
        if self._has_regained:  # the noise so far holds only predictions of that channel
            learner.student.resume(learner.student.weights, learner.student.flashes / 2)
            self._has_regained = False
        yield from learner.learn(lesson, good)
        self.has_learnt |= learner.has_learnt
        self._scoring = learner.scoring
        if self._scoring.scale:
            self._translate.adopt(self._scoring.scale)
        if isinstance(learner, Seeker) and learner.has_found:
            log.warning(
                "Self-calibration has found the response, after %d selections. p300kit's speller "
                "now decides them again; with another speller they stay as they are.",
                trial.number,
            )
            revisions = list(learner.cells.items())
            yield from self._follow(learner.scoring, learner.student.response, None, 0.0)
            self._revisions.extend(revisions)
        if self.has_learnt and (lesson.is_learnt or not lesson.is_question):
            self._checkpoints.append(self._state())

    def _lesson(self, trial: Trial) -> Steps[Lesson | None]:
        """The trial without its artefacts, if enough is left to tell cells apart."""
        width = len(self.learner.shifted(np.zeros_like(self._scoring.weights)))
        usable = np.array([one is not None and len(one[1]) == width for one in trial.epochs], bool)
        if usable.sum() < _FEWEST_FLASHES:
            return None
        try:
            lit = self._trials.lit(trial)[: len(usable)][usable]
        except ParameterError as error:
            if not self._is_unknown:
                log.warning("Adaptation cannot learn, for the run %s", error)
            self._is_unknown = True
            return None
        epochs = [one for one, is_usable in zip(trial.epochs, usable) if one and is_usable]
        rows, shifted, used = map(np.array, zip(*epochs))
        yield cost(8 * rows.size + 4e6)
        variances = np.einsum("ebc,ebc->ec", rows, rows)
        levels = typical_levels(variances, np.ones(len(rows), bool))
        calm = ~unless_responses(are_outlying(variances, levels, _WORST_CHANNEL), lit)
        cells = np.flatnonzero(candidates(lit[calm]))
        if calm.sum() < _FEWEST_FLASHES or len(cells) < 2:
            return None
        series = Series(rows[calm], lit[calm][:, cells])
        evidence = log_mean_exp(cell_evidence(used[calm], series.lit), axis=-1)
        yield cost(20 * rows.size + 4e6)
        figures = (series, cells, shifted[calm], used[calm], evidence)
        return Lesson(trial.number, *figures, is_question=trial.is_question)

    def _is_hopeless(self) -> bool:
        """A model needs half of its channels. Self-calibration takes whichever hold EEG."""
        good = self.repair.good
        return not good.any() or bool(
            good.mean() < 0.5 and not self._chain.scorer.is_self_calibrating
        )

    def _say_channels(self) -> None:
        good = self.repair.good
        bad = ", ".join(label for label, is_good in zip(self._chain.labels, good) if not is_good)
        if self._is_hopeless():
            log.warning("Adaptation cannot help: most channels are bad (%s). Mend them.", bad)
        else:
            log.info("Adaptation now scores %s.", f"without {bad}" if bad else "with all channels")

    def _say_gain(self) -> None:
        gain = self.repair.gain
        if not 1 / 2 <= gain / self._said_gain <= 2:
            self._said_gain = gain
            log.info("Adaptation allows for a signal %.2g times the calibration's size.", gain)


def _owner(parameters: Parameters, labels: Sequence[str]) -> str:
    """What must be the same for one run's memory to serve the next."""
    names = [label.lower() for label in labels] if are_named(labels) else len(labels)
    facts = (classifier_digest(parameters), names, parameters.text("SubjectName", ""))
    return hashlib.sha256(ascii((facts, round(parameters.sampling_rate))).encode()).hexdigest()[:12]
