"""Correct characters a minute on the test phrases, simulated from each person's real test scores.

Every row has 125 ms between onsets and 3.5 s between selections. It takes several minutes.
"""

import random
import string
import sys
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from common import DATA, PAIRS, report

from p300kit.offline import Dataset, Recipe, ScorePools, calibrate, simulate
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


def typed(model, pools, preset, lines, settings):
    """The mean rate over the seeds, and whether each selection made at 0.95 was right."""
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


def measure(person):
    train, test = PAIRS[person]
    models = {name: calibrate(train, recipe).model for name, recipe in RECIPES.items()}
    pools = {name: ScorePools.of(models[name], Dataset.read(test, True)) for name in models}
    chance = random.Random(0)
    groups = ["".join(chance.choices(string.ascii_lowercase, k=4)) for _ in range(32)]
    letters = [" ".join(groups[start : start + 4]) for start in range(0, 32, 4)]
    phrases = (DATA / "phrases.txt").read_text().splitlines()
    return {
        row: best_fixed(models[name], pools[name], preset, lines)
        if settings is None
        else typed(models[name], pools[name], preset, lines, settings)
        for rows, lines in ((ON_PHRASES, phrases), (ON_LETTERS, letters))
        for row, (name, preset, settings) in rows.items()
    }


def main():
    with ProcessPoolExecutor() as pool:
        people = list(pool.map(measure, PEOPLE))
    means = {row: np.mean([person[row][0] for person in people]) for row in people[0]}
    print(f"{'':<40}" + "".join(f"{name[:8]:>9}" for name in (*PEOPLE, "mean", "ratio")))
    for row, mean in means.items():
        figures = (*(person[row][0] for person in people), mean, mean / means[BASELINE])
        print(f"{row:<40}" + "".join(f"{figure:>9.2f}" for figure in figures))
    right = [np.mean(person[FAST][1]) for person in people]
    print(f"{'fast-6x6: right when it stops at 0.95':<40}" + "".join(f"{r:>9.3f}" for r in right))
    return report(
        ("fast-6x6 over the baseline", means[FAST] / means[BASELINE], ">=", 2.3),
        ("right when it stops at 0.95, worst person", min(right), ">=", 0.9),
    )


if __name__ == "__main__":
    sys.exit(main())
