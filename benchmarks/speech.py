"""The time that the speller's thread spends on a block, with speech and without.

The simulated participant copies short words in real time, and each is spoken while the next
flashes. The audio device is SDL's dummy, which takes sound at its true speed. There is no window,
whose wait for the monitor would hide all else. With Xvfb, typing into a screen of its own is timed.
"""

import contextlib
import importlib.util
import logging
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from common import report

from p300kit.bci2000_bridge import EmbeddedHost
from p300kit.modules import P300Processing, SimulatedParticipant, Speller
from p300kit.offline import calibrate
from p300kit.parameters import read_preset

BLOCK_SECONDS = 8 / 256
TEXT = "GO ON TO IT "
QUICK = {"NumberOfSequences": 1, "EpochsToAverage": 1, "PreSequenceDuration": 2}


class Timed(Speller):
    """Keeps to real time, and notes how long after its due time each block was done."""

    def start_run(self, states):
        super().start_run(states)
        self.spent, self.late = [], []

    def process(self, signal, states):
        due = time.perf_counter() + BLOCK_SECONDS
        time.sleep(BLOCK_SECONDS)
        began = time.perf_counter()
        output = super().process(signal, states)
        self.spent.append(time.perf_counter() - began)
        self.late.append(time.perf_counter() - due)
        return output


class Spoken(logging.Handler):
    """The words that were finished and spoken. From one sequence, some letters come out wrong."""

    def __init__(self):
        super().__init__()
        self.finished, self.words = [], []

    def emit(self, record):
        message = record.getMessage()
        if message.startswith("Spoke: "):
            self.words += message.split()[1:]
        if message.startswith("Run summary: "):
            self.finished = message.partition("Text: '")[2].rpartition(" ")[0].split()
        if record.levelno >= logging.WARNING and message.startswith("Speech"):
            print(message)


def run(speller, *models, record=None, **settings):
    with EmbeddedHost(SimulatedParticipant(), P300Processing(), speller) as host:
        host.load(read_preset("row-column-6x6"), *models)
        mode = {"InterpretMode": 2, "DisplayResults": len(models), "TextToSpell": TEXT}
        host.configure({"SimulatedAmplitude": 40, "FlashSeed": 1, **mode, **settings})
        host.run(record)


def virtual_screen(stack):
    command = ["Xvfb", "-displayfd", "1", "-noreset", "-nolisten", "tcp"]
    server = stack.enter_context(subprocess.Popen(command, stdout=subprocess.PIPE))
    stack.callback(server.terminate)
    os.environ["DISPLAY"] = f":{int(server.stdout.readline())}"


def main(stack):
    os.environ["SDL_AUDIODRIVER"] = "dummy"
    cases = {"silent": {}, "system voice": {"SpeakWords": 1}}
    if importlib.util.find_spec("piper"):
        cases["Piper"] = {"SpeakWords": 1, "Voice": "en_US-ljspeech-medium"}
    if sys.platform == "linux" and shutil.which("Xvfb") and importlib.util.find_spec("pynput"):
        virtual_screen(stack)
        cases["typing"] = {"TypeIntoPrograms": 1}
    with tempfile.TemporaryDirectory() as folder:
        run(Speller(outputs=[]), record=Path(folder, "run.dat"))
        model = calibrate(folder).model.parameters
    spoken, checks = Spoken(), []
    logging.getLogger("p300kit").addHandler(spoken)
    logging.getLogger("p300kit").setLevel(logging.INFO)
    print("Median, 99th percentile and longest, in ms.")
    for name, settings in cases.items():
        speller, spoken.finished, spoken.words = Timed(), [], []
        run(speller, model, SpellerWindow=0, **QUICK, **settings)
        spent, late = (np.percentile(v, [50, 99, 100]) * 1e3 for v in (speller.spent, speller.late))
        blocks = len(speller.spent)
        print(f"{name}, {blocks} blocks: spent {spent.round(2)}, done after {late.round(2)}")
        checks.append((f"{name}, 99th percentile of the ms spent", spent[1], "<=", 2))
        if "SpeakWords" in settings:
            heard = sum(a == b for a, b in zip(spoken.finished, spoken.words))
            checks.append((f"{name}, typed words spoken", heard, ">=", len(spoken.finished) or 1))
    return report(*checks)


if __name__ == "__main__":
    with contextlib.ExitStack() as resources:
        sys.exit(main(resources))
