"""How long each preset takes to have its next flash ready, a selection's first included."""

import sys
import time

import numpy as np

from p300kit.modules.paradigms.paradigm import Situation
from p300kit.modules.speller.settings import SpellerSettings
from p300kit.offline.simulation.patterns import for_flashing
from p300kit.parameters import preset_names, read_preset

TARGET_MS = 1.0  # at the 99th percentile
FLASHES = 5000
IN_FLIGHT = 7  # flashes whose scores have not come yet


def milliseconds(preset: str) -> np.ndarray:
    """Each flash's time by the clock, and its CPU time.

    Every other selection is a calibration's; the rest see a belief that keeps changing.
    """
    settings = SpellerSettings.read(for_flashing(read_preset(preset)))
    paradigm, chance = settings.paradigms(1)[settings.first_menu], np.random.RandomState(1)
    view, size = paradigm.view(), paradigm.grid.size
    beliefs = chance.dirichlet(np.full(size, 0.3), 97)
    times, shown = [], []

    def outlook():
        return beliefs[len(times) % len(beliefs)], shown[-IN_FLIGHT:]

    calibrating = False
    while len(times) < FLASHES:
        calibrating = not calibrating
        known = (int(chance.randint(size)), None) if calibrating else (None, outlook)
        flashes = paradigm.flashes(Situation(view, *known))
        shown.clear()
        for _ in range(settings.decoding.sequences * paradigm.sequence_length(view)):
            used, start = time.thread_time(), time.perf_counter()
            shown.append(next(flashes))
            times.append((time.perf_counter() - start, time.thread_time() - used))
    return 1000 * np.array(times).T


def main() -> int:
    print(f"At least {FLASHES} flashes each. Times in ms. Target: 99% under {TARGET_MS:g} ms.")
    print(f"{'preset':<22}{'median':>8}{'99%':>8}{'CPU 99%':>9}")
    missed = False
    for preset in preset_names():
        clock, cpu = milliseconds(preset)
        median, tail = np.percentile(clock, [50, 99])
        verdict = "  MISSED" if tail >= TARGET_MS else ""
        print(f"{preset:<22}{median:>8.3f}{tail:>8.3f}{np.percentile(cpu, 99):>9.3f}{verdict}")
        missed |= bool(verdict)
    if missed:
        print("Where the CPU time meets the target, other programs were using the processor.")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
