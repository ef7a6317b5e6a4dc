"""How calibrate's time and memory grow with the data. Needs 2 GB of temporary space, and Unix.

A real run's samples are repeated in one file until it has the size wanted.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from common import PAIRS, report

SIZES = (200 * 10**6, 2000 * 10**6)


def write_repeated(source, size, path):
    data = source.read_bytes()
    header = int(data.split(b"HeaderLen=")[1].split()[0])
    with open(path, "wb") as file:
        file.write(data)
        while file.tell() < size:
            file.write(data[header:])


def measure(path):
    """Seconds, and the peak resident memory in MB."""
    command = [sys.executable, "-m", "p300kit", "calibrate", path, "-o", path.with_suffix(".prm")]
    started = time.perf_counter()
    process = subprocess.Popen([*command, "--no-report"], stdout=subprocess.DEVNULL)
    _, process.returncode, usage = os.wait4(process.pid, 0)
    if process.returncode:
        sys.exit("calibrate failed")
    unit = 1 if sys.platform == "darwin" else 1024
    return time.perf_counter() - started, usage.ru_maxrss * unit / 1e6


def main():
    checks = []
    for name, pair in (("8 channels", "s7"), ("64 channels", "competition2")):
        figures = []
        for size in SIZES:
            with tempfile.TemporaryDirectory() as folder:
                path = Path(folder, "long.dat")
                write_repeated(PAIRS[pair][0][0], size, path)
                figures.append(measure(path))
            print("{}, {} MB: {:.1f} s, {:.0f} MB".format(name, size // 10**6, *figures[-1]))
        checks += [
            (f"{name}: time for ten times the data", figures[1][0] / figures[0][0], "<=", 11),
            (f"{name}: MB of memory for 2 GB", figures[1][1], "<=", 1000),
        ]
    return report(*checks)


if __name__ == "__main__":
    sys.exit(main())
