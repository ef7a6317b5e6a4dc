"""The CPU time and memory of analyze on simulated runs with many channels. Needs Unix.

With a folder that holds another version of the package, as `pip install --target` makes it, that
version is measured too, at 80 channels, and the two versions' results are compared.
"""

import json
import math
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from common import report

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from spelling_runs import write_run

TEXT = "BRAINSATWORK"  # with 15 sequences, 2160 flashes in 5 minutes


def simulated(folder, channels):
    names = [f"E{number + 1}" for number in range(channels)]
    path = Path(folder, f"{channels}.dat")
    return write_run(path, TEXT, names=names, amplitude=4.0, rate=256, sequences=15)


def measure(path, figures=False, package=None):
    """CPU seconds, the peak resident memory in MB, and the results."""
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
    if package:
        environment["PYTHONPATH"] = os.path.abspath(package)
    command = [sys.executable, "-m", "p300kit", "analyze", path, "--json"]
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as out:
        command += ["-o", "results"] * figures
        process = subprocess.Popen(command, stdout=out, cwd=folder, env=environment)
        _, process.returncode, usage = os.wait4(process.pid, 0)
        if process.returncode:
            sys.exit("analyze failed")
        out.seek(0)
        results = json.load(out)
    seconds = usage.ru_utime + usage.ru_stime
    megabytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    case = f"{package or 'this version'}, {path.stem} channels{', with -o' * figures}"
    print(f"{case}: {seconds:.1f} CPU s, {megabytes:.0f} MB", flush=True)
    return seconds, megabytes, results


def differences(old, new):
    """How many of the old values are not in the new results, to six digits."""
    if isinstance(old, dict):
        return sum(differences(value, new.get(key)) for key, value in old.items())
    if isinstance(old, list):
        return abs(len(old) - len(new)) + sum(map(differences, old, new))
    if isinstance(old, float):
        return not math.isclose(old, new, rel_tol=1e-6, abs_tol=1e-9)
    return old != new


def main(other=None):
    checks = []
    with tempfile.TemporaryDirectory() as folder:
        path = simulated(folder, 80)
        for figures in (False, True):
            seconds, _, results = measure(path, figures)
            if other:
                before, _, expected = measure(path, figures, other)
                name = "80 channels" + ", with -o" * figures
                checks += [
                    (f"{name}: share of the other version's time", seconds / before, "<=", 0.2),
                    (f"{name}: values that differ", differences(expected, results), "<=", 0),
                ]
        megabytes = measure(simulated(folder, 128), figures=True)[1]
    return report(*checks, ("128 channels: MB of memory", megabytes, "<=", 1000))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
