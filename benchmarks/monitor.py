"""The monitor's lag, its work early and late in a long run, and its time to name a bad electrode.

All on simulated recordings. The lag and the electrode are timed in real time, in Chromium.
"""

import argparse
import json
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np
from common import report

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))

from browsing import chromium, each
from growing import Tape, serving
from spelling_runs import LETTERS, write_run

from p300kit.offline import calibrate
from p300kit.offline.monitor.monitor import Monitor
from p300kit.offline.monitor.server import address

RATE, BLOCK, SELECTION = 256, 1 / 16, 9.5  # Hz; seconds; seconds
NAMES = [f"E{number}" for number in range(1, 65)]
SPOILED = {"E10": 12.3, "E30": 22.6, "E50": 32.9}  # from these seconds on
# The page itself notes when its text changes, so that no asking adds to the lag.
OBSERVE = """
window.seen = [];
new MutationObserver(() => seen.push([Date.now() / 1000,
    ...["run", "warnings"].map(id => document.getElementById(id).textContent)])
).observe(document.body, {subtree: true, childList: true});
"""


def recording(path, selections, **settings):
    text = (LETTERS * selections)[:selections]
    return write_run(path, text, names=NAMES, rate=RATE, amplitude=8.0, **settings)


def spoil(signal):
    for name, start in SPOILED.items():
        part = signal[NAMES.index(name), round(start * RATE) :]
        part += 100 * np.random.RandomState(len(part)).standard_normal(len(part))
    return signal


def in_browser(folder, model):
    """The lag of each whole second of the recording, and the seconds to name each electrode."""
    tape = Tape(recording(folder / "spoiled", 5, seed=1, change=spoil), folder / "live" / "R01.dat")
    written = {}
    with chromium() as page, serving(tape.path.parent, model) as server:
        page.get(address(server.port))
        while "exist" not in each(page, "#message", "e.textContent")[0]:
            time.sleep(0.1)
        page.execute_script(OBSERVE)
        began = time.time()
        for block in range(1, round(tape.seconds / BLOCK)):
            time.sleep(max(began + block * BLOCK - time.time(), 0))
            tape.to(block * BLOCK)
            written[block * BLOCK] = time.time()
        time.sleep(2)
        seen = page.execute_script("return seen")
    clocks = [(at, run.split("·")[1].split(":")) for at, run, _ in seen if run]
    lags = [
        next(at for at, (m, s) in clocks if 60 * int(m) + int(s) >= second) - written[second]
        for second in range(1, int(tape.seconds))
    ]
    named = [
        next((at for at, _, said in seen if name in said), np.inf) - began - start
        for name, start in SPOILED.items()
    ]
    return lags, named


def work(folder, model, minutes):
    """Processor seconds of each update over one minute, and the bytes gained, early and late."""
    source = recording(folder / "long", round(minutes * 60 / SELECTION) + 1, seed=2)
    tape = Tape(source, folder / "long run" / "R01.dat")
    monitor, found = Monitor(tape.path.parent, model), []
    for start in (60, minutes * 60 - 60):
        tape.to(start)
        tracemalloc.start()
        monitor.once()
        held = tracemalloc.get_traced_memory()[0]
        tracemalloc.stop()
        seconds = []
        for step in range(1, 457):  # six selections
            tape.to(start + step / 8)
            before = time.process_time()
            monitor.update()
            json.dumps(monitor.state())
            seconds.append(time.process_time() - before)
        found.append((np.array(seconds), held))
    return found


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=int, default=30, help="of the long run")
    minutes = parser.parse_args().minutes
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        model = folder / "model.prm"
        calibrate(recording(folder / "train.dat", 6)).model.write(model)
        lags, named = in_browser(folder, model)
        print(f"lag: median {np.median(lags):.2f} s, worst {max(lags):.2f} s, of {len(lags)}")
        print("bad electrodes named after", ", ".join(f"{own:.1f} s" for own in named))
        (early, _), (late, gained) = work(folder, model, minutes)
    for when, own in (("minute 2", early), (f"minute {minutes}", late)):
        print(
            f"an update in {when}: mean {own.mean() * 1e3:.1f} ms, worst {own.max() * 1e3:.0f} ms"
        )
    print(f"memory gained between them: {gained / 1e6:.0f} MB")
    return report(
        ("worst lag, s", max(lags), "<=", 1),
        ("longest time to name a bad electrode, s", max(named), "<=", 5),
        ("late work over early", late.mean() / early.mean(), "<=", 1.25),
    )


if __name__ == "__main__":
    sys.exit(main())
