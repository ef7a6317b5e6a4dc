"""Scores drawn from real ones, in place of a source and the signal processing."""

from __future__ import annotations

import itertools
import random
from collections import deque
from dataclasses import dataclass

import numpy as np

from ...bci2000_bridge.arrays import Floats
from ...bci2000_bridge.errors import FileError
from ...bci2000_bridge.module import Declaration, Module, Setup, SignalProperties
from ...bci2000_bridge.parameters import Parameters
from ...bci2000_bridge.states import States
from ...modules.processing import module as processing
from ...modules.processing.averaging import Averager, Averaging
from ...modules.processing.scoring import epoch_samples
from ..evaluation.evaluate import void_sequences
from ..model import Model
from ..recordings.dataset import Dataset, labelled
from .idle import IdleEEG


@dataclass(frozen=True)
class ScorePools:
    """A model's scores on real target and non-target flashes.

    Attributes:
        targets: the score of each flash that held the target.
        others: the score of each flash that did not.
    """

    targets: list[float]
    others: list[float]

    @classmethod
    def of(cls, model: Model, dataset: Dataset) -> ScorePools:
        """Score labelled runs. A sequence with a rejected epoch scores 0 throughout.

        Args:
            model: the person's model.
            dataset: their runs, read with ``labelled=True``. Those that the model was fitted to
                give scores that are too good.
        """
        scores = void_sequences(dataset, model.score(labelled(dataset)))
        if dataset.labels.all():
            raise FileError(f"{dataset.runs[0].recording.path}: has no non-target flashes.")
        return cls(scores[dataset.labels].tolist(), scores[~dataset.labels].tolist())


class Silence(Module):
    """The source that goes with drawn scores."""

    def parameters(self) -> Parameters:
        return Parameters(["% list TransmitChList= 1 1"])

    def preflight(self, setup: Setup) -> SignalProperties:
        return SignalProperties(("1",), 0)

    def process(self, signal: Floats, states: States) -> Floats:
        return np.empty((1, 0))


class DrawnScores(Module):
    """Reports a drawn score for each flash, when and how the processing module would.

    While the user ``is_away``, a flash gets the score that the idle EEG has at that time.
    """

    is_away = False

    def __init__(self, pools: ScorePools, seed: int, idle: IdleEEG | None = None) -> None:
        self._idle = idle.endless_scores(seed) if idle else iter(())
        self._idle_step, self._idle_block = idle.step if idle else 1.0, 0
        self._pools, self._chance = (pools.others, pools.targets), random.Random(f"scores {seed}")

    def declare(self) -> Declaration:
        return processing.DECLARATION

    def initialize(self, setup: Setup) -> None:
        parameters = setup.parameters
        self._block_duration = parameters.block_duration
        self._rule = Averaging.read(parameters)
        samples = epoch_samples(parameters.seconds("EpochLength"), parameters.sampling_rate)
        self._delay = (samples - 1) // parameters.block_size

    def start_run(self, states: States) -> None:
        self._averager = Averager(self._rule)
        self._due: deque[tuple[int, int, Floats]] = deque()
        self._block = self._idle_block = self._code = states["StimulusCodeRes"] = 0

    def process(self, signal: Floats, states: States) -> Floats:
        self._block += 1
        if states["PhaseInSequence"] == 2 and states["StimulusBegin"]:
            score = np.array([self._draw(states["StimulusType"])])
            result = self._averager.add(states["StimulusCode"], score)
            if result is not None:
                self._due.append((self._block + self._delay, states["StimulusCode"], result))
        code = 0
        if self._due and self._due[0][0] <= self._block:
            _, code, signal = self._due.popleft()
        if code != self._code:
            self._code = states["StimulusCodeRes"] = code
        return signal

    def _draw(self, is_target: int) -> float:
        passed, self._idle_block = self._block - self._idle_block, self._block
        if not self.is_away:
            return self._chance.choice(self._pools[is_target])
        steps = max(round(passed * self._block_duration / self._idle_step), 1)
        return next(itertools.islice(self._idle, steps - 1, None))
