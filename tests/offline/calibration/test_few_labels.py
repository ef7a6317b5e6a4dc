"""Calibration without labels, from an earlier model, and over several people."""

import numpy as np
import pytest
from slow_cases import slow_except
from spelling_runs import NAMES, command, write_run

from p300kit.offline import Dataset, Recipe, calibrate, evaluate
from p300kit.offline.metrics import auc


def person(name):
    return [f"Storage string SubjectName= {name}"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("few")
    write_run(folder / "test.dat", "QUICKFOXJUMPS", seed=9, amplitude=10)
    calibrate(write_run(folder / "old.dat", "BRAINWAVES" * 2, amplitude=10)).model.write(
        folder / "old.prm"
    )
    return folder


def test_the_text_is_inferred_whatever_the_labels_say(tmp_path):
    run = write_run(tmp_path / "r.dat", "WATERPLEASE", labels="shuffled")
    facts = command("calibrate", run, "--no-labels", "-o", tmp_path / "m.prm", "--json").json
    assert (facts["target"], facts["status"], facts["runs_in_stock"]) == (
        "WATERPLEASE",
        "good",
        True,
    )
    assert "inferred" in (tmp_path / "m.html").read_text("utf-8")


def test_its_figures_are_those_that_the_true_labels_give(tmp_path):
    run = write_run(tmp_path / "r.dat", "WATERPLEASE")
    ours, truth = calibrate(run, use_labels=False), calibrate(run)
    assert ours.validation.auc == pytest.approx(truth.validation.auc, abs=0.01)
    assert ours.model.distributions == pytest.approx(truth.model.distributions, abs=0.6)


@pytest.mark.parametrize("seed", slow_except(range(6), 0, 1, 2))
def test_noise_is_chance(tmp_path, seed):
    run = write_run(tmp_path / "r.dat", "WATERPLEASE"[: 2 + 2 * seed], seed, amplitude=0)
    calibration = calibrate(run, use_labels=False)
    assert calibration.verdict.status == "chance"
    assert calibration.validation.auc < 0.66


@pytest.mark.slow
def test_real_idle_eeg_is_chance_and_attended_eeg_good(data):
    for run, status in (("B-train-idle", "chance"), ("B-train", "good")):
        found = calibrate(data / f"eeg/sevenkeys/{run}.dat", use_labels=False)
        assert found.verdict.status == status


def test_eyes_that_rest_on_one_cell_are_no_spelling(tmp_path):
    verdict = calibrate(write_run(tmp_path / "r.dat", "OOOOOO"), use_labels=False).verdict
    assert verdict.status == "chance"
    assert "same cell" in verdict.message


@pytest.mark.slow
def test_many_selections_with_a_filter_and_a_reference(tmp_path):
    run = write_run(tmp_path / "r.dat", "WATERPLEASE" * 3, sequences=3, amplitude=25, labels="none")
    found = calibrate(run, Recipe.of(online_filter=True, spatial_filter="car"), use_labels=False)
    assert evaluate(found.model, run).by_sequences[-1].text == "WATERPLEASE" * 3


def test_an_earlier_model_makes_two_selections_enough(folder, tmp_path):
    two = write_run(tmp_path / "two.dat", "HI", seed=3, amplitude=10)
    alone, started = (calibrate(two, earlier=own).model for own in (None, folder / "old.prm"))
    areas = [evaluate(one, folder / "test.dat").auc for one in (alone, started, folder / "old.prm")]
    assert areas[0] + 0.02 < areas[1] > areas[2] - 0.02


def test_other_peoples_model_adds_to_two_real_selections(data):
    *others, run = (data / f"eeg/guger/{name}-train.dat" for name in ("s6", "s7", "s8"))
    whole, areas = Dataset.read(run), []
    two, rest = whole.changed(whole.selections[:2]), whole.owners >= 2
    for start in (None, calibrate(others, pool_people=True).model):
        scores = evaluate(calibrate(two, earlier=start).model, run).scores
        areas.append(auc(scores[rest], whole.labels[rest]))
    assert areas[1] > areas[0] + 0.01


def test_it_may_have_another_rate_order_gain_and_delay(folder, tmp_path):
    def changed(signal):
        return 30 * np.roll(signal[::-1], 24, axis=1)

    own = {"names": NAMES[::-1], "rate": 256, "change": changed}
    two = write_run(tmp_path / "two.dat", "HIX", seed=3, **own)
    arguments = ("--from", folder / "old.prm", "-o", tmp_path / "m.prm", "--no-report", "--json")
    facts = command("calibrate", two, *arguments).json
    assert "ms later" in " ".join(facts["notes"])
    assert facts["status"] == "good"
    assert evaluate(tmp_path / "m.prm", write_run(tmp_path / "t.dat", seed=4, **own)).auc > 0.9


def test_what_cannot_start_from_it_is_refused(folder, tmp_path):
    start = ("--from", folder / "old.prm", "-o", tmp_path / "m.prm")
    other = write_run(tmp_path / "r.dat", names=("C3", "C4", "Cz"))
    command("calibrate", other, *start).refused("no channel Fz", "old.prm")
    command("calibrate", folder / "test.dat", *start, "--classifier", "svm").refused("auto")
    command("calibrate", other, *start[:2], "-o", start[1]).refused("one of the inputs")


def test_pooling_is_warned_of_unless_it_is_meant(folder, tmp_path):
    write_run(tmp_path / "a.dat", "BRAINWAVES", amplitude=10, lines=person("Anna"))
    loud = {"change": lambda signal: 20 * signal, "lines": person("Ben")}
    write_run(tmp_path / "b.dat", "BRAINWAVES", 1, amplitude=10, **loud)
    start = ("calibrate", tmp_path, "-o", tmp_path / "m.prm", "--no-report", "--json")
    assert "Anna, Ben" in command(*start).err
    meant = command(*start, "--pool-people")
    assert (meant.err, meant.json["dropped_epochs"]) == ("", 0)
    assert "SourceChGain" not in meant.json["verdict"]
    areas = [
        evaluate(one, folder / "test.dat").auc for one in (tmp_path / "m.prm", folder / "old.prm")
    ]
    assert areas[0] == pytest.approx(areas[1], abs=0.02)
