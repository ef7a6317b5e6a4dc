"""Correct characters a minute with each language model, simulated from five people's test runs.

The sentences are those of sentences-test.txt, written by people. With --tune they are the first 50
of sentences-tune.txt, and scores are drawn from the calibration's held-out ones. The neural rows
need the extra, and the short ones type 15 sentences.
Name parts of rows' names to run only those.
"""

import argparse
import functools
import random
import string
import sys
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from changed_runs import listening
from common import DATA, PAIRS, SINGLE_WORDS, report
from typing_rate import PEOPLE, RATE

from p300kit.offline import Dataset, RebuiltEEG, Recipe, ScorePools, calibrate, simulate
from p300kit.parameters import read_preset

NEURAL, USER = {"LanguageModel": "neural"}, {"overlook": 0.2, "reading": 0.3}
# Each row's settings over fast-6x6, and what else is changed.
ROWS = {
    "single words": (SINGLE_WORDS, {}),
    "+ word trigram": ({"SuggestedWords": 0}, {}),
    "+ phrases = default": ({}, {}),
    "+ neural": (NEURAL, {}),
    "short: 800 ms epoch": ({}, {}),
    "short: 600 ms epoch": ({}, {"epoch": 0.6}),
    "EEG: single words": (SINGLE_WORDS, {}),
    "EEG: default": ({}, {}),
    "EEG: neural": (NEURAL, {}),
    "EEG, short: gain times 30": ({}, {"gain": 30}),
    "imperfect: single words": (SINGLE_WORDS, USER),
    "imperfect: default": ({}, USER),
    "imperfect: neural": (NEURAL, USER),
    "letters: single words": (SINGLE_WORDS, {}),
    "letters: default": ({}, {}),
    "letters: neural": (NEURAL, {}),
}
TARGETS = {
    "+ phrases = default": 1.25,
    "+ neural": 1.45,
    "EEG: default": 1.25,
    "EEG: neural": 1.45,
    "letters: default": 0.9,
    "letters: neural": 0.9,
}


@functools.lru_cache(maxsize=None)
def calibration(person, epoch):
    return calibrate(PAIRS[person][0], Recipe(window=(0, epoch)))


def lines_for(row, tunes):
    if row.startswith("letters"):
        chance = random.Random(0)
        groups = ["".join(chance.choices(string.ascii_lowercase, k=4)) for _ in range(48)]
        return [" ".join(groups[start : start + 4]) for start in range(0, 48, 4)]
    count = 15 if "short" in row else 50
    return (DATA / f"sentences-{'tune' if tunes else 'test'}.txt").read_text().splitlines()[:count]


def measure(tunes, task):
    """The rate, the characters a selection, and the share of stops at 0.95 that were right."""
    row, person = task
    settings, other = ROWS[row][0], dict(ROWS[row][1])
    fitted = calibration(person, other.pop("epoch", 0.8))
    dataset, held_out = Dataset.read(PAIRS[person][not tunes], True), fitted.validation
    if row.startswith("EEG"):
        pools = RebuiltEEG.of(fitted.model, dataset, gain=other.pop("gain", 1))
    elif tunes:
        labels = held_out.dataset.labels
        pools = ScorePools(held_out.scores[labels].tolist(), held_out.scores[~labels].tolist())
    else:
        pools = ScorePools.of(fitted.model, dataset)
    lines, preset = lines_for(row, tunes), read_preset("fast-6x6")
    with listening():
        settings = {"SaveAdaptedModel": 0, **settings}
        figures = simulate(fitted.model, pools, preset, lines, settings, **other).as_dict()
    rate = figures[RATE]
    return rate, rate / figures["selections_per_minute"], figures["accuracy_when_confident"]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", default=[""])
    parser.add_argument("--tune", action="store_true")
    parser.add_argument("--jobs", type=int, help="1 lets the neural model keep its answers")
    arguments = parser.parse_args()
    rows = [row for row in ROWS if any(part in row for part in arguments.rows)]
    headings = (*PEOPLE, "mean", "ratio", "a select.", "worst .95")
    print(f"{'':<30}" + "".join(f"{name[:9]:>10}" for name in headings))
    means, checks = {}, []
    with ProcessPoolExecutor(arguments.jobs) as pool:
        tasks = [(row, person) for row in rows for person in PEOPLE]
        results = pool.map(functools.partial(measure, arguments.tune), tasks)
        for row in rows:
            rates, lengths, stops = np.array([next(results) for _ in PEOPLE]).T
            means[row] = rates.mean()
            kind = row.partition(": ")[0] + ": " if ": " in row else ""
            ratio = means[row] / means.get(f"{kind}single words", np.nan)
            figures = (*rates, means[row], ratio, lengths.mean(), stops.min())
            print(f"{row:<30}" + "".join(f"{one:>10.3f}" for one in figures), flush=True)
            if row in TARGETS and not np.isnan(ratio):
                checks.append((f"{row}, over single words", ratio, ">=", TARGETS[row]))
            if "single words" not in row:
                checks.append((f"{row}, right at 0.95 for the worst", stops.min(), ">=", 0.9))
    return report(*checks)


if __name__ == "__main__":
    sys.exit(main())
