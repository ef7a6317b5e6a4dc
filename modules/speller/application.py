"""The speller application, which stands in for P3Speller."""

from __future__ import annotations

import contextlib
import logging
import random
from typing import Mapping, Sequence

from ...bci2000_bridge.arrays import Floats
from ...bci2000_bridge.errors import ParameterError
from ...bci2000_bridge.hosts import connector
from ...bci2000_bridge.module import Declaration, Module, Setup, SignalProperties
from ...bci2000_bridge.states import States
from ..keyboard.phrase_book import read_phrases
from ..language.prior import Prior
from ..language.words import shared_length
from ..outputs.output import Entry, Output
from ..outputs.standard import standard_outputs
from ..outputs.state_keys import StateKeys
from ..paradigms.paradigm import Paradigm
from ..processing.loaded import check_stock_processing
from ..stopping.rule import StoppingRule
from . import presentation, settings, text_files
from .applog import AppLog
from .copying import head_start
from .keeping import Keeper
from .presentation import Presentation
from .run import Run
from .scenes import resting_scene
from .settings import SpellerSettings
from .summary import RunSummary
from .text_files import TextFiles, check_folder
from .typist import Decision, choose_prior
from .watchful import WatchfulTypist

log = logging.getLogger(__name__)


class Speller(Module):
    """Flashes a matrix, turns the scores into selections, and keeps the text.

    ``summary`` describes the latest run, also while it is under way.

    Args:
        prior: a language model in place of the one that the parameters name.
        outputs: in place of the window, sounds and ports; ``[]`` for none.
        stopping: rules to apply beside those that the parameters turn on.
        paradigm: a subclass of :class:`Paradigm` in place of the one that the parameters name.
    """

    _is_paced = True

    def __init__(
        self,
        prior: Prior | None = None,
        outputs: Sequence[Output] | None = None,
        stopping: Sequence[StoppingRule] = (),
        paradigm: type[Paradigm] | None = None,
    ) -> None:
        self._stopping, self._paradigm = tuple(stopping), paradigm
        self._given_prior = prior
        self._outputs = standard_outputs() if outputs is None else list(outputs)
        self._applog = AppLog()
        self._run: Run | None = None
        self._is_running = False
        self._keeper = Keeper()
        self._state_keys = StateKeys()
        self._written_back: str | None = None

    @property
    def summary(self) -> RunSummary:
        """The latest run so far."""
        if self._run is None:
            return RunSummary("", (), 0, 0.0, 0.0)
        run, block = self._run, self._block_duration
        return RunSummary(
            run.typist.board.text if self._has_feedback else "",
            tuple(run.typist.decisions),
            run.trials,
            run.selecting_blocks * block,
            run.flashing_blocks * block,
            run.typist.rests,
        )

    def declare(self) -> Declaration:
        own = settings.DECLARATION + presentation.DECLARATION + text_files.DECLARATION
        own += connector.DECLARATION + self._state_keys.declare()
        return sum((output.declare() for output in self._outputs), own)

    def preflight(self, setup: Setup) -> SignalProperties:
        parameters = setup.parameters
        chosen = SpellerSettings.read(parameters, True, self._stopping, self._paradigm)
        if chosen.feedback and not parameters.flag("TestMode"):
            setup.require_states(
                ["StimulusCodeRes"], "Spelling needs P3SignalProcessing or p300kit-processing."
            )
        if chosen.feedback and "EpochRejected" not in setup.states:  # or our processing checks it
            for warning in check_stock_processing(parameters):
                log.warning("%s", warning)
        choose_prior(chosen, self._given_prior)
        check_folder(parameters)
        read_phrases(parameters, chosen.menus, warn=True)
        for name, default in presentation.UNSUPPORTED.items():
            if parameters.text(name) != default:
                log.warning("%s is not supported by p300kit's speller.", name)
        for name in {connector.INPUT, connector.OUTPUT} - setup.host.applies:
            if parameters.text(name).strip():
                log.warning("%s is not supported outside BCI2000.", name)
        self._state_keys.preflight(setup)
        media = Presentation(parameters, chosen.menus, setup.states).media
        for output in self._outputs:
            output.preflight(parameters, media)
        return setup.input

    def initialize(self, setup: Setup) -> None:
        self._settings = SpellerSettings.read(
            setup.parameters, False, self._stopping, self._paradigm
        )
        self._applog.initialize(self._settings)
        self._presentation = Presentation(setup.parameters, self._settings.menus, setup.states)
        self._prior = choose_prior(self._settings, self._given_prior)
        self._text = setup.parameters.text("TextResult")
        self._head_start = head_start(self._settings, self._text, self._written_back)
        self._state_keys.initialize(setup)
        self._phrases = read_phrases(setup.parameters, self._settings.menus, warn=False)
        is_free = self._settings.feedback and self._settings.goal is None
        self._keeper.configure(setup.parameters, is_free)
        scene = resting_scene(self._typist(0, None), self._settings.feedback)
        for output in self._outputs:
            output.initialize(setup.parameters, self._presentation.media)
            output.show(scene)

    def start_run(self, states: States) -> None:
        chosen, parameters = self._settings, self._settings.parameters
        seed = parameters.integer("FlashSeed") or random.SystemRandom().randrange(1, 2**31 - 256)
        self._block_duration, self._has_feedback = chosen.timing.block_duration, chosen.feedback
        try:  # a carer may have edited them since Set Config
            self._phrases = read_phrases(parameters, chosen.menus, warn=False)
        except ParameterError as error:
            log.warning("%s The phrases stay as they were.", error)
        files = TextFiles(parameters)
        typist = self._typist(seed, files)
        self._keeper.start(parameters, files, typist, self._prior)
        for output in self._outputs:
            output.start_run()
        self._run = Run(
            chosen,
            self._presentation,
            typist,
            self._outputs,
            self._pass_on,
            self._pass_on_revision,
            seed,
            states,
        )
        self._applog.start_run()
        self._state_keys.start_run(states)
        self._is_running = True

    def process(self, signal: Floats, states: States) -> Floats:
        if self._run is None or not self._is_running:
            return signal
        for output in self._outputs:
            request = output.poll()
            if request and request.closed:
                log.warning("The speller's window was closed, which ends the run.")
                states["Running"] = 0
                return signal
            if request and (request.touched or request.clicked is not None):
                self._run.bedside.touch()
            if request and request.clicked is not None:
                self._run.click(request.clicked)
        self._run.step(signal, states)
        self._applog.follow(signal, states, self._run.typist, self._run.trials)
        self._state_keys.follow(signal, states)
        return signal

    def stop_run(self, states: States) -> Mapping[str, str]:
        if self._run is None or not self._is_running:
            return {}
        self._is_running = False
        summary = self.summary
        self._keeper.stop(self._has_feedback, is_orderly=not states["Running"])
        self._run.stop(states)
        for output in self._outputs:
            output.stop_run()
        self._applog.stop_run()
        if self._run.results.lost and self._has_feedback:
            log.warning(
                "%d scores never came from signal processing. Check OnsetExpression.",
                self._run.results.lost,
            )
        log.info("%s", summary.describe(self._has_feedback))
        if self._settings.goal is not None or not self._has_feedback:
            return {}
        self._text = self._written_back = summary.text
        return {"TextResult": summary.text}

    def idle(self) -> None:
        for output in self._outputs:
            output.poll()

    def close(self) -> None:
        with contextlib.ExitStack() as stack:
            stack.callback(self._applog.close)
            stack.callback(self._keeper.close)
            stack.callback(self._state_keys.close)
            for output in self._outputs:
                stack.callback(output.close)

    def _typist(self, seed: int, files: TextFiles | None) -> WatchfulTypist:
        waits = files is None or not self._is_paced  # Set Config may wait, and a run may not
        typist = WatchfulTypist(self._settings, self._prior, seed, self._text, files, waits)
        typist.board.phrases = self._phrases
        if self._keeper.resumed is not None:
            typist.resume(self._keeper.resumed)
        elif self._head_start:
            typist.resume(self._head_start)
        return typist

    def _pass_on(self, decision: Decision) -> None:
        cell = decision.definition
        enter = _enter_value(decision)
        entry = Entry(enter, "", "", "")  # as in BCI2000, other programs hear of it even so
        if self._has_feedback:
            entry = Entry(enter, cell.sound, decision.before, decision.after)
            self._keeper.follow()
        for output in self._outputs:
            output.enter(entry)

    def _pass_on_revision(self, before: str, after: str) -> None:
        if after == before:
            return
        self._keeper.follow()
        keep = shared_length(before, after)
        for output in self._outputs:
            enter = "<BS>" * (len(before) - keep) + after[keep:]
            output.enter(Entry(enter, "", before, after, is_revision=True))


def _enter_value(decision: Decision) -> str:
    """The cell's, with a suggestion or a phrase in place of its command."""
    cell, added = decision.definition, decision.after[len(decision.before) :]
    if cell.phrase is not None:
        text = added.replace("<", "< ")  # so that nothing takes a part of it for a command
        return text + "<SPEAK>" * bool(added and "SPEAK" in cell.commands)
    return added if cell.command.command == "WORD" else cell.enter
