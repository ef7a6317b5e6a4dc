"""What the report's sections say of runs with a known truth."""

import hashlib
import html
import re

import numpy as np
import pytest
from scipy import stats
from spelling_runs import LETTERS, setting, simulate_run, write_run

from p300kit.bci2000_bridge import DatWriter, Recording
from p300kit.bci2000_bridge.errors import FileError
from p300kit.offline import Dataset, Evaluation, Model, Recipe, calibrate, evaluate
from p300kit.offline.analyses.epochs import VIEWING, Epochs
from p300kit.offline.model import Scores
from p300kit.offline.progress import silent
from p300kit.offline.report import (
    accuracy,
    channels,
    mistakes,
    parts,
    responses,
    timing,
    write_calibration_report,
    write_evaluation_report,
)
from p300kit.offline.report.case import Case
from p300kit.offline.report.summary import settings, summary
from p300kit.offline.report.weights import weights_of


def case_of(model, *runs):
    return Case(model, evaluate(model, runs))


def words(path):
    text = path.read_text("utf-8")
    assert "This cannot be shown" not in text
    return html.unescape(re.sub(r"<[^>]*>", " ", text))


@pytest.mark.parametrize(("right", "count"), [(0, 4), (4, 4), (17, 30)])
def test_wilsons_interval(right, count):
    expected = stats.binomtest(right, count).proportion_ci(method="wilson")
    assert accuracy.wilson(right / count, count) == pytest.approx(tuple(expected), abs=1e-6)


def assert_weights_give_the_scores(model, path):
    dataset = Dataset.read(path)
    recording, onset = dataset.runs[0].recording, dataset.runs[0].onsets[7]
    used, weights = weights_of(model, recording)
    epoch = recording.signal(onset, onset + len(weights), used).T
    assert (epoch * weights).sum() == pytest.approx(model.score(dataset).values[7])


@pytest.mark.parametrize(
    "changes",
    [{"spatial_filter": "car"}, {"classifier": "swlda"}, {"reference": ("Cz",), "select": 3}],
)
def test_the_weights_shown_give_the_models_scores(plain, changes):
    assert_weights_give_the_scores(calibrate(plain, Recipe.of(**changes)).model, plain)


@pytest.mark.parametrize("name", ["default", "car"])
def test_p300classifiers_models(data, name, tmp_path, undrawn):
    model, path = (
        Model.read(data / f"reference/eeg3_1_{name}.prm"),
        data / "eeg/tutorial/eeg3_2.dat",
    )
    assert_weights_give_the_scores(model, path)
    write_evaluation_report(tmp_path / "r.html", model, evaluate(model, path))
    assert "4 of 4 selections are right" in words(tmp_path / "r.html")


def test_fault_8_the_pattern_is_the_covariance_with_the_score(plain, model):
    evaluation = evaluate(model, plain)
    epochs = Epochs(evaluation.dataset, VIEWING)
    flashes, values = map(np.concatenate, zip(*epochs.batches()))
    standard = stats.zscore(evaluation.scores[flashes])
    expected = [np.cov(own, standard, ddof=0)[0, 1] for own in values[:, :, 7].T]
    pattern = responses.pattern(epochs, evaluation.scores)
    assert pattern[:, 7] == pytest.approx(expected)
    assert epochs.times[pattern[:, 7].argmax()] == pytest.approx(0.32, abs=0.03)


def test_fault_8_errors_are_placed_and_followed(plain, model, undrawn):
    dataset = Dataset.read(plain)
    scores = []
    # BRAINS is asked for. C is right of B, and A is two rows above and one left of N.
    for one, (first, rest) in zip(dataset.selections, ["CC", "RR", "AA", "II", "AN", "SS"]):
        cells = np.where(one.sequence == 0, LETTERS.index(first), LETTERS.index(rest))
        scores.append(one.lit[np.arange(60), cells] * np.where(one.sequence, 2, 3) - 0.5)
    scores[2] = np.zeros(60)
    case = Case(model, Evaluation(dataset, Scores(np.concatenate(scores), np.zeros(360, bool))))
    case.sequences = 1
    rows = mistakes.places(case)[-1].rows
    assert [row[1] for row in rows] == [1, 0, 0, 1]
    assert rows[0][3] == "10%"  # B has 3 of 35 cells at its sides, and N has 4
    text, (races,) = mistakes.missed(case)
    assert "3 of 6" in text
    assert [race.title for race in races] == [f"train.dat, selection {n}" for n in (1, 3, 5)]
    assert races[0].caption.startswith("Asked for B, and got C after 1 sequence.")
    assert "got nothing" in races[1].caption
    assert races[2].caption.endswith("It leads from sequence 3 on.")
    heights = {kind: [float(p.split(",")[1]) for p in own.split()] for kind, own in races[2].lines}
    assert list(np.less(heights["target"], heights["winner"])) == [0, 0, 0, 1, 1, 1]


@pytest.mark.parametrize(
    ("status", "changes", "said"),
    [
        ("good", {}, "of 6 selections are right"),
        ("weak", {"amplitude": 5, "sequences": 3}, "calibrate again"),
        ("chance", {"amplitude": 0}, "no better than chance"),
        ("check-electrodes", {"change": setting(3, 0)}, "Pz (flat)"),
        ("unlabelled", {"labels": "none", "amplitude": 40}, "BRAINS"),
    ],
)
def test_an_evaluations_verdict(model, tmp_path, status, changes, said):
    verdict = summary(case_of(model, write_run(tmp_path / "test.dat", seed=5, **changes)))
    assert verdict.status == status
    assert said in verdict.message


def test_settings_follow_channels_that_moved(plain, model, tmp_path):
    names = Recording(plain).channels
    moved = write_run(tmp_path / "moved.dat", "AB", names=names[::-1])
    assert "TransmitChList" not in dict(settings(case_of(model, plain))[0].rows)
    assert dict(settings(case_of(model, moved))[0].rows)["TransmitChList"].startswith("8 7 6")


def test_late_blocks_are_counted_across_the_clocks_wrap(tmp_path, model, undrawn):
    simulate_run(tmp_path / "even.dat", TextToSpell="AB", NumberOfSequences=2, EpochsToAverage=2)
    even = Recording(tmp_path / "even.dat")
    states = even.read_states(even.states)
    blocks = np.arange(even.samples) // even.parameters.block_size
    states["SourceTime"] = (states["SourceTime"].astype(int) + 60_000 + blocks // 20 * 50) % 2**16
    with DatWriter(tmp_path / "late.dat", even.parameters, list(even.states.values())) as writer:
        writer.write(even.signal(), states)
    for name, is_late, longest in (("even", False, "63.0"), ("late", True, "113.0")):
        dataset = Dataset.read(tmp_path / f"{name}.dat")
        scores = Scores(dataset.labels + 1.0, dataset.labels & False)
        text, _, table = timing.regularity(Case(model, Evaluation(dataset, scores)))
        assert ("Close other programs" in text) == is_late
        assert table.rows[0][1:] == ("125.0", "125.0", "125.0", "0.0")
        assert float(table.rows[1][3]) == pytest.approx(float(longest), abs=1)


@pytest.mark.slow
def test_a_transient_and_a_dead_channel_among_many_unnamed(tmp_path):
    def spoil(signal):
        signal[:, :250] += 10_000
        return setting(1, np.nan)(signal)

    names, sizes = [str(n + 1) for n in range(18)], np.eye(18)[14] * 25
    path = write_run(tmp_path / "run.dat", names=names, amplitude=sizes, change=spoil)
    calibration = calibrate(path)
    write_calibration_report(tmp_path / "r.html", calibration)
    text = words(tmp_path / "r.html")
    assert re.search(r"strongest difference is in channel 15, 3[0-4]\d ms", text)
    assert "12 clearest of 17 channels" in text
    assert "There are no maps" in text
    assert hashlib.sha256(path.read_bytes()).hexdigest()[:16] in text
    faulty = channels.channel_table(Case(calibration.model, calibration.validation, calibration))[1]
    assert [row[:4] for row in faulty.rows] == [("2", "-", "-", "no")]


def test_runs_without_labels(model, tmp_path):
    free = write_run(tmp_path / "free.dat", "FREE", 3, amplitude=40, labels="none")
    write_evaluation_report(tmp_path / "r.html", model, evaluate(model, free))
    text = words(tmp_path / "r.html")
    assert text.count("This needs runs with targets") == 5
    assert "it spells: FREE" in text


def test_mixed_runs_are_judged_by_those_with_labels(plain, model, tmp_path, undrawn):
    free = write_run(tmp_path / "free.dat", "FREE", 3, amplitude=40, labels="none")
    case = case_of(model, free, write_run(tmp_path / "labelled.dat", seed=4, amplitude=40))
    tables = [part for part in accuracy.by_sequences(case) if isinstance(part, parts.Rows)]
    assert [table.rows[-1][-1] for table in tables] == ["BRAINS", "FREEBRAINS"]
    assert "of 6 selections" in summary(case).message
    assert len(case.dataset.runs[0].selections) == 4


def test_runs_that_share_only_the_models_channels(plain, tmp_path, undrawn):
    model = calibrate(plain, Recipe(channels=("Oz", "PO8"))).model
    other = write_run(tmp_path / "other.dat", "AB", names=("T7", "PO8", "Oz"))
    assert responses.Responses(case_of(model, plain, other), silent).epochs.channels == (
        "Oz",
        "PO8",
    )


def test_a_run_with_no_signal_costs_only_the_sections_that_need_one(model, tmp_path):
    dead = write_run(tmp_path / "dead.dat", "AB", change=setting(slice(None), np.nan))
    write_evaluation_report(tmp_path / "r.html", model, evaluate(model, dead))
    text = (tmp_path / "r.html").read_text("utf-8")
    assert text.count("This cannot be shown") == 4
    assert "Do not use this model" in text
    assert "no epoch was usable" in text


@pytest.mark.slow
def test_two_levels_and_early_stopping(tmp_path, undrawn):
    simulate_run(tmp_path / "regions.dat", "region-6x6", TextToSpell="BRAINS")
    calibration = calibrate(tmp_path / "regions.dat")
    write_calibration_report(tmp_path / "r.html", calibration)
    assert "Asked for: BRAINS" in words(tmp_path / "r.html")
    assert "had fewer sequences" not in words(tmp_path / "r.html")
    hasty = {"Decoder": "bayes", "StopConfidence": 0.4, "SimulatedAmplitude": 5}
    path, model = tmp_path / "stopped.dat", calibration.model
    simulate_run(path, "region-6x6", model, 2, TextToSpell="WATERFALL", **hasty)
    write_evaluation_report(tmp_path / "r.html", model, evaluate(model, path))
    assert "had fewer sequences" in words(tmp_path / "r.html")
    assert "stopped.dat, selection" in words(tmp_path / "r.html")


def test_long_runs_are_subsampled_and_say_so(plain, model, monkeypatch, undrawn):
    monkeypatch.setattr(responses, "_MOST_FLASHES", 120)
    section = responses.Responses(case_of(model, plain), silent).waveforms()
    assert "drawn from 120 of 360 flashes" in section[2]


def test_an_input_is_never_overwritten(plain, model, tmp_path):
    model.write(tmp_path / "model.html")
    read = Model.read(tmp_path / "model.html")
    with pytest.raises(FileError, match="one of the inputs"):
        write_evaluation_report(tmp_path / "model.html", read, evaluate(read, plain))
