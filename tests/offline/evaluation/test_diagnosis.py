"""No false verdict, and the true cause by name."""

import re
import shutil

import numpy as np
import pytest
from changed_set_up import Lab
from spelling_runs import NAMES, command, write_run

from p300kit.bci2000_bridge import DatWriter, Recording
from p300kit.offline import Model, calibrate, evaluate
from p300kit.offline.evaluation.assessment import Assessment

TEXT = ["Application string TextToSpell= BRIGHT", "Application int InterpretMode= 2"]


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    folder = tmp_path_factory.mktemp("diagnosis")
    calibrate(write_run(folder / "r.dat", "BRAINWAVES")).model.write(folder / "m.prm")
    return folder / "m.prm"


def rewritten(path, change):
    """A copy in which ``change(signal, states)`` has worked in place."""
    source = Recording(path)
    signal, states = source.signal().copy(), source.read_states(source.states)
    change(signal, states)
    copy = path.with_name("changed.dat")
    with DatWriter(copy, source.parameters, list(source.states.values())) as writer:
        writer.write(signal, states)
    return copy


def fitting(*arguments):
    output = arguments[0].with_name("out.prm")
    return command("calibrate", *arguments, "-o", output, "--no-report", "--json")


@pytest.mark.parametrize(("size", "noise"), [(1, 0), (5000, 0), (-40, 10)])
def test_a_channel_that_carries_the_marker_is_left_out(tmp_path, size, noise):
    def change(signal, states):
        signal[8] = size * states["StimulusType"].astype(float) + noise / 10 * signal[8]

    run = write_run(tmp_path / "r.dat", names=(*NAMES, "POz"), amplitude=0)
    facts = fitting(rewritten(run, change)).json
    assert (facts["status"], facts["dropped_channels"]) == ("chance", ["POz"])
    assert "POz (not EEG)" in facts["verdict"]


def test_a_marker_that_leaks_into_all_channels_is_not_good(tmp_path):
    def change(signal, states):
        signal += 40.0 * states["StimulusType"]

    facts = fitting(rewritten(write_run(tmp_path / "r.dat", amplitude=0), change)).json
    assert facts["status"] == "check-electrodes"
    assert "trigger leaks" in facts["verdict"]


def test_inverted_labels_are_refused_or_ignored(model, tmp_path):
    def change(signal, states):
        states["StimulusType"] = (states["StimulusCode"] > 0) & (states["StimulusType"] == 0)

    run = rewritten(write_run(tmp_path / "r.dat", "BRIGHT", seed=3, lines=TEXT), change)
    fitting(run).refused("StimulusType", "'BRIGHT'", "inverted", "--no-labels")
    assert fitting(run, "--no-labels").json["target"] == "BRIGHT"
    outcome = command("evaluate", model, run, "--json")
    assert outcome.json["status"] == "unlabelled"
    assert "StimulusType" in outcome.err


def test_columns_before_rows_are_named(tmp_path):
    def change(signal, states):
        codes = states["StimulusCode"]
        codes[codes > 0] = (codes[codes > 0] + 5) % 12 + 1

    run = write_run(tmp_path / "r.dat", "BRIGHT", lines=TEXT)
    assert fitting(run).json["status"] == "good"
    facts = fitting(rewritten(run, change)).json
    assert facts["status"] == "check-labels"
    assert re.search("StimulusType.*'BRIGHT'.*columns are numbered before rows", facts["verdict"])


def test_selections_without_labels_are_not_dropped_in_silence(tmp_path):
    def change(signal, states):
        states["StimulusType"][: len(signal.T) // 3] = 0

    outcome = fitting(rewritten(write_run(tmp_path / "r.dat"), change))
    assert outcome.json["target"] == "AINS"
    assert "2 of the 6 selections" in outcome.err


def test_a_model_knows_its_runs_by_content_alone(tmp_path, undrawn):
    run = write_run(tmp_path / "Anna.dat", amplitude=0)
    fitting(run)
    shutil.move(run, tmp_path / "other.dat")
    outcome = command(
        "evaluate", tmp_path / "out.prm", tmp_path / "other.dat", "--json", "--report"
    )
    assert outcome.json["status"] == "fitted"
    assert "fitted to" in outcome.err
    assert "No fair test" in (tmp_path / "out-other.html").read_text("utf-8")
    assert "Anna" not in (tmp_path / "out.prm").read_text()
    fresh = write_run(tmp_path / "fresh.dat", seed=1, amplitude=0)
    assert command("evaluate", tmp_path / "out.prm", fresh, "--json").json["status"] == "chance"


@pytest.mark.parametrize("labels", ["true", "none"])
@pytest.mark.parametrize(("shift", "sign"), [(16, 1), (-12, 1), (0, -1), (12, -1)])
def test_a_moved_or_reversed_response_is_named(model, tmp_path, labels, shift, sign):
    def change(signal):
        return sign * np.roll(signal, shift, axis=1)

    run = write_run(tmp_path / "r.dat", seed=4, change=change, labels=labels)
    printed, doctor = command("evaluate", model, run).out, command("doctor", model, run)
    assert doctor.status == 1
    for text in (printed, doctor.out):
        assert ("polarity is reversed" in text) == (sign < 0)
        found = re.search(r"about (\d+) ms (later|earlier)", text)
        milliseconds = int(found[1]) * (1 if found[2] == "later" else -1) if found else 0
        assert milliseconds == pytest.approx(shift / 0.128, abs=16)


def test_one_reversed_run_among_others_is_named(tmp_path):
    runs = [write_run(tmp_path / f"{seed}.dat", seed=seed) for seed in range(3)]
    odd = write_run(tmp_path / "odd.dat", "HAT", seed=7, change=np.negative)
    facts = fitting(*runs, odd).json
    assert facts["status"] == "check-setup"
    assert "odd.dat, the polarity is reversed" in facts["verdict"]


def test_a_clean_run_is_good_and_unremarked(model, tmp_path):
    facts = command("evaluate", model, write_run(tmp_path / "r.dat", seed=4), "--json").json
    assert (facts["status"], facts["warnings"]) == ("good", [])


@pytest.mark.slow
def test_the_clean_real_runs_raise_no_alarm(data):
    pairs = [
        ("tutorial/eeg3_1", "tutorial/eeg3_2"),
        ("competition2/AAS010*", "competition2/AAS011*"),
    ]
    pairs += [(f"guger/{one}-train", f"guger/{one}-test") for one in ("s6", "s7", "s8")]
    pairs += [(f"sevenkeys/{one}-train", f"sevenkeys/{one}-[tl][ea]*") for one in "ABC"]
    for train, test in pairs:
        calibration = calibrate(data / "eeg" / f"{train}.dat")
        assert calibration.verdict.status in ("good", "record-more"), train
        evaluation = evaluate(calibration.model, data / "eeg" / f"{test}.dat")
        assert Assessment(calibration.model, evaluation).findings.warnings == [], test


@pytest.mark.parametrize("use_labels", [True, False])
def test_a_very_strong_response_is_no_artifact(tmp_path, use_labels):
    slow = {"ISIMinDuration": "750ms", "ISIMaxDuration": "750ms", "SimulatedAmplitude": 300}
    Lab("row-column-6x6", NumberOfSequences=3, EpochsToAverage=3, **slow).run(
        "HAT", tmp_path / "r.dat"
    )
    calibration = calibrate(tmp_path / "r.dat", use_labels=use_labels)
    assert (calibration.validation.target, calibration.dropped_channels) == ("HAT", ())
    assert calibration.validation.auc > 0.99
    assert calibration.verdict.status != "chance"


def test_the_range_holds_on_new_runs_of_a_simulated_person(model, tmp_path):
    facts = fitting(write_run(tmp_path / "r.dat", "BRAINWAVES", amplitude=10)).json
    low, high = facts["expected_range"]
    assert f"Expect {100 * low:.0f} to {100 * high:.0f}% right" in facts["verdict"]
    fresh = write_run(tmp_path / "t.dat", "BRAINWAVES" * 6, seed=1, amplitude=10)
    row = evaluate(Model.read(tmp_path / "out.prm"), fresh).by_sequences[
        facts["recommended_sequences"] - 1
    ]
    assert high - 0.6 < low <= row.accuracy <= high
