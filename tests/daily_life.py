"""A person at the daily speller, who reads the screen and attends to a label or to nothing."""

import numpy as np
from speller_rig import QUICK, Watcher

from p300kit.bci2000_bridge import EmbeddedHost, Module, SignalProperties
from p300kit.modules.outputs.output import Request
from p300kit.modules.processing.module import P300Processing
from p300kit.modules.speller.application import Speller
from p300kit.parameters import read_preset

RESPONSE = 3.0  # standard deviations of the noise
SETTINGS = {
    **QUICK,
    **{"SourceCh": 1, "Adaptation": 0, "LanguageModel": "none", "MinFlashInterval": 4},
    "ScoreDistributions": [[RESPONSE, 1], [0, 1]],
    "StandbyFlashInterval": 4,
    "StopConfidence": 0.9999,
}


class Screen(Watcher):
    def __init__(self):
        super().__init__()
        self.alarms = []

    def alarm(self, is_on):
        self.alarms.append(is_on)


class Person(Module):
    """``day(person)`` is a generator that yields once a block. The run ends with it."""

    def __init__(self, day, seed=0, outputs=(), preset="daily-use", **settings):
        self.day, self.wanted, self.screen = day, None, Screen()
        self._chance = np.random.RandomState(seed)
        self.speller = Speller(outputs=[self.screen, *outputs])
        self.host = EmbeddedHost(self, P300Processing(), self.speller)
        self.host.load(read_preset(preset))
        self.host.configure({**SETTINGS, **settings})

    def live(self, record=None):
        with self.host:
            assert self.host.run(record, max_blocks=60000) < 60000
        return self

    def preflight(self, setup):
        return SignalProperties(("1",), setup.parameters.block_size)

    def start_run(self, states):
        self._script = self.day(self)

    def process(self, signal, states):
        self.states = states
        if next(self._script, False) is False:
            states["Running"] = 0
        signal, scene = self._chance.standard_normal((1, 8)), self.screen.scenes[-1]
        if states["StimulusBegin"]:
            signal[0, 0] += RESPONSE * any(self.labels[item] == self.wanted for item in scene.lit)
        return signal

    @property
    def labels(self):
        return [item.text.replace("\n", " ") for item in self.screen.scenes[-1].items]

    @property
    def text(self):
        return self.screen.scenes[-1].text

    def select(self, *labels):
        for self.wanted in labels:
            assert self.wanted in self.labels
            count = len(self.speller.summary.decisions)
            while len(self.speller.summary.decisions) == count:
                yield
        yield from self.look_away(3)

    def answer(self, label):
        self.wanted = label
        assert label in self.labels
        while label in self.labels:
            yield

    def look_away(self, blocks=None):
        """For so many blocks, or until the speller rests."""
        self.wanted = None
        while blocks is None and not self.states["Standby"]:
            yield
        for _ in range(blocks or 0):
            yield

    def click(self):
        self.screen.requests.append(Request(touched=True))
        yield from self.look_away(3)
