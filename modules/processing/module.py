"""The signal-processing module, which stands in for P3SignalProcessing."""

from __future__ import annotations

import logging
from collections import deque
from functools import cached_property
from typing import Callable, Mapping, Sequence

import numpy as np

from ...bci2000_bridge.arrays import Floats
from ...bci2000_bridge.module import Declaration, Module, Setup, SignalProperties
from ...bci2000_bridge.parameters import Parameters
from ...bci2000_bridge.states import State, States
from ..adaptation import settings as adaptation
from ..adaptation.adapter import Adapter, check_adaptable
from ..adaptation.resuming import keep_resumed
from ..adaptation.saving import save_model
from ..decoding import likelihood
from ..journal import Journal
from ..quality import SignalWatch, of_lost_data
from . import averaging, chain, live_view
from .averaging import Averager, Averaging
from .chain import Chain
from .epochs import EpochBuffer
from .gaps import GapFinder
from .live_view import LiveView, check_views
from .loaded import blank_in_stock, check_loaded, without_leftovers
from .onsets import DEFAULT_ONSET, EpochOnset, OnsetDetector
from .scoring import are_flat

log = logging.getLogger(__name__)

DECLARATION = (
    chain.DECLARATION
    + averaging.DECLARATION
    + adaptation.DECLARATION
    + likelihood.DECLARATION
    + live_view.DECLARATION
    + Declaration(
        (
            f"Filtering:P3TemporalFilter string OnsetExpression= {DEFAULT_ONSET} % % % "
            "// an epoch begins where this expression of states or Signal(channel) becomes true",
        ),
        (State("StimulusCodeRes", 16), State("StimulusTypeRes", 3), State("EpochRejected", 1)),
    )
)
_NO_MODEL = Parameters(DECLARATION.parameters)["Classifier"].values


class P300Processing(Module):
    """Filters the signal, cuts an epoch at each flash and scores it with ``Classifier``.

    A result leaves in the block that holds its epoch's last sample: the score as the output, with
    StimulusCodeRes and StimulusTypeRes. Where epochs end together, their results take turns.
    It warns of a channel that goes bad, and with ``Adaptation`` follows what has changed.
    """

    # For a replay: told the sample of each onset, its score, and whether it was rejected.
    _listener: Callable[[int, float, bool], None] | None = None

    @cached_property
    def _journal(self) -> Journal:
        return Journal("unfinished-adaptation.txt", "What adaptation has learnt")

    def declare(self) -> Declaration:
        return DECLARATION

    def preflight(self, setup: Setup) -> SignalProperties:
        parameters = setup.parameters
        model = Chain(parameters, setup.input.channels, setup.spatially_filtered)
        labels = None if setup.spatially_filtered else setup.input.channels
        for warning in check_loaded(parameters, labels):
            log.warning("%s", warning)
        if "SpellerSeed" not in setup.states and (blank := blank_in_stock(parameters)):
            log.warning("%s", blank)
        Averaging.read(parameters)
        _detector(setup, model)
        if model.weighed_sensors and parameters["Classifier"].values != _NO_MODEL:
            log.warning(
                "OnsetExpression reads the channel %s, which the Classifier weighs as EEG. If a "
                "model has changed TransmitChList, Signal() no longer reads the sensor.",
                ", ".join(model.weighed_sensors),
            )
        if _adapts(model, parameters):
            check_adaptable(model, parameters, setup.states)
        if not model.runs_in_stock and not model.scorer.is_guarded:
            log.warning(
                "A band-pass, BaselineWindow, ArtifactChannels or EpochNoise is set, but the "
                "Classifier was not fitted with it. Is it left over from another model?"
            )
        check_views(setup, model)
        return SignalProperties(tuple(str(n + 1) for n in range(model.scorer.outputs)), 1)

    def initialize(self, setup: Setup) -> None:
        self._setup = setup
        self._chain = Chain(setup.parameters, setup.input.channels, setup.spatially_filtered)
        self._chain.front_end()  # any slow import happens now, and not in the first block
        self._silence = np.zeros((self._chain.scorer.outputs, 1))
        self._silence.flags.writeable = False
        self._view = LiveView.of(setup, self._chain)

    def start_run(self, states: States) -> None:
        setup, scorer = self._setup, self._chain.scorer
        parameters, model = setup.parameters, self._chain
        self._watch = SignalWatch(model.labels, parameters.sampling_rate, model.knowledge.baseline)
        self._adapter, states["ResumedState"] = None, 0
        if _adapts(model, parameters):
            left_over = self._journal.left_over(parameters)
            self._adapter = Adapter(model, parameters, setup.states, self._watch, left_over)
            self._journal.begin(parameters)
            if self._adapter.is_resumed:
                states["ResumedState"] = keep_resumed(parameters, left_over)
        self._front_end = model.unmixed_front_end() if self._adapter else model.front_end()
        self._detector = _detector(setup, model)
        if self._view:
            self._view.start_run()
        self._buffer = EpochBuffer(
            scorer.lead, scorer.length, self._front_end.outputs, setup.input.elements
        )
        states["SeekingResponse"] = bool(self._adapter and self._adapter.is_seeking)
        states["RevisedTrial"] = states["RevisedCell"] = 0
        self._averager = Averager(Averaging.read(setup.parameters))
        self._results: deque[tuple[EpochOnset, Floats, bool]] = deque()
        self._gaps = GapFinder(len(model.labels), parameters.sampling_rate)
        self._unusable = self._samples = 0
        self._report(states, 0, 0, False)

    def process(self, signal: Floats, states: States) -> Floats:
        onsets = self._find_onsets(signal, states)
        if self._view:
            self._view.push(signal, onsets)
        if len(self._chain.eeg) < len(signal):
            signal = signal[self._chain.eeg]
        lost = self._gaps(signal.T)
        samples = self._front_end(signal.take(self._front_end.inputs, axis=0).T, lost)
        for sentence in self._watch.push(signal.T):
            log.warning("%s", sentence)
        if self._adapter:
            self._adapter.see(states, onsets)
        for onset, window in self._buffer.push(samples, onsets):
            scores, rejected, is_void = self._score(window)
            self._unusable += is_void
            if self._listener:
                self._listener(onset.sample, float(scores.sum()), rejected)
            result = self._averager.add(onset.code, scores, not (is_void or rejected))
            if result is not None:
                self._results.append((onset, result, rejected))
        if self._adapter:
            self._adapter.work(states)
            if memory := self._adapter.checkpoint():
                self._journal.write(memory)
        if self._results:
            onset, result, was_rejected = self._results.popleft()
            self._report(states, onset.code, onset.type, was_rejected)
            return result[:, None]
        if states["StimulusCodeRes"]:
            self._report(states, 0, 0, False)
        return self._silence

    def unreported(self) -> list[tuple[int, float, int]]:
        """The code, score and type of each result that is still waiting for its turn."""
        return [(onset.code, float(result.sum()), onset.type) for onset, result, _ in self._results]

    def stop_run(self, states: States) -> Mapping[str, str]:
        if self._unusable and self._gaps.count:
            log.warning(
                "%d epochs were flat or held lost data, and scored 0. %s",
                *(self._unusable, of_lost_data()),
            )
        elif self._unusable:
            log.warning(
                "%d epochs were flat or held samples that are not numbers, and scored 0.",
                self._unusable,
            )
        adapter, self._adapter, parameters = self._adapter, None, self._setup.parameters
        if adapter is None:
            return {}
        memory = adapter.conclude()
        has_state = adapter.has_learnt or adapter.is_resumed
        if has_state:
            self._journal.write(memory)
        self._journal.end(is_orderly=not states["Running"])
        if parameters.flag("SaveAdaptedModel"):
            save_model(adapter, self._chain, self._watch, without_leftovers(parameters))
        return {adaptation.MEMORY: memory} if has_state else {}

    def close(self) -> None:
        self._journal.close()

    def _find_onsets(self, signal: Floats, states: States) -> list[EpochOnset]:
        detector = self._detector
        changes: Sequence[tuple[int, Sequence[int]]] = states.changes(detector.names)
        if detector.channels:
            rows = self._chain.spatial.matrix[detector.channels]
            used = rows.any(axis=0)  # another channel may hold what is not a number
            with np.errstate(invalid="ignore", over="ignore"):
                changes = detector.with_signal(changes, rows[:, used] @ signal[used])
        origin, self._samples = self._samples, self._samples + signal.shape[1]
        return detector.find(changes, origin)

    def _score(self, window: Floats) -> tuple[Floats, bool, bool]:
        """The outputs, whether the epoch was rejected, and whether it was unusable."""
        if self._adapter:
            outputs = np.zeros(len(self._silence))
            outputs[0], is_rejected = self._adapter.score(window)
            return outputs, is_rejected, not (outputs[0] or is_rejected)
        scores, rejected = self._chain.scorer.score(window[None])
        is_void = not scores.any() and bool(
            are_flat(window[None])[0] or not np.isfinite(window).all()
        )
        return scores[0], bool(rejected[0]), is_void

    @staticmethod
    def _report(states: States, code: int, kind: int, rejected: bool) -> None:
        states["StimulusCodeRes"] = code
        states["StimulusTypeRes"] = kind
        states["EpochRejected"] = rejected


def _detector(setup: Setup, model: Chain) -> OnsetDetector:
    expression = setup.parameters.text("OnsetExpression")
    return OnsetDetector(expression, setup.states, model.spatial.labels, setup.input.elements)


def _adapts(model: Chain, parameters: Parameters) -> bool:
    """Before any model is loaded, as in a first calibration, there is nothing to adapt."""
    has_model = parameters["Classifier"].values != _NO_MODEL
    return model.scorer.is_self_calibrating or (parameters.flag("Adaptation") and has_model)
