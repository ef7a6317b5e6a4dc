"""The whole unpaced BCI2000 loop with our native processing against stock, and our memory.

Needs BCI2000_ROOT (see docs/bci2000.md). The memory figures need Linux.
"""

import os
import statistics
import sys
import tempfile
import time
from pathlib import Path
from typing import Dict, List

from common import DATA

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from real_bci2000.session import Session, Unavailable

TARGET = 1.1
ROUNDS = 5
ALLOWED_GROWTH_MB = 2.0
HOUR_BLOCKS = 3600 * 256 // 8
RECORDING = DATA / "eeg/tutorial/eeg3_2.dat"
MODEL = DATA / "reference/eeg3_1_default.prm"


def block_milliseconds(processing: str) -> float:
    """FilePlayback, ``processing`` and the stock P3Speller, over one recording."""
    with tempfile.TemporaryDirectory() as folder:  # noqa: SIM117
        with Session(folder, RECORDING, processing, "stock") as session:
            session.configure(MODEL, PreRunDuration=130, VisualizeP3TemporalFiltering=0)
            start = time.perf_counter()
            recording = session.run()
            elapsed = time.perf_counter() - start
            return float(1000 * elapsed * recording.parameters.block_size / recording.samples)


def resident_megabytes(process: int) -> float:
    pages = int(Path(f"/proc/{process}/statm").read_text().split()[1])
    return pages * os.sysconf("SC_PAGE_SIZE") / 2**20


def memory_over_an_hour() -> Dict[str, List[float]]:
    """Both native modules in one run of free spelling, after each tenth of an hour's blocks."""
    sizes: Dict[str, List[float]] = {"SignalProcessing": [], "Application": []}
    with tempfile.TemporaryDirectory() as folder:  # noqa: SIM117
        with Session(folder, RECORDING, "native", "native", "--PlaybackStates=0") as session:
            settings = {"PlaybackLooped": 1, "SpellerWindow": 0, "DisplayResults": 1}
            session.configure(MODEL, InterpretMode=1, **settings)
            session.start()
            for tenth in range(1, 11):
                while session.recording().samples < 8 * HOUR_BLOCKS * tenth // 10:
                    time.sleep(0.5)
                    session.wait_for("Running")
                for slot, values in sizes.items():
                    values.append(resident_megabytes(session.processes[slot].pid))
    return sizes


def main() -> int:
    times: Dict[str, List[float]] = {"stock": [], "native": []}
    for number in range(ROUNDS):
        for processing in sorted(times, reverse=bool(number % 2)):
            times[processing].append(block_milliseconds(processing))
    for processing, values in times.items():
        each = " ".join(f"{value:.3f}" for value in values)
        print(f"{processing}: median {statistics.median(values):.3f} ms a block ({each})")
    ratio = statistics.median(times["native"]) / statistics.median(times["stock"])
    print(f"ratio {ratio:.2f} (target: at most {TARGET})")
    growth = 0.0
    if sys.platform == "linux":
        for slot, values in memory_over_an_hour().items():
            print(f"{slot}: {values[0]:.1f} MB after 6 minutes' blocks, {values[-1]:.1f} after 60")
            growth = max(growth, values[-1] - values[0])
    return int(ratio > TARGET or growth > ALLOWED_GROWTH_MB)


if __name__ == "__main__":
    try:
        sys.exit(main())
    except Unavailable as reason:
        sys.exit(str(reason))
