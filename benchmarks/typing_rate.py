"""Correct characters a minute on the test phrases, simulated from each person's test runs.

Scores are drawn from the real ones, except in the rows that begin with EEG: there the EEG is
rebuilt and the real processing module scores it. Every row has 125 ms between onsets and 3.5 s
between selections. The language model knows single words: language_models.py has the others.
All rows together take many minutes.
"""

import argparse
import functools
import random
import string
import sys
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from common import DATA, PAIRS, SINGLE_WORDS, report

from p300kit.offline import Dataset, RebuiltEEG, Recipe, ScorePools, calibrate, simulate
from p300kit.parameters import read_preset

PEOPLE = ("tutorial", "competition2", "s7", "s8", "A")
SEEDS = (1, 2, 3)
RATE = "correct_characters_per_minute"
RECIPES = {
    "swlda": Recipe.of("swlda", channels=("all",)),
    "auto": Recipe.of(),
    "online": Recipe.of(online_filter=True),
}
STOPPING = {"Decoder": "bayes", "StopConfidence": 0.95}
BASELINE, FAST = "row-column-6x6, SWLDA, best fixed", "+ adaptive groups = fast-6x6"
# Each row's model, preset and settings; no settings means the best fixed number of sequences.
ON_PHRASES = {
    BASELINE: ("swlda", "row-column-6x6", None),
    "+ default model": ("auto", "row-column-6x6", None),
    "+ dynamic stopping": ("auto", "row-column-6x6", {**STOPPING, "LexiconLanguage": "none"}),
    "+ language model": ("auto", "row-column-6x6", STOPPING),
    "+ suggestions": ("auto", "fast-6x6", {"Paradigm": "row-column"}),
    FAST: ("auto", "fast-6x6", {}),
    "+ online filter": ("online", "fast-6x6", {}),
    "fast-6x6 with spaced groups": ("auto", "fast-6x6", {"Paradigm": "spaced"}),
    "fast-6x6 with idle detection": ("auto", "fast-6x6", {"IdleDetection": 1}),
    "fast-8x9": ("auto", "fast-8x9", {}),
    "particle-filter-6x6, SWLDA": ("swlda", "particle-filter-6x6", {}),
}
ON_LETTERS = {
    "random letters: fast-6x6": ("auto", "fast-6x6", {}),
    "random letters: the same, no language": ("auto", "fast-6x6", {"LexiconLanguage": "none"}),
}
EEG_BASELINE, EEG_FAST = "EEG: " + BASELINE, "EEG: fast-6x6"
FROM_EEG = {EEG_BASELINE: ON_PHRASES[BASELINE], EEG_FAST: ON_PHRASES[FAST]}
ROWS = {**ON_PHRASES, **ON_LETTERS, **FROM_EEG}


def typed(model, pools, preset, lines, settings):
    """The mean rate over the seeds, and whether each selection made at 0.95 was right."""
    settings = {**SINGLE_WORDS, **settings}
    runs = [simulate(model, pools, read_preset(preset), lines, settings, seed) for seed in SEEDS]
    decisions = [one for run in runs for line in run.runs for one in line.decisions if one.early]
    rate = np.mean([run.as_dict()[RATE] for run in runs])
    return rate, [one.cell == one.target for one in decisions]


def best_fixed(model, pools, preset, lines):
    best = 0.0
    for count in (*range(1, 16), 18, 21, 25, 30):
        if 60 / (1.5 * count + 3.5) < best:  # no errors at all would not be enough
            break
        settings = {"NumberOfSequences": count, "EpochsToAverage": count}
        best = max(best, typed(model, pools, preset, lines, settings)[0])
    return best, []


def measure(rows, person):
    train, test = PAIRS[person]
    names = dict.fromkeys(ROWS[row][0] for row in rows)
    models = {name: calibrate(train, RECIPES[name]).model for name in names}
    dataset, chance = Dataset.read(test, True), random.Random(0)
    groups = ["".join(chance.choices(string.ascii_lowercase, k=4)) for _ in range(32)]
    letters = [" ".join(groups[start : start + 4]) for start in range(0, 32, 4)]
    phrases = (DATA / "phrases.txt").read_text().splitlines()
    results = {}
    for row in rows:
        name, preset, settings = ROWS[row]
        pools = (RebuiltEEG if row in FROM_EEG else ScorePools).of(models[name], dataset)
        task = (models[name], pools, preset, letters if row in ON_LETTERS else phrases)
        results[row] = best_fixed(*task) if settings is None else typed(*task, settings)
    return results


def chosen_rows():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", help="run only the rows whose names hold one of these")
    parts = parser.parse_args().rows or [""]
    for part in parts:
        if not any(part in row for row in ROWS):
            parser.error(f"no row's name holds {part!r}. The rows are: {'; '.join(ROWS)}")
    return [row for row in ROWS if any(part in row for part in parts)]


def show(name, figures, digits):
    print(f"{name:<44}" + "".join(f"{figure:>9.{digits}f}" for figure in figures))


def main():
    rows, checks = chosen_rows(), []
    with ProcessPoolExecutor() as pool:
        people = list(pool.map(functools.partial(measure, rows), PEOPLE))
    means = {row: np.mean([person[row][0] for person in people]) for row in rows}
    print(f"{'':<44}" + "".join(f"{name[:8]:>9}" for name in (*PEOPLE, "mean", "ratio")))
    for row, mean in means.items():
        baseline = EEG_BASELINE if row in FROM_EEG else BASELINE
        ratio = [mean / means[baseline]] if baseline in means else []
        show(row, (*(person[row][0] for person in people), mean, *ratio), 2)
    for kind, fast, baseline in (("", FAST, BASELINE), ("EEG: ", EEG_FAST, EEG_BASELINE)):
        if fast in means:
            right = [np.mean(person[fast][1]) for person in people]
            show(f"{kind}fast-6x6: right when it stops at 0.95", right, 3)
            if baseline in means:
                ratio = means[fast] / means[baseline]
                checks.append((f"{kind}fast-6x6 over the baseline", ratio, ">=", 2.3))
            checks.append(
                (f"{kind}right when it stops at 0.95, worst person", min(right), ">=", 0.9)
            )
    return report(*checks)


if __name__ == "__main__":
    sys.exit(main())
