"""Adaptation with a loaded model, in closed loop with the simulated participant."""

import logging
import re

import numpy as np
import pytest
from changed_set_up import Lab
from spelling_runs import command, write_run

from p300kit.bci2000_bridge import DatWriter, Parameters, Recording
from p300kit.modules.adaptation.memory import Memory
from p300kit.modules.adaptation.student import Student
from p300kit.offline import Dataset, Model, Recipe, calibrate, evaluate
from p300kit.offline.evaluation.replay import Replay
from p300kit.offline.metrics import auc

FIXED = {"NumberOfSequences": 6, "EpochsToAverage": 6, "Adaptation": 1}
TEXT = "WATERPLEASE"


def lab(model, preset="row-column-6x6", **settings):
    return Lab(preset, model.parameters, **{**FIXED, **settings})


def right(summary, first=2):
    return np.mean([one.cell == one.target for one in summary.decisions[first:]])


def scores_of(model, path, **settings):
    every = {"NumberOfSequences": 1, "EpochsToAverage": 1, "Adaptation": 1, **settings}
    return np.array([report.score for report in Replay(model, path, every).reports()])


def milliseconds(log):
    size, way = re.findall(r"about (\d+) ms (later|earlier)", log)[-1]
    return int(size) * (1 if way == "later" else -1)


def noisy_pz(start, stop):
    chance = np.random.RandomState(0)

    def change(block, seconds):
        block[3] += 300 * chance.standard_normal(block.shape[1]) * (start < seconds < stop)
        return block

    return change


def test_a_delay_types_garbage_unless_it_is_followed(model, caplog):
    assert right(lab(model, late=32, Adaptation=0).run(TEXT)) < 0.4
    assert not caplog.records
    assert right(lab(model, late=32).run(TEXT)) == 1
    assert milliseconds(caplog.text) == pytest.approx(125, abs=20)


def test_an_unchanged_set_up_is_not_remarked_on(model, caplog):
    assert right(lab(model).run(TEXT), first=0) == 1
    assert not caplog.records


@pytest.mark.parametrize(
    "preset",
    [
        "checkerboard-6x6",
        pytest.param("combinatorial-9", marks=pytest.mark.slow),
        pytest.param("region-6x6", marks=pytest.mark.slow),
        pytest.param("spaced-6x6", marks=pytest.mark.slow),
        pytest.param("fast-6x6", marks=pytest.mark.slow),
    ],
)
def test_reversed_polarity_is_followed_in_every_kind_of_paradigm(model, preset, caplog):
    settings = {"NumberOfSequences": 8, "EpochsToAverage": 8, "CopyCorrection": "fast" in preset}
    settings.update(SamplingRate="256Hz", SampleBlockSize=8)
    summary = lab(model, preset, change=lambda block, _: -block, **settings).run("WATERJUGX")
    assert right(summary, first=4) >= 0.8
    assert "reversed polarity" in caplog.text


@pytest.mark.parametrize("shift", [pytest.param(-16, marks=pytest.mark.slow), 12])
def test_stock_spellers_states_are_enough(tmp_path, shift, caplog):
    model = calibrate(write_run(tmp_path / "a.dat", "BRAINWAVES")).model
    moved = {"seed": 1, "change": lambda signal: np.roll(signal, shift, axis=1)}
    labels = Dataset.read(write_run(tmp_path / "b.dat", TEXT, **moved)).labels
    scores = scores_of(model, write_run(tmp_path / "c.dat", TEXT, labels="none", **moved))
    assert auc(scores[120:], labels[120:]) > 0.9
    assert milliseconds(caplog.text) == pytest.approx(shift / 0.128, abs=20)
    assert scores == pytest.approx(scores_of(model, tmp_path / "b.dat"), abs=1e-12)


@pytest.mark.parametrize("adapts", [0, 1])
def test_a_bad_channel_is_named_once_within_5_seconds(model, adapts, caplog, monkeypatch):
    own = lab(model, change=noisy_pz(10, 1e9), Adaptation=adapts)
    stamp = [lambda record: not setattr(record, "at", own.source.samples / 256)]
    monkeypatch.setattr(caplog.handler, "filters", stamp)
    summary = own.run(TEXT)
    (warning,) = caplog.records
    assert "Pz is noisy" in warning.getMessage()
    assert 10 < warning.at <= 15
    assert (right(summary) == 1) == bool(adapts)


def test_a_channel_that_recovers_is_taken_back(model, tmp_path, caplog):
    caplog.set_level(logging.INFO, "p300kit")
    weights = {}
    for stop in (40, 1e9):
        (folder := tmp_path / str(stop)).mkdir()
        lab(model, change=noisy_pz(0, stop), TextWindowFilePath=folder).run(TEXT)
        rows = Model.read(next(folder.glob("Adapted*.prm"))).parameters["Classifier"].rows()
        weights[stop] = {row[0] for row in rows}
    assert weights[40] - weights[1e9] == {"4"}
    assert caplog.text.count("without Pz") == 2
    assert caplog.text.count("with all channels") == 1


def without_knowledge(model):
    """As format 1 has it."""
    new = ("ModelSignal", "ModelResponse", "ModelResponseCount", "ModelDigest")
    return Model(model.parameters.subset(name for name in model.parameters if name not in new))


@pytest.mark.parametrize("gain", [30, pytest.param(1e-6, marks=pytest.mark.slow)])
@pytest.mark.parametrize("kept", [lambda model: model, without_knowledge])
def test_a_stop_stays_right_under_another_gain(model, gain, kept):
    own = lab(kept(model), StopConfidence=0.95, SingleEpochMode=1, change=lambda b, _: b * gain)
    decisions = own.run(TEXT * 2).decisions
    stops = [one.cell == one.target for one in decisions if one.early]
    assert len(stops) >= 18
    assert np.mean(stops) >= 0.9


@pytest.mark.parametrize(
    "recipe",
    [
        Recipe.of("swlda"),
        pytest.param(Recipe.of(online_filter=True), marks=pytest.mark.slow),
        pytest.param(Recipe.of(spatial_filter="car"), marks=pytest.mark.slow),
        pytest.param(Recipe.of(paper="fong"), marks=pytest.mark.slow),
    ],
    ids=["swlda", "online filter", "car", "fong"],
)
def test_any_model_starts_with_its_own_scores_and_follows(calibration_run, tmp_path, recipe):
    model = calibrate(calibration_run, recipe).model
    assert right(lab(model, late=16).run(TEXT, tmp_path / "r.dat"), first=3) >= 0.75
    frozen, adapted = (scores_of(model, tmp_path / "r.dat", Adaptation=on) for on in (0, 1))
    assert adapted[:72] == pytest.approx(frozen[:72], abs=0.05 if recipe.damps else 1e-6)


@pytest.mark.slow
def test_a_p300classifier_file_is_followed_on_real_eeg(data, tmp_path):
    source = Recording(data / "eeg/tutorial/eeg3_2.dat")
    header = Parameters(source.parameters.values())
    header.set("SourceChGain", [1] * 8)
    header.set("SourceChOffset", [0] * 8)
    with DatWriter(tmp_path / "r.dat", header, list(source.states.values())) as writer:
        writer.write(np.roll(source.signal(), 20, axis=1), source.read_states(source.states))
    model = Model.read(data / "reference/eeg3_1_default.prm")
    labels = Dataset.read(source.path).labels[360:]
    assert auc(scores_of(model, tmp_path / "r.dat", Adaptation=0)[360:], labels) < 0.7
    assert auc(scores_of(model, tmp_path / "r.dat")[360:], labels) > 0.9


def test_rest_teaches_nothing_and_is_said(model, tmp_path, caplog):
    own = lab(model, SimulatedAmplitude=0, TextWindowFilePath=tmp_path)
    own.run(TEXT * 2)
    assert own.host.parameters.text("AdaptedState") == ""
    assert not list(tmp_path.glob("*.prm"))
    (warning,) = caplog.messages
    assert "cannot help" in warning


def test_it_falls_back_when_what_it_learns_is_worse(model, monkeypatch, caplog):
    fit = Student.fit

    def backwards(self, *arguments):
        yield from fit(self, *arguments)
        self.weights = -self.weights

    monkeypatch.setattr(Student, "fit", backwards)
    assert right(lab(model).run(TEXT * 2), first=4) == 1
    assert "uses the loaded model" in caplog.text


def test_the_next_run_goes_on_and_each_recording_replays(model, tmp_path):
    model.write(tmp_path / "model.prm")
    own = lab(model, "fast-6x6", late=24, CopyCorrection=1, TextWindowFilePath=tmp_path)
    own.run("JUMPING FOX", tmp_path / "1.dat")
    memory = Memory.decode(own.host.parameters.text("AdaptedState"))
    assert memory.alignment.delay == pytest.approx(24 / 256, abs=0.02)
    assert right(own.run("QUIZ", tmp_path / "2.dat", SimulatedSeed=5), first=0) == 1
    saved = sorted(tmp_path.glob("Adapted*.prm"))
    for name in ("1.dat", "2.dat"):
        assert command("replay", tmp_path / "model.prm", tmp_path / name, "--json").json["same"]
    assert len(saved) == 2
    assert sorted(tmp_path.glob("Adapted*.prm")) == saved
    assert Model.read(tmp_path / "model.prm").parameters == model.parameters
    assert evaluate(model, tmp_path / "2.dat").auc < 0.6
    assert evaluate(saved[0], tmp_path / "2.dat").auc > 0.8
    assert Model.read(saved[0]).runs_in_stock


@pytest.mark.parametrize(
    ("settings", "said"),
    [({"SubjectName": "Other"}, "SubjectName"), ({"AdaptedState": "eJwLcQ0O"}, "damaged")],
)
def test_what_was_learnt_is_not_used_for_another(model, settings, said, caplog):
    caplog.set_level(logging.INFO, "p300kit")
    own = lab(model, late=32)
    own.run("WAT")
    assert right(own.run("E", **settings), first=0) == 0
    assert said in caplog.text
    own.host.load(model.parameters)
    assert own.host.parameters.text("AdaptedState") == ""


def test_knowledge_left_by_another_model_is_ignored(model):
    stale = model.parameters.overridden_by(Parameters(["% matrix Classifier= 1 4 1 5 1 1"]))
    assert model.baseline is not None
    assert Model(stale).baseline is None
