"""The papers' studies, simulated as in examples/papers.py. Needs Unix.

level: with no difference planted, how often a table of tests finds one. Each person's sessions
are alike, so they are dealt to the conditions at random, again and again.
memory: the peak of a whole study, at ten times the people.
"""

import os
import random
import runpy
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from common import report

from p300kit.offline.papers import catalogue, repeat_paper
from p300kit.offline.papers.cohort import Cohort, grouped
from p300kit.offline.study.summaries import Summaries

EXAMPLE = runpy.run_path(str(Path(__file__).resolve().parents[1] / "examples" / "papers.py"))
DEALS = 60


def dealt(cohort, chance):
    entries = []
    for own in grouped(cohort.entries, "person").values():
        for place, one in zip(own, chance.sample(own, len(own))):
            entries.append(one._replace(row={**one.row, "condition": place.condition}))
    return cohort._replace(entries=entries)


def level(folder):
    shares = []
    for paper, design in EXAMPLE["DESIGNS"].items():
        runs, out = folder / paper / "runs", folder / paper / "results"
        null = design._replace(presets=design.presets[:1] * len(design.presets))
        EXAMPLE["record_study"](runs, null, 1.0)
        findings = repeat_paper(runs, out, paper, condition="session", jobs=1)
        cohort, chance = Cohort.of(findings.study, Summaries(out), True), random.Random(1)
        for name, section in findings.sections.items():
            # Targets do differ from non-targets, which is no test between conditions.
            if section.found is not None and name != "latency-tests":
                make = catalogue.PAPERS[paper].parts[name].make
                shares.append(
                    np.mean([bool(make(dealt(cohort, chance)).found) for _ in range(DEALS)])
                )
                print(
                    f"{paper} {name}: as recorded {section.found}, dealt {shares[-1]:.3f}",
                    flush=True,
                )
    yield "share of tables with a finding, with none planted", np.mean(shares), "<=", 0.07


def memory(folder):
    peaks, design = [], EXAMPLE["DESIGNS"]["chandravadia"]
    design = design._replace(presets=design.presets[:2], calibration=["TEA"], test=[], sequences=4)
    for people in (6, 60):
        runs = folder / "memory"
        EXAMPLE["record_study"](runs, design._replace(people=people, microvolts=15), 1.0)
        words = ["study", runs, "--paper", "chandravadia", "--jobs", 1, "-o", folder / str(people)]
        command = [sys.executable, "-m", "p300kit", *map(str, words)]
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, process.returncode, usage = os.wait4(process.pid, 0)
        if process.returncode:
            sys.exit("study failed")
        peaks.append(usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6)
        print(f"{people} people: {peaks[-1]:.0f} MB, {usage.ru_utime:.0f} CPU s", flush=True)
    yield "memory at ten times the people, as a ratio", peaks[1] / peaks[0], "<=", 1.1


def main():
    with tempfile.TemporaryDirectory() as folder:
        parts = [one for one in (memory, level) if one.__name__ in (sys.argv[1:] or [one.__name__])]
        return report(*(check for part in parts for check in part(Path(folder))))


if __name__ == "__main__":
    sys.exit(main())
