"""The speller's logic with no clock: from the results of trials to text."""

from __future__ import annotations

from dataclasses import replace
from typing import Iterable, Mapping, NamedTuple

from ...bci2000_bridge.errors import ParameterError
from ..decoding.bayes import BayesDecoder
from ..decoding.decoder import Decoder
from ..decoding.evidence import Result, are_enough
from ..decoding.judge import Judge
from ..decoding.particles import ParticleFilter
from ..decoding.tracking import ScoreTracker
from ..flash_states import Note
from ..keyboard.board import Board, TextStore
from ..keyboard.copyist import Copyist
from ..keyboard.habits import Habits
from ..keyboard.layout import Cell
from ..language.catalogue import load_prior
from ..language.neural.mixture import adviser_of
from ..language.prior import Prior, UniformPrior
from ..language.word_prior import WordPrior
from ..language.words import lowered, shared_length
from ..paradigms.paradigm import Paradigm, View
from .provisional import Guesses, harmless_choices
from .settings import TypingSettings


class Decision(NamedTuple):
    """One selection.

    Attributes:
        cell: the selected cell, row by row from 0.
        target: the cell asked for; None in free spelling.
        definition: the selected cell's row of TargetDefinitions.
        before: the text before.
        after: the text after.
        confidence: the probability that it is right; None where nothing computes probabilities.
        early: whether a stopping rule ended the flashes.
        flashes: the number of results that it rests on.
    """

    cell: int
    target: int | None
    definition: Cell
    before: str
    after: str
    confidence: float | None
    early: bool
    flashes: int


def choose_prior(settings: TypingSettings, given: Prior | None) -> Prior:
    """The language model for a run: the one given, or else the one that the parameters name."""
    prior = given
    if prior is None and settings.decoding.decoder != "sum":
        prior = load_prior(settings.parameters, Board(settings.menus).characters)
    if settings.decoding.decoder == "particle-filter" and not (
        isinstance(prior, WordPrior) and prior.lexicon
    ):
        raise ParameterError(
            "Decoder: particle-filter needs words. Set LexiconLanguage or LexiconFile."
        )
    return prior or UniformPrior()


class Typist:
    """The engine that makes every decision, online and offline. It follows one run.

    A selection is one trial, or one for each level. For a trial: flash ``view`` with ``paradigm``,
    ``add`` each result until that returns true or the sequences are over, and ``conclude``.
    ``decide`` does both for results that are at hand. ``sequence`` numbers the trial's first
    sequence. ``was_void`` says that the last trial lacked half of its scores or more.

    A neural model takes time to answer. A typist that ``waits`` blocks until then. Any other shows
    no suggestions and ``is_waiting`` at the start of a selection, until it is told to ``proceed``.
    ``has_missed`` says that the selection goes without the neural model's answer.
    """

    view: View
    sequence: int
    judge: Judge
    _early: int | None
    _flashes: int

    def __init__(
        self,
        settings: TypingSettings,
        prior: Prior,
        seed: int,
        text: str,
        store: TextStore | None,
        waits: bool = True,
    ) -> None:
        self._adviser, self._waits = adviser_of(prior), waits
        self.is_waiting = False
        self.has_missed = not self._adviser and settings.parameters.text("LanguageModel") == "best"
        self._settings = settings
        text = "" if settings.goal is not None else text
        self.board = Board(
            settings.menus, settings.first_menu, text, store, Habits.read(settings.parameters)
        )
        self.copyist = None if settings.goal is None else Copyist(settings.goal, settings.corrects)
        self.decisions: list[Decision] = []
        self.was_void = False
        self.decoding = settings.decoding
        self._guesses: Guesses | None = None
        self._trials = self._results = self._usable = 0
        self._prior, self._seed = prior, seed
        self._paradigms = settings.paradigms(seed)
        self._decoder = _make_decoder(settings, prior, seed)
        calibrated = settings.decoding.distributions
        is_tracked = settings.decoding.decoder == "bayes"
        self._tracker = ScoreTracker(calibrated) if calibrated and is_tracked else None
        self.restart()

    @property
    def paradigm(self) -> Paradigm:
        """The open menu's paradigm."""
        return self._paradigms[self.board.trail[-1]]

    @property
    def target(self) -> int | None:
        """The cell that copy spelling asks for."""
        return self._aim.cell if self._aim else None

    @property
    def sequences(self) -> int:
        """The most that the trial may have."""
        return self._settings.decoding.sequences

    @property
    def is_finished(self) -> bool:
        """Whether <END> was selected or the text is copied."""
        return self.board.ended or (self.copyist is not None and self._aim is None)

    def restart(self) -> None:
        """Begin a selection in the board's open menu."""
        self.note = Note()
        self.is_waiting = self._adviser is not None and self.decoding.decoder == "bayes"
        if self._adviser and self.is_waiting:
            self._adviser.ask(lowered(self.board.text))
        if self._waits or not self.is_waiting:
            self.proceed(wait=True)
        else:
            self.board.words, self.view = (), self.paradigm.view()
            self._aim = self.copyist.aim(self.board) if self.copyist else None

    @property
    def can_proceed(self) -> bool:
        """Whether the neural model has answered, or never will."""
        return self._adviser is None or self._adviser.is_ready

    def proceed(self, wait: bool = False, missed: bool = False) -> None:
        """Prepare the selection, with the neural model's answer if it has come.

        ``wait`` blocks until it has. ``missed`` does without it.
        """
        if self._adviser and self.is_waiting:
            if missed:
                self._adviser.decline()
            self.has_missed = missed or not self._adviser.take(wait)
        self.is_waiting = False
        self._decoder.prepare(self.board)
        self._aim = self.copyist.aim(self.board) if self.copyist else None
        self.note = self.note._replace(words=self.board.words)
        self._forget()

    @property
    def is_provisional(self) -> bool:
        """Whether selections are guesses that are to be decided again."""
        return self._guesses is not None

    def begin_guessing(self) -> None:
        """Until ``revise``: flash all sequences, add up the scores, and only type letters."""
        self._guesses, self._decoder = Guesses(), Decoder()
        self.decoding = replace(self.decoding, decoder="sum", rules=())
        self.restart()

    def revise(self, cells: Mapping[int, int]) -> None:
        """End the guessing, given the right cell of trials that are numbered from 1."""
        typed = self.board.text
        text = self._guesses.revised(cells, self.board) if self._guesses else typed
        keep = shared_length(typed, text)
        self.board.revise(keep, text[keep:])
        self._guesses, self.decoding = None, self._settings.decoding
        self._start_afresh(typed)

    def resume(self, text: str) -> None:
        """Go on with a text from before this run. <UNDO> goes back to the present one."""
        shown = self.board.text
        self.board.retrieve(text)
        if self.copyist:
            self.copyist.skip(len(text))
        self._start_afresh(shown)

    def open_menu(self, index: int) -> None:
        """Begin a selection in another menu."""
        self.board.trail.append(index)
        self.restart()
        if self.is_waiting:  # the text is the same, and a trial records one outcome
            self.proceed(missed=self.has_missed)

    def decide(self, results: Iterable[Result]) -> Decision | None:
        """A whole trial from recorded results, whose sequences count from 0 within it."""
        for result in results:
            if result.sequence >= self.sequences:
                break
            if self.add(result._replace(sequence=self.sequence + result.sequence)):
                break
        return self.conclude()

    def add(self, result: Result) -> bool:
        """Count a result of this trial, and say whether the trial can stop."""
        if self._early is None:
            self._flashes += 1
            self._results += 1
            self._usable += bool(result.score or result.rejected)
            self.judge.evidence.add(result)
            self._weigh()
            self._early = self._allowed(self.judge.early_choice())
        return self._early is not None

    def conclude(self, clicked: int | None = None, lost: int = 0) -> Decision | None:
        """End the trial, and return the selection that it completes, if any.

        ``clicked`` is a choice made with the mouse, which overrides the scores. ``lost`` counts
        the results that never came.
        """
        settings, view = self._settings, self.view
        early = self._early is not None
        expected, usable = self._results + lost, self._usable
        self._trials += 1
        self._results = self._usable = 0
        is_unfounded = not (
            early or clicked is not None or not expected or are_enough(usable, expected)
        )
        self.was_void = settings.feedback and is_unfounded
        if self.was_void:
            self.restart()
            return None
        choice = self._early if early else self._allowed(self.judge.final_choice())
        if self._guesses:
            choice = self.judge.best_among(harmless_choices(self.board.menu, view))
        choice = (choice if settings.interprets else None) if clicked is None else clicked
        self.sequence += settings.decoding.sequences
        self._early = None
        # A calibration goes on as if the user had got what was asked for.
        guided = self._aim is not None and not settings.feedback
        followed = view.choice_of(self.target) if guided else choice
        if followed is None:
            if not self.judge.may_accumulate():
                self._forget()
            return None
        if not view.region or followed == view.exit:
            can_leave = settings.goal is None or settings.corrects
            following = (
                self.paradigm.view() if view.region else self.paradigm.open(followed, can_leave)
            )
            if following:
                self.view = following
                self.judge.open(following, self.sequence)
                return None
        return self._select(choice, early, clicked is not None)

    def _weigh(self) -> None:
        """Called after each result has been counted."""

    def _allows(self, choice: int) -> bool:
        return True

    def _allowed(self, choice: int | None) -> int | None:
        return choice if choice is not None and self._allows(choice) else None

    def _start_afresh(self, shown: str) -> None:
        """Forget all evidence, for the text is no longer the one ``shown``."""
        self._decoder = _make_decoder(self._settings, self._prior, self._seed)
        self.restart()
        keep = shared_length(shown, self.board.text)
        self.note = Note(self.board.words, keep, self.board.text[keep:])

    def _select(self, choice: int | None, early: bool, by_mouse: bool) -> Decision | None:
        board, aim, before = self.board, self._aim, self.board.text
        decision, typed = None, ""
        if choice is not None:
            cell = self.view.choices[choice][0]
            definition, typed = board.menu.cells[cell], board.insertion(cell)
            confidence = None
            if self.decoding.needs_probabilities:
                confidence = float(self.judge.confidence()[choice])
            if self._guesses:
                self._guesses.add(
                    0 if by_mouse else self._trials, cell, board.menu, self.view, before
                )
            elif self._tracker and not by_mouse:
                lit, scores = self.judge.evidence.since(0)
                self._tracker.learn(scores, lit @ self.judge.belief())
            if self._settings.feedback:
                likelihood = self.judge.evidence.log_likelihood
                if by_mouse:
                    likelihood = 0 * likelihood
                    likelihood[cell] = 100
                self._decoder.commit(board, cell, likelihood)
            decision = Decision(
                cell, self.target, definition, before, board.text, confidence, early, self._flashes
            )
            self.decisions.append(decision)
        if aim and self.copyist:
            self.copyist.advance(aim)
            if not self._settings.feedback:
                board.enter(aim.cell)
        self.restart()
        # A recording holds neither a phrase nor a retrieved text, but for this note.
        is_unseen = decision and not decision.definition.commands.isdisjoint({"PHRASE", "RETR"})
        if (typed or is_unseen) and self._settings.feedback and board.text != before + typed:
            keep = shared_length(before + typed, board.text)
            self.note = Note(board.words, keep, board.text[keep:])
        return decision

    def _forget(self) -> None:
        self.view = self.paradigm.view()
        self.sequence = self._flashes = 0
        scores = self._tracker.current if self._tracker else None
        self.judge = Judge(self.decoding, self._decoder, scores)
        self.judge.open(self.view, 0)
        self._early = None


def _make_decoder(settings: TypingSettings, prior: Prior, seed: int) -> Decoder:
    chosen = settings.decoding
    if chosen.decoder == "particle-filter" and isinstance(prior, WordPrior):
        return ParticleFilter(
            prior, chosen.particles, chosen.word_share, chosen.backspace_floor, seed
        )
    if chosen.decoder == "bayes":
        return BayesDecoder(prior, chosen.word_share, chosen.backspace_floor, chosen.phrase_words)
    return Decoder()
