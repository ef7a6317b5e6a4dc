"""Whether rebuilt EEG is as hard as the real thing: single-flash AUC on each pair's test runs.

The runs' own timing is flashed in a new order, and the real processing module scores it. With
--training, each calibration run is rebuilt instead, for a model that was fitted to the test runs.
"""

import argparse
import sys

import numpy as np
from common import PAIRS, report

from p300kit.bci2000_bridge import Declaration, EmbeddedHost, Module, P300KitError, State
from p300kit.modules import P300Processing
from p300kit.offline import Dataset, RebuiltEEG, Recipe, calibrate
from p300kit.offline.metrics import auc
from p300kit.offline.simulation.rebuilt import RebuiltSource

FLASHES = 12_000
RECIPES = {
    "auto": Recipe.of(),
    "online": Recipe.of(online_filter=True),
    "swlda": Recipe.of("swlda", channels=("all",)),
}
STATES = {"StimulusCode": 16, "StimulusType": 1, "StimulusBegin": 1}


class Flasher(Module):
    """Shows a flash in each of some blocks, and collects the scores."""

    def __init__(self, blocks, labels):
        self.due, self.block, self.scores = dict(zip(blocks.tolist(), labels.tolist())), 0, []

    def declare(self):
        return Declaration((), [State(name, bits) for name, bits in STATES.items()])

    def process(self, signal, states):
        self.block += 1
        if states["StimulusCodeRes"]:
            self.scores.append(signal.sum())
        states["StimulusBegin"] = states["StimulusCode"] = self.block in self.due
        states["StimulusType"] = self.due.get(self.block, 0)
        states["Running"] = len(self.scores) < len(self.due)
        return signal


def rebuilt_auc(model, dataset):
    chance, rate = np.random.RandomState(0), dataset.sampling_rate
    within = [np.diff(one.onsets) for one in dataset.selections]
    size = int(np.gcd.reduce(np.concatenate(within)))
    size = max(n for n in range(1, size + 1) if size % n == 0 and n <= max(size // 2, 1))
    gaps = np.concatenate([[2 * rate // size, *(own // size)] for own in within]).astype(int)
    sequences, rounds = dataset.sequence_numbers(), -(-FLASHES // len(gaps))
    orders = [np.argsort(sequences + chance.rand(len(gaps))) for _ in range(rounds)]
    labels = dataset.labels[np.concatenate(orders)]
    flasher = Flasher(np.cumsum(np.tile(gaps, rounds)), labels)
    source = RebuiltSource(RebuiltEEG.of(model, dataset), model, seed=1)
    with EmbeddedHost(source, P300Processing(), flasher) as host:
        host.load(model.parameters, source.parameters())
        host.configure({"SampleBlockSize": size, "EpochsToAverage": 1, "ModelSetUp": []})
        host.run()
    return auc(np.array(flasher.scores), labels)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--training", action="store_true")
    parser.add_argument("--model", choices=RECIPES, default="auto")
    arguments, errors = parser.parse_args(), []
    print(f"{'':<14}{'real':>9}{'rebuilt':>9}{'error':>9}")
    for person, pair in PAIRS.items():
        fitted, held_out = pair[::-1] if arguments.training else pair
        try:
            model = calibrate(fitted, RECIPES[arguments.model]).model
        except P300KitError as error:  # SWLDA finds no feature for one person
            print(f"{person:<14}has no model: {error}")
            continue
        dataset = Dataset.read(held_out, True)
        real, rebuilt = (
            auc(model.score(dataset).values, dataset.labels),
            rebuilt_auc(model, dataset),
        )
        errors.append(rebuilt - real)
        print(f"{person:<14}{real:>9.3f}{rebuilt:>9.3f}{errors[-1]:>+9.3f}")
    return report(
        ("mean error in AUC, either way", abs(np.mean(errors)), "<=", 0.01),
        ("largest error in AUC", np.abs(errors).max(), "<=", 0.03),
    )


if __name__ == "__main__":
    sys.exit(main())
