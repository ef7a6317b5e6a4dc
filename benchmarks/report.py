"""What the report adds to calibrate's time. With --memory, also its memory for 2 GB of runs.

--memory needs 2 GB of temporary space, and Unix.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from calibration_scale import write_repeated
from common import PAIRS, report

REPEATS = 3


def calibrate(runs, folder, *options):
    output = Path(folder, "model.prm")
    return [sys.executable, "-m", "p300kit", "calibrate", *runs, "-o", output, *options]


def seconds(command):
    started = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - started


def megabytes(command):
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, process.returncode, usage = os.wait4(process.pid, 0)
    if process.returncode:
        sys.exit("calibrate failed")
    return usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6


def main():
    checks = []
    with tempfile.TemporaryDirectory() as folder:
        for name in ("tutorial", "s6", "C"):
            with_it, without = (
                min(seconds(calibrate(PAIRS[name][0], folder, *options)) for _ in range(REPEATS))
                for options in ([], ["--no-report"])
            )
            checks.append((f"{name}: seconds that the report adds", with_it - without, "<=", 5))
        for name in ("s7", "competition2") if "--memory" in sys.argv else ():
            path = Path(folder, "long.dat")
            write_repeated(PAIRS[name][0][0], 2000 * 10**6, path)
            used = megabytes(calibrate([path], folder))
            checks.append((f"{name}, repeated to 2 GB: MB of memory", used, "<=", 1000))
    return report(*checks)


if __name__ == "__main__":
    sys.exit(main())
