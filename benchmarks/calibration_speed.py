"""Whole-process time of calibrate, without a report, beside the real P300Classifier.

Needs BCI2000_ROOT, a BCI2000 folder with prog/P300Classifier.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from common import PAIRS, report

ALL_CHANNELS = "[Initialization]\nchannel_set = " + " ".join(map(str, range(1, 65))) + "\n"


def seconds(command, output):
    """The time of a command, which must write ``output``."""
    started = time.perf_counter()
    subprocess.run(
        [str(part) for part in command],
        env={**os.environ, "QT_QPA_PLATFORM": "offscreen"},
        capture_output=True,
        timeout=600,
        check=False,
    )
    taken = time.perf_counter() - started
    output.unlink()
    return taken


def compare(name, runs, ini, rounds, folder):
    """Median times of P300Classifier, swlda and auto, taking turns."""
    output = folder / "model.prm"
    stock = [Path(os.environ["BCI2000_ROOT"], "prog", "P300Classifier").resolve()]
    stock += ["-TrainingDataFiles", *runs, "-ClassifierOutputFile", output]
    auto = [sys.executable, "-m", "p300kit", "calibrate", *runs, "-o", output, "--no-report"]
    swlda = [*auto, "--classifier", "swlda"]
    if ini:
        (folder / "settings.ini").write_text(ini)
        stock += ["-inicfg", folder / "settings.ini"]
        swlda += ["--ini", folder / "settings.ini"]
    times = [[seconds(one, output) for one in (stock, swlda, auto)] for _ in range(rounds)]
    medians = [statistics.median(column) for column in zip(*times)]
    print("{}: P300Classifier {:.2f} s, swlda {:.2f} s, auto {:.2f} s".format(name, *medians))
    return medians


def main():
    if "BCI2000_ROOT" not in os.environ:
        return "Set BCI2000_ROOT to a BCI2000 folder."
    wide = [run.resolve() for runs in PAIRS["competition2"] for run in runs]
    with tempfile.TemporaryDirectory() as folder:
        small = compare("eeg3_1", [PAIRS["tutorial"][0][0].resolve()], "", 11, Path(folder))
        large = compare("four 64-channel runs", wide, ALL_CHANNELS, 3, Path(folder))
    return report(
        ("P300Classifier / swlda, eeg3_1", small[0] / small[1], ">=", 1),
        ("P300Classifier / swlda, 64 channels", large[0] / large[1], ">=", 10),
        ("auto / swlda, eeg3_1", small[2] / small[1], "<=", 3),
        ("auto / swlda, 64 channels", large[2] / large[1], "<=", 3),
    )


if __name__ == "__main__":
    sys.exit(main())
