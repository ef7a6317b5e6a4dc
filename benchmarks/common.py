"""What the benchmarks share: where the recordings are, and which belong together."""

import os
from pathlib import Path

DATA = Path(
    os.environ.get("P300KIT_TEST_DATA", Path(__file__).resolve().parents[2] / "shared" / "data")
)


def _runs(folder, *names):
    return [DATA / "eeg" / folder / f"{name}.dat" for name in names]


# Each person's calibration runs and test runs.
PAIRS = {
    "tutorial": (_runs("tutorial", "eeg3_1"), _runs("tutorial", "eeg3_2")),
    "competition2": (
        _runs("competition2", "AAS010R01", "AAS010R02"),
        _runs("competition2", "AAS011R01", "AAS011R02"),
    ),
    **{
        name: (_runs(folder, f"{name}-train"), _runs(folder, f"{name}-test"))
        for folder, names in (("guger", ("s6", "s7", "s8")), ("sevenkeys", "ABC"))
        for name in names
    },
}


def report(*checks):
    """Print each (name, figure, ">=" or "<=", target), and return 1 if any misses."""
    missed = 0
    for name, figure, relation, target in checks:
        holds = figure >= target if relation == ">=" else figure <= target
        print(f"{'ok  ' if holds else 'MISS'}  {name}: {figure:.4g} (target {relation} {target:g})")
        missed |= not holds
    return int(missed)


# The fast presets as commit 5c8c248 has them: single words, no adaptation and no standby.
SINGLE_WORDS = {
    **{"LanguageModel": "words", "SuggestedWords": 0, "TakeBackSpace": 0},
    **{"Adaptation": 0, "Standby": 0},
}
