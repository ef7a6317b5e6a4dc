"""Models from no labels, from two labelled selections, and from nothing, on the eight pairs.

The product sees only copies of the runs from which the labels are cut. AUC is that of the test
runs from each one's third selection on. With --training, only what needs no test run is measured:
two selections are then each pair of neighbours in the training run, and are scored on its others.
"""

import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
from changed_runs import listening, replayed, rewrite
from common import DATA, PAIRS, report

from p300kit.offline import Dataset, Model, calibrate, evaluate
from p300kit.offline.metrics import auc
from p300kit.parameters import SELF_CALIBRATING

IS_TRAINING = "--training" in sys.argv
MONTAGES = (("s6", "s7", "s8"), ("tutorial", "A", "B", "C"))
SEVENKEYS = DATA / "eeg" / "sevenkeys"


class Copies:
    """Makes copies in a folder, and remembers their true selections."""

    def __init__(self, folder):
        self.folder, self.truth = Path(folder), {}

    def __call__(self, run, **how):
        path = self.folder / f"{len(self.truth)}.dat"
        self.truth[path] = rewrite(run, path, **how)
        return path

    def area(self, model, paths, adapts=0):
        scores, labels = [], []
        for path in paths:
            scores += replayed(model, path, self.truth[path], Adaptation=adapts)[0][2:]
            labels += [one.labels for one in self.truth[path][2:]]
        return auc(np.concatenate(scores), np.concatenate(labels))

    def from_nothing(self, paths):
        """Whether each selection is right as it is first made. One run follows on from another."""
        right, memory, model = [], "", Model.read(SELF_CALIBRATING)
        for path in paths:
            scores, memory = replayed(model, path, self.truth[path], AdaptedState=memory)
            pairs = zip(self.truth[path], scores)
            right += [one.totals(own)[-1].argmax() == one.target for one, own in pairs]
        return right


def others_model(person):
    others = [name for group in MONTAGES if person in group for name in group if name != person]
    runs = [PAIRS[name][0][0] for name in others]
    return calibrate(runs, pool_people=True).model if runs else None


def within_run(run, pooled, copy):
    whole = Dataset.read(run)
    areas = {"two selections alone": [], "two selections, --from": []}
    for first in range(len(whole.selections) - 1):
        two = copy(run, labelled=2, selections=slice(first, first + 2))
        rest = ~np.isin(whole.owners, (first, first + 1))
        for own, start in zip(areas.values(), (None, pooled)):
            scores = evaluate(calibrate(two, earlier=start).model, run).scores
            own.append(auc(scores[rest], whole.labels[rest]))
    return {row: np.mean(own) for row, own in areas.items()}


def from_neighbours(run, count, pooled, copy):
    """A model from each ``count`` selections in a row."""
    for first in range(len(Dataset.read(run).selections) - count + 1):
        part = copy(run, labelled=count, selections=slice(first, first + count))
        yield calibrate(part, earlier=pooled).model


def measure(person):
    train, test = PAIRS[person]
    rows = {}
    with tempfile.TemporaryDirectory() as folder, listening():
        copy = Copies(folder)
        bare = [copy(run) for run in train]
        unlabelled = calibrate(bare, use_labels=False)
        asked = [one.target for one in Dataset.read(train).selections]
        inferred = [one.target for one in unlabelled.validation.dataset.selections]
        rows["no labels: cells inferred right"] = np.mean(np.equal(asked, inferred))
        rows["no labels: cross-validated AUC"] = unlabelled.validation.auc
        rows["no labels: is good"] = unlabelled.verdict.status == "good"
        rows["no labels: is chance"] = unlabelled.verdict.status == "chance"
        tested = bare if IS_TRAINING else [copy(run) for run in test]
        right = copy.from_nothing(tested)
        rows["from nothing: selections 1 to 3"] = np.mean(right[:3])
        rows["from nothing: from the fourth on"] = np.mean(right[3:])
        pooled = others_model(person)
        if IS_TRAINING:
            return {**rows, **(within_run(train[0], pooled, copy) if pooled else {})}
        rows["whole calibration"] = copy.area(calibrate(train).model, tested)
        rows["no labels"] = copy.area(unlabelled.model, tested)
        if pooled:
            two = copy(train[0], labelled=2, selections=slice(2))
            short = calibrate(two, earlier=pooled)
            started = short.model
            rows["the others' model"] = copy.area(pooled, tested)
            rows["two selections alone"] = copy.area(calibrate(two).model, tested)
            rows["two selections, --from"] = copy.area(started, tested)
            rows["the same: is good"] = short.verdict.status == "good"
            rows["the same, then Adaptation"] = copy.area(started, tested, adapts=1)
            for count, word in ((2, "two"), (3, "three")):
                models = from_neighbours(train[0], count, pooled, copy)
                rows[f"any {word} in a row, --from"] = np.mean(
                    [copy.area(m, tested) for m in models]
                )
            mixed = calibrate(copy(train[0], labelled=2), earlier=pooled).model
            rows["two labelled, the rest not"] = copy.area(mixed, tested)
    return rows


def idle_verdicts():
    """Of each idle run alone, and of each person's together."""
    runs = sorted(SEVENKEYS.glob("*-train-idle.dat" if IS_TRAINING else "*-idle.dat"))
    groups = [] if IS_TRAINING else [SEVENKEYS / f"{name}-*-idle.dat" for name in "ABC"]
    return [calibrate(own, use_labels=False).verdict.status for own in (*runs, *groups)]


def main():
    with ProcessPoolExecutor() as pool:
        people = dict(zip(PAIRS, pool.map(measure, PAIRS)))
    print(f"{'':<34}" + "".join(f"{name[:7]:>8}" for name in (*PAIRS, "mean")))
    table = {
        row: np.array([own.get(row, np.nan) for own in people.values()], float)
        for row in people["A"]
    }
    for row, figures in table.items():
        print(f"{row:<34}" + "".join(f"{one:>8.3f}" for one in (*figures, np.nanmean(figures))))
    verdicts = idle_verdicts()
    print("Idle runs:", *verdicts)
    checks = [
        ("idle runs that are good", verdicts.count("good"), "<=", 0),
        ("from nothing, right", table["from nothing: from the fourth on"].mean(), ">=", 0.85),
    ]
    for row in () if IS_TRAINING else ("no labels", "two selections, --from"):
        lost = np.nanmean(table["whole calibration"] - table[row])
        checks.append((f"AUC lost with {row}", lost, "<=", 0.015))
    return report(*checks)


if __name__ == "__main__":
    sys.exit(main())
