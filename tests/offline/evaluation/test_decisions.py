"""Recorded flashes through the engine, and the vectorised sum that stands in for it."""

import numpy as np
import pytest
from spelling_runs import simulate_run, write_run

from p300kit.modules import StoppingRule
from p300kit.offline import Dataset, Evaluation, Model, calibrate, decide, evaluate
from p300kit.offline.model import Scores


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return calibrate(write_run(tmp_path_factory.mktemp("decide") / "r.dat")).model


@pytest.mark.parametrize("preset", ["row-column-6x6", "region-6x6", "fast-6x6", "keyboard-9"])
def test_the_vectorised_sum_equals_the_engine(model, tmp_path, preset):
    """On scores of pure noise, some missing and some rejected, so that every rule shows."""
    path, chance = tmp_path / "r.dat", np.random.RandomState(0)
    simulate_run(path, preset, TextToSpell="abcdefgh", NumberOfSequences=4, EpochsToAverage=4)
    dataset = Dataset.read(path)
    count = len(dataset.labels)
    values = chance.normal(5, 1, count) * (chance.uniform(size=count) > 0.05)
    values[dataset.owners == 2] *= np.arange((dataset.owners == 2).sum()) % 3 == 0
    evaluation = Evaluation(dataset, Scores(values, chance.uniform(size=count) < 0.01))
    for index in range(4):
        decisions = decide(model, evaluation, {"NumberOfSequences": index + 1})
        summed = np.where(evaluation.decided, evaluation.choices, -1)[:, index]
        assert [one.cell if one else -1 for one in decisions] == summed.tolist()
    assert summed[2] == -1 < summed.max()


def test_stopping_early_spells_the_text_without_seeing_it(model, tmp_path):
    evaluation = evaluate(model, write_run(tmp_path / "r.dat", "WATER", seed=1, labels="none"))
    decisions = decide(model, evaluation, {"Decoder": "bayes", "StopConfidence": 0.95})
    assert decisions[-1].after == "WATER"
    assert np.mean([one.flashes for one in decisions]) < 45


def test_a_labs_rules_stop_and_forbid(model, tmp_path):
    class After(StoppingRule):
        def stops(self, standing):
            return len(standing.scores) >= 37

    class NotA(StoppingRule):
        needs_probabilities = False

        def allows(self, standing):
            return standing.sums.argmax() != 0

    evaluation = evaluate(model, write_run(tmp_path / "r.dat", "WAT", seed=1, amplitude=40))
    decisions = decide(model, evaluation, stopping=[After(), NotA()])
    assert [one and (one.after, one.flashes) for one in decisions] == [("W", 37), None, ("WT", 37)]


def test_the_suggestions_are_those_that_were_on_the_screen(demo_files):
    model = Model.read(demo_files / "model.prm")
    evaluation = evaluate(model, demo_files / "spelling.dat")
    shown = [one.texts for one in evaluation.dataset.selections]
    decisions = decide(model, evaluation, {"Decoder": "sum"})
    typed = [(one, texts[one.cell]) for one, texts in zip(decisions, shown) if one]
    words = [(one.after[len(one.before) :], text) for one, text in typed if text.startswith("[")]
    assert len(words) > 2
    assert all(added and text.upper().endswith(added[:-1] + "]") for added, text in words[:2])
