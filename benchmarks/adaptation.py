"""Adaptation on the eight pairs' test runs, without their labels, and with one thing changed.

AUC counts from each run's third selection on, and every run starts from the loaded model.
With --training it uses the training runs alone, on which the constants were chosen: a model from
two selections or the first run, tried on the rest. Of competition2's 64 electrodes every
eighth is made noisy, or with --all-electrodes each. It takes several minutes.
"""

import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
from changed_runs import later, listening, noisy, replayed, rewrite, times
from common import DATA, PAIRS, report

from p300kit.offline import Evaluation, calibrate, decide
from p300kit.offline.metrics import auc
from p300kit.offline.model import Scores
from p300kit.offline.recordings.dataset import Dataset

IS_TRAINING = "--training" in sys.argv
CHANGES = {
    "unchanged": None,
    "50 ms late": later(0.05),
    "50 ms early": later(-0.05),
    "140 ms late": later(0.14),
    "140 ms early": later(-0.14),
    "reversed polarity": times(-1),
    "gain times 30": times(30),
}
LATER = {
    f"{name}-later": (PAIRS[name][0], [DATA / "eeg" / "sevenkeys" / f"{name}-later.dat"])
    for name in "AB"
}


def model_and_runs(pair, folder):
    """The model, and each run to try it on with the selections to take."""
    train, test = pair
    if not IS_TRAINING:
        return calibrate(train).model, [(run, slice(None)) for run in test]
    if len(train) > 1:
        return calibrate(train[0]).model, [(train[1], slice(None))]
    rewrite(train[0], folder / "start.dat", labelled=2, selections=slice(2))
    return calibrate(folder / "start.dat").model, [(train[0], slice(2, None))]


def trial(model, runs, folder, change, adapts):
    """The AUC, whether each stop at 0.95 was right, and the log."""
    scores, labels, stops, path = [], [], [], folder / "changed.dat"
    with listening() as said:
        for source, part in runs:
            selections = rewrite(source, path, change, selections=part)
            own, _ = replayed(model, path, selections, Adaptation=adapts)
            first = min(2, len(own) - 1)
            scores += own[first:]
            labels += [one.labels for one in selections[first:]]
            every = np.concatenate(own)
            evaluation = Evaluation(Dataset.read(path), Scores(every, np.zeros(len(every), bool)))
            rule = {"Decoder": "bayes", "LanguageModel": "none", "StopConfidence": 0.95}
            made = zip(decide(model, evaluation, rule), selections)
            stops += [one.cell == asked.target for one, asked in made if one and one.early]
            path.unlink()
    return auc(np.concatenate(scores), np.concatenate(labels)), stops, said


def is_named(channel, outcome):
    return any(line.startswith(f"Channel {channel} is noisy") for line in outcome[2])


def measure(pair):
    rows, stops = {}, {}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        model, runs = model_and_runs(pair, folder)
        for case, change in CHANGES.items():
            for adapts, how in enumerate(("frozen", "adapted")):
                row = f"{case}, {how}"
                rows[row], stops[row], said = trial(model, runs, folder, change, adapts)
            rows[f"{case}: warnings"] = len(said)
        channels = Dataset.read(runs[0][0]).channels
        tried = range(0, len(channels), 1 if "--all-electrodes" in sys.argv else len(channels) // 8)
        outcomes = [trial(model, runs, folder, noisy(index), 1) for index in tried]
        rows["one noisy electrode, frozen"] = np.mean(
            [trial(model, runs, folder, noisy(index), 0)[0] for index in tried[:: len(tried) // 8]]
        )
        rows["one noisy electrode, adapted"] = np.mean([area for area, _, _ in outcomes])
        rows["one noisy electrode: named"] = np.mean(
            [is_named(channels[index], own) for index, own in zip(tried, outcomes)]
        )
        rows["the same at 0.033 uV a raw unit"] = rows["one noisy electrode, adapted"]
        rows["the same: named"] = rows["one noisy electrode: named"]
        if len(channels) > 8:  # competition2, whose header gives no gain: this is BCI2000's default
            strong = {n: trial(model, runs, folder, noisy(n, 300 / 0.033), 1) for n in tried}
            rows["the same at 0.033 uV a raw unit"] = np.mean([own[0] for own in strong.values()])
            rows["the same: named"] = np.mean([is_named(channels[n], strong[n]) for n in strong])
        stops["one noisy electrode, adapted"] = [one for _, own, _ in outcomes for one in own]
    return rows, stops


def main():
    pairs = PAIRS if IS_TRAINING else {**PAIRS, **LATER}
    with ProcessPoolExecutor() as pool:
        rows, stops = zip(*pool.map(measure, pairs.values()))
    names = [*PAIRS, "mean", *list(pairs)[len(PAIRS) :]]
    print(f"{'':<32}" + "".join(f"{name[:7]:>8}" for name in names))
    means = {row: np.mean([own[row] for own in rows[: len(PAIRS)]]) for row in rows[0]}
    for row, mean in means.items():
        figures = [own[row] for own in rows]
        figures.insert(len(PAIRS), mean)
        print(f"{row:<32}" + "".join(f"{figure:>8.3f}" for figure in figures))
    right = {row: [one for own in stops[: len(PAIRS)] for one in own[row]] for row in stops[0]}
    for row, own in right.items():
        print(f"{row}: {sum(own)} of {len(own)} stops at 0.95 are right")
    frozen = means["unchanged, frozen"]
    cases = ("50 ms late", "50 ms early", "reversed polarity", "one noisy electrode")
    return report(
        ("AUC lost on the unchanged run", frozen - means["unchanged, adapted"], "<=", 0.003),
        *((f"AUC lost, {case}", frozen - means[f"{case}, adapted"], "<=", 0.03) for case in cases),
        ("share of noisy electrodes named", means["one noisy electrode: named"], ">=", 1),
        ("right at 0.95, gain times 30", np.mean(right["gain times 30, adapted"]), ">=", 0.9),
    )


if __name__ == "__main__":
    sys.exit(main())
