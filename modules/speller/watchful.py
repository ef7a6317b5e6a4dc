"""The engine for daily use: it also rests, wakes, and calls for help."""

from __future__ import annotations

import copy
import logging
import random
from typing import Iterable, NamedTuple

from ..decoding.absence import CERTAIN, SUSPECTED, Absence, evidence_of
from ..decoding.evidence import Result, are_enough
from ..decoding.tracking import ScoreTracker
from ..decoding.vigil import Vigil
from ..keyboard.board import Board, TextStore
from ..keyboard.copyist import Copyist
from ..language.prior import Prior
from ..paradigms.paradigm import Paradigm
from .questions import CALLING, CONFIRMING, RESTING, ROUNDS, Question, Rounds, places_of
from .settings import SpellerSettings
from .typist import Decision, Typist

log = logging.getLogger(__name__)

_CONFIRMING_ODDS, _CONFIRMING_SERIES = 400.0, 5
_LASTING = {"END", "SAVE", "PAUSE", "SLEEP", "KEY", "SPEAK", "PHRASE"}  # cannot be taken back
_BEFORE_LASTING = 2.0  # log odds of attention that they need


class _Moment(NamedTuple):
    board: Board
    copyist: Copyist | None
    tracker: ScoreTracker | None


class WatchfulTypist(Typist):
    """While ``question`` is set, a trial is a series of rounds over its places and selects nothing.

    ``series`` counts those that the question has had, and ``rests`` how often the user was missed.
    """

    def __init__(
        self,
        settings: SpellerSettings,
        prior: Prior,
        seed: int,
        text: str,
        store: TextStore | None,
        waits: bool = True,
    ) -> None:
        self.question: Question | None = None
        self.series = self.rests = self._scored = self._heard = 0
        self.answers: dict[int, str] = {}
        self._standby, self._evidence = settings.standby, 0.0
        self._period = max(settings.standby.interval, settings.timing.shortest_period)
        self._absence: Absence[_Moment] = Absence()
        self._seeds = random.Random(f"questions {seed}")
        super().__init__(settings, prior, seed, text, store, waits)

    @property
    def paradigm(self) -> Paradigm:
        return self._rounds if self.question else super().paradigm

    @property
    def target(self) -> int | None:
        return None if self.question else super().target

    @property
    def sequences(self) -> int:
        return ROUNDS if self.question else super().sequences

    @property
    def is_finished(self) -> bool:
        return not self.question and super().is_finished

    @property
    def sure_text(self) -> str:
        """The text as it would stand if the user turned out to have left."""
        return (self._absence.departure or self).board.text

    def add(self, result: Result) -> bool:
        if self.question:
            self._heard += 1
            self._scored += bool(result.score or result.rejected)
            self._vigil.add(result)
            return self._vigil.answer is not None
        if self._has_left:
            return True
        self._scored += bool(result.score) and self._early is None
        return super().add(result) or self._has_left

    def decide(self, results: Iterable[Result]) -> Decision | None:
        if not self.question:
            return super().decide(results)
        any(map(self.add, results))
        return self.conclude()

    def conclude(self, clicked: int | None = None, lost: int = 0) -> Decision | None:
        if self.question:
            self._hear(lost)
            return None
        has_left, is_minded = self._has_left and clicked is None, self._is_minded
        before = _Moment(self.board.copy(), copy.copy(self.copyist), copy.copy(self._tracker))
        decision = super().conclude(clicked, lost)
        if is_minded:
            self._absence.add(before, self._evidence)
        self._scored, self._evidence = 0, 0.0
        if decision and (clicked is not None or _is_lasting(decision.definition.commands)):
            self._absence.settle()
        wish, self.board.wish = self.board.wish, ""
        if has_left:
            self._rest_unasked()
        elif wish == "ALARM":
            self._ask(CONFIRMING)
        elif wish == "STANDBY":
            log.info("Standby: the speller rests, as the user asked.")
            self._ask(RESTING)
        return decision

    def impose(self, question: Question | None) -> None:
        """Do as someone beside the user says: rest, sound the alarm, or with None go on."""
        if question != self.question:
            if self.question is CALLING:
                log.warning("The alarm was stopped.")
            self._results = self._usable = self._scored = self._heard = 0
            self._evidence = 0.0
            self._absence.settle()
            self._ask(question)

    @property
    def _is_minded(self) -> bool:
        is_busy = self.is_provisional or self.board.is_resting
        return self._standby.is_on and not is_busy and self.decoding.distributions is not None

    @property
    def _has_left(self) -> bool:
        return self._absence.doubt - self._evidence >= CERTAIN

    def _weigh(self) -> None:
        expected = self._tracker.current if self._tracker else self.decoding.distributions
        if self._is_minded and expected:
            self._evidence = evidence_of(self.judge.standing(), self._scored, expected)

    def _allows(self, choice: int) -> bool:
        if not self._is_minded:
            return True
        commands = self.board.menu.cells[self.view.choices[choice][0]].commands
        most = -_BEFORE_LASTING if _is_lasting(commands) else SUSPECTED
        return self._absence.doubt - self._evidence < most

    def _hear(self, lost: int) -> None:
        """End a series of rounds, and act on its answer."""
        self._vigil.end_round()
        answer = self.answers.get(-1 if self._vigil.answer is None else self._vigil.answer)
        expected = self._heard + lost
        self.was_void = bool(expected) and not are_enough(self._scored, expected)
        self.series, self._trials, self._scored, self._heard = (
            self.series + 1,
            self._trials + 1,
            0,
            0,
        )
        if answer == "WAKE":
            log.info("Standby: the user has woken the speller.")
        elif answer == "STOP":
            log.warning("The user has stopped the alarm.")
        if answer:
            self._absence.settle()
            self._ask({"HELP": CONFIRMING, "YES": CALLING}.get(answer))
        elif self.question is CONFIRMING and self.series >= _CONFIRMING_SERIES:
            log.warning("A call for help was begun and not confirmed. Look after the user.")
            self._take_back()
            self._ask(RESTING if self._standby.is_on else None)

    def _rest_unasked(self) -> None:
        self.rests += 1
        typed = self.board.text
        self._take_back()
        log.warning(
            "Standby: the speller sees no response, and rests.%s If the user is attending, check "
            "the electrodes, and that the model is theirs and the screen is that of calibration.",
            f" It took back what ended in {typed[-20:]!r}." * (typed != self.board.text),
        )
        self._ask(RESTING)

    def _take_back(self) -> None:
        moment, typed = self._absence.departure, self.board.text
        self._absence.settle()
        if moment:
            self.board.return_to(moment.board)
            self.copyist, self._tracker = moment.copyist, moment.tracker
            self._start_afresh(typed)

    def _ask(self, question: Question | None) -> None:
        if question and self.is_waiting:  # nothing is suggested, so no neural model is waited for
            self.proceed(missed=True)
        self.question, self.series = question, 0
        if question is CALLING:
            log.warning(
                "THE USER IS CALLING FOR HELP. Click the speller's window to stop the alarm."
            )
        if question is None:
            self.restart()
            return
        cells = self.board.menu.grid.size
        self._rounds = Rounds(cells, self._seeds.getrandbits(31))
        self.view = self._rounds.view()
        offered = [own for own in question.answers if own != "HELP" or self._standby.has_alarm]
        self.answers = {place: own for place, own in zip(places_of(cells), offered) if own}
        places = len(self.view.choices)
        odds = 3600 / (places * self._period) / self._standby.false_wakes
        self._vigil = Vigil(
            places,
            list(self.answers),
            _CONFIRMING_ODDS if question is CONFIRMING else odds,
            self.decoding.distributions,
        )


def _is_lasting(commands: frozenset[str]) -> bool:
    return not _LASTING.isdisjoint(commands)
