"""The speller and the real processing, fed by a source that answers flashes without fail."""

import numpy as np

from p300kit.bci2000_bridge import EmbeddedHost, Module, Parameter, SignalProperties
from p300kit.modules.outputs.output import Output
from p300kit.modules.processing.module import P300Processing
from p300kit.modules.speller.application import Speller

# Durations count blocks. The classifier reads the first sample of each epoch.
QUICK = {
    "InterpretMode": 1,
    "StimulusDuration": 1,
    "ISIMinDuration": 1,
    "ISIMaxDuration": 1,
    "PreSequenceDuration": 2,
    "PostSequenceDuration": 4,
    "NumberOfSequences": 2,
    "EpochsToAverage": 2,
    "SingleEpochMode": 1,
    "EpochLength": 4,
    "Classifier": [[1, 1, 1, 1]],
    "FlashSeed": 1,
}


def cell(letter):
    """A letter's cell in the default matrix."""
    return "ABCDEFGHIJKLMNOPQRSTUVWXYZ123456789 ".index(letter)


def cells(text):
    return [cell(letter) for letter in text]


def layout(*menus):
    """The settings for menus, each given as rows of Enter values."""
    tables = [[[enter, enter] for row in menu for enter in row] for menu in menus]
    nested = [[Parameter("", "matrix", (), (0, 0)).with_rows(table)] for table in tables]
    return {
        "TargetDefinitions": nested if len(menus) > 1 else tables[0],
        "NumMatrixRows": [len(menu) for menu in menus],
        "NumMatrixColumns": [len(menu[0]) for menu in menus],
    }


def lit_cells(states):
    return {n for n in range(256) if states[f"FlashCells{n // 32 + 1}"] >> n % 32 & 1}


class Responder(Module):
    """Gives a pulse of 1 at each flash of the cell wished for, and stops after the last wish.

    ``blocks`` holds each block's states as a recording would. ``meddle(responder, states,
    signal)`` may change both.
    """

    def __init__(self, wishes=(), meddle=None, stops=True):
        self.wishes, self.meddle, self.stops = list(wishes), meddle, stops

    def preflight(self, setup):
        self._names = sorted(setup.states)
        self._shape = setup.parameters.integer("SourceCh"), setup.parameters.block_size
        return SignalProperties(tuple(str(n + 1) for n in range(self._shape[0])), self._shape[1])

    def start_run(self, states):
        self.blocks, self.selections, self._chance = [], 0, np.random.RandomState(0)

    def process(self, signal, states):
        was_selected = self.blocks and self.blocks[-1]["SelectedTarget"]
        self.blocks.append({name: states[name] for name in self._names})
        if states["SelectedTarget"] and not was_selected:
            self.selections += 1
            if self.stops and self.selections == len(self.wishes):
                states["Running"] = 0
        signal = 0.001 * self._chance.standard_normal(self._shape)
        if states["StimulusBegin"] and self.selections < len(self.wishes):
            signal[0, 0] += self.wishes[self.selections] in lit_cells(states)
        if self.meddle:
            self.meddle(self, states, signal)
        return signal

    def column(self, name):
        return np.array([block[name] for block in self.blocks])


class Watcher(Output):
    """Keeps what a window would be told. ``flashes`` are the scenes at the onsets."""

    def __init__(self):
        self.scenes, self.flashes, self.onsets, self.entries, self.requests = [], [], [], [], []

    def show(self, scene):
        self.scenes.append(scene)

    def onset(self, onset):
        self.onsets.append(onset)
        self.flashes.append(self.scenes[-1])

    def enter(self, entry):
        self.entries.append(entry)

    def poll(self):
        return self.requests.pop(0) if self.requests else None


class Rig:
    def __init__(self, wishes=(), meddle=None, stops=True, processing=None, preset=None, **changes):
        self.source, self.window = Responder(wishes, meddle, stops), Watcher()
        self.speller = Speller(outputs=[self.window])
        self.host = EmbeddedHost(self.source, processing or P300Processing(), self.speller)
        self.host.load(*([preset] if preset else []))
        self.host.configure({**QUICK, **changes})

    def run(self, record=None, max_blocks=3000):
        self.blocks = self.host.run(record, max_blocks=max_blocks)
        return self

    @property
    def text(self):
        return self.speller.summary.text
