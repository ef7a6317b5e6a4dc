"""Single-flash AUC on the test runs of the eight pairs, with one set of defaults."""

import sys

import numpy as np
from common import DATA, PAIRS, report

from p300kit.bci2000_bridge import P300KitError
from p300kit.offline import Dataset, Recipe, calibrate, evaluate

COLUMNS = {
    "swlda": Recipe.of("swlda", channels=("all",)),
    "auto": Recipe.of(),
    "online filter": Recipe.of(online_filter=True),
    "auto, first half": Recipe.of(),
}
OTHERS = ("toeplitz-lda", "shrinkage-lda", "blda", "svm", "fisher")


def first_half(dataset):
    """The first half of the selections, rounded down."""
    left = len(dataset.selections) // 2
    for run in dataset.runs:
        run.selections = run.selections[:left]
        left -= len(run.selections)
    return Dataset([run for run in dataset.runs if run.selections])


def area(name, recipe, train, test):
    """NaN where no feature enters."""
    dataset = Dataset.read(train, labelled=True)
    try:
        model = calibrate(first_half(dataset) if "half" in name else dataset, recipe).model
    except P300KitError as error:
        if "no feature enters" not in str(error):
            raise
        return np.nan
    return evaluate(model, test).auc


def show_ranges():
    """Whether the accuracy on other runs lies in the range that the verdict gives."""
    later = {
        f"{p}-later": (PAIRS[p][0], DATA / "eeg" / "sevenkeys" / f"{p}-later.dat") for p in "AB"
    }
    for name, (train, test) in {**PAIRS, **later}.items():
        calibration = calibrate(train)
        low, high = calibration.as_dict()["expected_range"]
        rows = evaluate(calibration.model, test).by_sequences
        found = rows[calibration.recommended_sequences - 1].accuracy
        held = "holds" if low <= found <= high else "below" if found < low else "above"
        print(f"{name:<18}expected {low:.0%} to {high:.0%}, got {found:.0%}: {held}")


def main():
    recipes = {**COLUMNS, **{name: Recipe.of(name) for name in OTHERS}}
    print(f"{'':<18}" + "".join(f"{pair[:8]:>9}" for pair in (*PAIRS, "mean")))
    rows = {}
    for name, recipe in recipes.items():
        rows[name] = np.array([area(name, recipe, *pair) for pair in PAIRS.values()])
        figures = (*rows[name], np.nan_to_num(rows[name], nan=0.5).mean())
        print(f"{name:<18}" + "".join(f"{figure:>9.3f}" for figure in figures))
    print("nan: no feature enters, which counts as 0.5 in the mean.")
    show_ranges()

    stock, auto, online, half = (rows[name] for name in COLUMNS)
    found = ~np.isnan(stock)
    runs = DATA / "eeg" / "competition2"
    model = calibrate([runs / "AAS010*.dat", runs / "AAS011*.dat"]).model
    words = evaluate(model, runs / "AAS012*.dat").by_sequences
    needed = 1 + max((row.sequences for row in words if row.text != "HAMPIE"), default=0)
    return report(
        ("mean AUC of auto", auto.mean(), ">=", 0.875),
        ("mean AUC with the online filter", online.mean(), ">=", 0.885),
        ("auto less swlda, worst pair", np.nanmin(auto - stock), ">=", -0.01),
        ("online filter less swlda, worst pair", np.nanmin(online - stock), ">=", -0.01),
        ("auto on half less swlda on all", (half - stock)[found].mean(), ">=", 0),
        ("sequences from which HAM and PIE are decoded", needed, "<=", len(words)),
    )


if __name__ == "__main__":
    sys.exit(main())
