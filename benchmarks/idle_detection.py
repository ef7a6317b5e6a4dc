"""Idle detection on the real sevenkeys test runs, with models from the attended training runs."""

import sys

from common import DATA, report

from p300kit.offline import calibrate, decide, evaluate


def outcomes(model, path, detects):
    """Each trial's choice and target."""
    evaluation = evaluate(model, path)
    decisions = decide(model, evaluation, {"StopConfidence": 0.95, "IdleDetection": detects})
    return [
        (decision and decision.cell, one.target)
        for decision, one in zip(decisions, evaluation.dataset.selections)
    ]


def main():
    folder = DATA / "eeg" / "sevenkeys"
    models = {person: calibrate(folder / f"{person}-train.dat").model for person in "ABC"}
    for detects in (0, 1):
        idle, attended = (
            [
                outcome
                for person, model in models.items()
                for outcome in outcomes(model, folder / f"{person}-{run}.dat", detects)
            ]
            for run in ("test-idle", "test")
        )
        false = sum(choice is not None for choice, _ in idle)
        right = sum(choice == target for choice, target in attended)
        print(
            f"IdleDetection {detects}: {false} of {len(idle)} idle trials select a key; "
            f"{right} of {len(attended)} attended trials select the right one."
        )
    return report(
        ("idle trials that select", false / len(idle), "<=", 0.05),
        ("attended trials that are right", right / len(attended), ">=", 0.9),
    )


if __name__ == "__main__":
    sys.exit(main())
