"""Idle detection on the real sevenkeys test runs, with models from the attended training runs."""

import sys

import numpy as np
from common import DATA, report

from p300kit.bci2000_bridge import Parameters
from p300kit.modules.decoding.decoder import Decoder
from p300kit.modules.decoding.evidence import Result
from p300kit.modules.decoding.judge import Judge
from p300kit.modules.decoding.settings import DecodingSettings
from p300kit.modules.paradigms.paradigm import Flash, View
from p300kit.modules.speller.settings import DECLARATION
from p300kit.offline import Dataset, calibrate

SETTINGS = ["% int SingleEpochMode= 1", "% float StopConfidence= 0.95"]


def decide(selection, scores, settings):
    """What the speller's judge selects when it is given the recorded flashes in order."""
    cells, decoder = selection.grid.size, Decoder()
    decoder.prior = np.full(cells, 1 / cells)
    judge = Judge(settings, decoder)
    judge.open(View(tuple((cell,) for cell in range(cells))), 0)
    for code, lit, sequence, score in zip(
        selection.codes, selection.lit, selection.sequence, scores
    ):
        judge.evidence.add(Result(Flash(code, tuple(np.flatnonzero(lit))), score, sequence))
        if judge.early_choice() is not None:
            break
    return judge.final_choice()


def outcomes(model, path, detects):
    """Each trial's choice and target."""
    parameters = Parameters(DECLARATION.parameters).overridden_by(
        model.parameters, Parameters(SETTINGS)
    )
    parameters.set("IdleDetection", detects)
    settings, dataset = DecodingSettings.read(parameters, False), Dataset.read(path)
    scores = dataset.split(model.score(dataset).values)
    return [
        (decide(one, own, settings), one.target) for one, own in zip(dataset.selections, scores)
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
