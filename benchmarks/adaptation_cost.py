"""The processing module's time for a block with Adaptation, and its memory over hours.

The simulated participant has 64 channels, and spells with rows and columns.
"""

import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np
from changed_runs import listening
from common import report

from p300kit.bci2000_bridge import EmbeddedHost, read_prm
from p300kit.modules import P300Processing, SimulatedParticipant, Speller
from p300kit.offline import calibrate
from p300kit.parameters import SELF_CALIBRATING, read_preset

BLOCK_SECONDS = 8 / 256


class Timed(P300Processing):
    """Notes each block's seconds, or with tracemalloc on, the bytes in use."""

    def start_run(self, states):
        super().start_run(states)
        self.notes, self.count = np.zeros(400_000), 0

    def process(self, signal, states):
        began = time.perf_counter()
        output = super().process(signal, states)
        self.notes[self.count] = tracemalloc.get_traced_memory()[0] or time.perf_counter() - began
        self.count += 1
        return output


def run(channels, letters, *models, record=None):
    processing = Timed()
    with EmbeddedHost(SimulatedParticipant(), processing, Speller(outputs=[])) as host:
        host.load(read_preset("row-column-6x6"), *models)
        text = ("QUICKBROWNFOX" * 100)[:letters]
        seeds = {"SimulatedSeed": 1 + len(models), "FlashSeed": 1, "SourceCh": channels}
        counts = {"NumberOfSequences": 10, "EpochsToAverage": 10, "Adaptation": 1}
        mode = {"InterpretMode": 2, "DisplayResults": len(models), "TextToSpell": text}
        host.configure({**seeds, **counts, **mode})
        host.run(record)
    return processing.notes[: processing.count]


def model(channels):
    with tempfile.TemporaryDirectory() as folder:
        run(channels, 6, record=Path(folder, "run.dat"))
        return calibrate(folder).model.parameters


def main():
    checks = []
    with listening():
        for name, loaded in (("a model", model(64)), ("nothing", read_prm(SELF_CALIBRATING))):
            seconds = run(64, 15, loaded)
            figures = np.percentile(seconds, [50, 99, 100]) * 1000
            print(
                f"From {name}: median, 99th percentile and longest block in ms:", figures.round(2)
            )
            checks.append(
                (f"from {name}, share of a block", figures[1] / 1000 / BLOCK_SECONDS, "<=", 0.25)
            )
        loaded = model(8)
        tracemalloc.start()
        used = run(8, 380, loaded)
    early, late = (part.max() / 2**20 for part in np.array_split(used, 4)[::3])
    print(f"Over {len(used) * BLOCK_SECONDS / 3600:.1f} hours: {early:.1f} MB, then {late:.1f} MB.")
    return report(*checks, ("memory in the last quarter over the first", late / early, "<=", 1.1))


if __name__ == "__main__":
    sys.exit(main())
