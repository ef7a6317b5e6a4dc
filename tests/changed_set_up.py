"""The simulated participant behind an amplifier that can be told to misbehave."""

import numpy as np

from p300kit.bci2000_bridge import EmbeddedHost
from p300kit.modules import P300Processing, SimulatedParticipant, Speller
from p300kit.offline.simulation.clock import suitable_clock
from p300kit.parameters import read_preset


class Amplifier(SimulatedParticipant):
    """``change(block, seconds)`` alters each block, which comes ``late`` samples late."""

    def __init__(self, change=None, late=0):
        self.change, self.late = change, late

    def start_run(self, states):
        super().start_run(states)
        self.held, self.samples, self.rate = None, 0, self._setup.parameters.sampling_rate

    def process(self, signal, states):
        block = super().process(signal, states)
        if self.held is None:
            self.held = np.resize(block, (len(block), self.late))
        joined, size = np.concatenate([self.held, block], axis=1), block.shape[1]
        block, self.held = joined[:, :size], joined[:, size:]
        self.samples += size
        return self.change(block, self.samples / self.rate) if self.change else block


class Lab:
    """A host with a preset and models loaded, for one run after another."""

    def __init__(self, preset, *models, change=None, late=0, **settings):
        self.source, self.speller = Amplifier(change, late), Speller(outputs=[])
        self.host = EmbeddedHost(self.source, P300Processing(), self.speller)
        self.host.load(read_preset(preset), *models)
        own = {"InterpretMode": 2, "DisplayResults": int(bool(models)), "PreRunDuration": "1s"}
        own.update(
            SimulatedAmplitude=12, SimulatedSeed=1 + len(models), FlashSeed=1, TextToSpell="A"
        )
        self.host.configure({**suitable_clock(self.host.parameters, 0.07), **own, **settings})

    def run(self, text, record=None, max_blocks=30_000, **settings):
        self.host.configure({"TextToSpell": text, **settings})
        self.host.run(record, max_blocks=max_blocks)
        return self.speller.summary
