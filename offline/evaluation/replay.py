"""A recording through the online modules again."""

from __future__ import annotations

from collections import deque
from pathlib import Path
from typing import Iterator, Mapping, NamedTuple

import numpy as np

from ...bci2000_bridge.channels import transmitted_channels
from ...bci2000_bridge.dat import Recording
from ...bci2000_bridge.errors import FileError, ParameterError
from ...bci2000_bridge.files import PathLike, read_text
from ...bci2000_bridge.module import Setup, SignalProperties
from ...bci2000_bridge.parameters import Parameters
from ...bci2000_bridge.states import State, StateVector, lay_out
from ...modules.adaptation.resuming import resumed_path
from ...modules.adaptation.settings import MEMORY
from ...modules.flash_states import Note
from ...modules.processing.model_format import SET_UP
from ...modules.processing.module import P300Processing
from ...modules.speller import settings as speller
from ...modules.speller.questions import question_of
from ...modules.speller.typist import Typist, choose_prior
from ...modules.speller.watchful import WatchfulTypist
from ..model import Model, Scores
from ..progress import Progress, silent
from ..recordings.onsets import stored_expression
from ..recordings.opening import open_recording
from ..recordings.run import SpellingRun
from ..recordings.trials import Trial
from .decisions import recorded_results

_BLOCKS_AT_ONCE = 2000


class Report(NamedTuple):
    """A block, counted from 0, in which the processing module reported a score."""

    block: int
    code: int
    score: float
    type: int


class Redecision(NamedTuple):
    """A trial's 0-based cell as recorded and as decided again; None where nothing was selected."""

    recorded: int | None
    replayed: int | None
    suggestions: tuple[str, ...]
    text: str


class Replay:
    """A recording whose parameters are overridden by a model's, and then by ``settings``.

    After ``reports``, ``memory`` is the AdaptedState that the run leaves for the next.
    """

    def __init__(
        self, model: Model, path: PathLike, settings: Mapping[str, object] | None = None
    ) -> None:
        self.recording = open_recording(path)
        self.parameters = model.applied_to(self.recording)
        # The run began with what its header holds, though loading a model would empty that.
        start = {MEMORY: _first_state(self.recording), "SaveAdaptedModel": 0, "Resume": 0}
        start[SET_UP] = []  # a replay repeats a run, and doctor compares its set-up
        for name, value in {**start, **(settings or {})}.items():
            self.parameters.set(name, value)
        self._model = model
        self._scores: dict[int, tuple[float, bool]] | None = None
        self._revisions: dict[int, int] = {}
        self._sought = 0  # blocks in which the processing was seeking the response
        self.memory = ""

    def reports(self, progress: Progress = silent) -> Iterator[Report]:
        """Run the processing module block by block. Results still queued at the end come too."""
        recording, module = self.recording, P300Processing()
        states = self._states(module)
        with self._model.blamed(recording):
            channels = transmitted_channels(self.parameters, recording.channels)
            size = self.parameters.block_size
            labels = tuple(recording.channels[index] for index in channels)
            names = frozenset(state.name for state in states.states)
            setup = Setup(self.parameters, names, SignalProperties(labels, size))
            module.preflight(setup)
            module.initialize(setup)
        scores: dict[int, tuple[float, bool]] = {}
        module._listener = lambda sample, *result: scores.__setitem__(sample, result)
        module.start_run(states)
        self._sought = 0
        blocks = recording.samples // size
        for first in range(0, blocks, _BLOCKS_AT_ONCE):
            progress("Replaying", first, blocks)
            count = min(_BLOCKS_AT_ONCE, blocks - first)
            signal = recording.aligned_signal(first * size, (first + count) * size, channels)
            stored = recording.packed_states(first * size, (first + count) * size)
            packed = np.zeros((count, size, states.length), np.uint8)
            packed[:, :, : recording.state_bytes] = np.frombuffer(stored, np.uint8).reshape(
                count, size, -1
            )
            for block in range(count):
                states.unpack(packed[block].tobytes())
                output = module.process(signal[:, block * size : (block + 1) * size], states)
                if states["SeekingResponse"]:
                    self._sought += 1
                    self._revisions[states["RevisedTrial"]] = states["RevisedCell"] - 1
                if states["StimulusCodeRes"]:
                    code, kind = states["StimulusCodeRes"], states["StimulusTypeRes"]
                    yield Report(first + block, code, float(output.sum()), kind)
        for extra, (code, score, kind) in enumerate(module.unreported()):
            yield Report(blocks + extra, code, score, kind)
        self.memory, self._scores = (
            module.stop_run(states).get(MEMORY, self.parameters.text(MEMORY)),
            scores,
        )

    def decisions(self) -> list[Redecision] | None:
        """Decide our speller's trials again; None for a run in which it selected nothing.

        It ends at the first difference, for the screens after it would have been others.
        """
        recording = self.recording
        if "SpellerSeed" not in recording.states:
            return None
        with self._model.blamed(recording):
            expression = stored_expression(self.parameters, recording.channels)
        run = SpellingRun(recording.path, expression)
        trials = [trial for trial in run.all_trials if trial.is_complete]
        if not any(trial.selected is not None for trial in trials):
            return None
        counts = recording.parameters.subset(["NumberOfSequences", "EpochsToAverage"])
        parameters = Parameters(speller.DECLARATION.parameters).overridden_by(
            self.parameters, counts
        )
        with self._model.blamed(recording):
            chosen = speller.SpellerSettings.read(parameters)
            if any(trial.shown.menu not in chosen.menus for trial in trials):
                raise ParameterError(
                    "TargetDefinitions: the layout is not the one that was on the screen. "
                    "Leave the layout out of the model and of --set."
                )
            seed = int(recording.states_at(["SpellerSeed"], trials[0].onsets[:1])["SpellerSeed"][0])
            prior, text = choose_prior(chosen, None), parameters.text("TextResult")
            typist = WatchfulTypist(chosen, prior, seed, text, None, waits=False)
        if self._scores is None:
            deque(self.reports(), maxlen=0)
        if (first := trials[0].note).keep is not None:  # a text from before the run
            typist.resume(text[: first.keep] + first.add)
        if self._sought and chosen.feedback:
            typist.begin_guessing()
        found, scored = [], self._scores or {}
        for trial, following in zip(trials, [*trials[1:], None]):
            if question_of(*trial.asking) != typist.question:  # as after a carer's click
                typist.impose(question_of(*trial.asking))
            _take_unseen_text(typist, trial, following)
            # The speller starts a flash one block before the file shows it.
            if typist.is_provisional and self._sought < trial.onsets[0] // parameters.block_size:
                typist.revise(self._revisions)
            if typist.is_waiting:
                typist.proceed(wait=True, missed=self._has_missed(trial))
            pairs = [scored.get(onset, (0.0, False)) for onset in trial.onsets.tolist()]
            found.append(_redecide(typist, trial, Scores(*map(np.array, zip(*pairs)))))
            if found[-1].recorded != found[-1].replayed:
                return found
        if typist.is_provisional and self._sought < recording.samples // parameters.block_size:
            typist.revise(self._revisions)
            found[-1] = found[-1]._replace(text=typist.board.text)
        return found

    def _has_missed(self, trial: Trial) -> bool:
        """Whether the trial went without the neural model's answer."""
        name, recording = "NeuralMissed", self.recording
        return name in recording.states and bool(
            recording.states_at([name], trial.onsets[:1])[name][0]
        )

    def _states(self, module: P300Processing) -> StateVector:
        """The file's states, with the module's own moved to fresh bytes behind them."""
        offset = self.recording.state_bytes * 8
        running = [State("Running", 1)] * ("Running" not in self.recording.states)
        own = {
            s.name: s._replace(position=offset + s.position)
            for s in lay_out([*module.declare().states, *running])
        }
        return StateVector(list({**self.recording.states, **own}.values()))


def _first_state(recording: Recording) -> str:
    """The AdaptedState that the run began with."""
    name, last = "ResumedState", np.array([recording.samples - 1])
    is_known = name in recording.states and recording.samples
    number = int(recording.states_at([name], last)[name][0]) if is_known else 0
    if not number:
        return recording.parameters.text(MEMORY, "")
    try:
        return read_text(resumed_path(Path(recording.path).parent, number))
    except FileError as error:
        raise FileError(
            f"{recording.path}: went on from an interrupted run, and needs the file that was saved "
            f"beside it. {error}"
        ) from None


def _take_unseen_text(typist: Typist, trial: Trial, following: Trial | None) -> None:
    """A phrase came from a file. The note after its selection holds it."""
    index = None if trial.selected is None else trial.shown.menu.cells[trial.selected].phrase
    if index is not None:
        note = following.note if following and following.note != trial.note else Note()
        typist.board.phrases = [note.add.strip()] * (index + 1)


def _redecide(typist: Typist, trial: Trial, scores: Scores) -> Redecision:
    menu, lit, sequences = trial.shown
    if typist.board.menu != menu:
        typist.open_menu(typist.board.menus.index(menu))
    codes = trial.flashes["StimulusCode"]
    decision = typist.decide(recorded_results(codes, lit, sequences, *scores))
    cell = decision.cell if decision else None
    return Redecision(trial.selected, cell, trial.note.words, typist.board.text)
