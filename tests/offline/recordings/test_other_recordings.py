"""EDF files, arrays and MNE's Raw give what the same run gives as .dat."""

import numpy as np
import pytest
from edf_runs import Signal, as_edf, signals_of, write_edf
from needs import need_module
from spelling_runs import LETTERS, command, write_run

from p300kit.bci2000_bridge import P300KitError, Recording
from p300kit.offline import Dataset, calibrate, evaluate, make_dataset

LAYOUT = [LETTERS[start : start + 6] for start in range(0, 36, 6)]


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    return write_run(tmp_path_factory.mktemp("other") / "r.dat")


def test_the_sample_of_the_layout_is_the_run_that_it_was_made_from(data):
    edf = calibrate(data / "formats" / "bigp3bci-layout.edf").validation
    dat = calibrate(data.parent / "field" / "clean.dat").validation
    assert (edf.target, edf.by_sequences[-1].text) == ("BRAIN", dat.by_sequences[-1].text)
    assert edf.auc == pytest.approx(dat.auc, abs=0.02)
    assert edf.dataset.sampling_rate == dat.dataset.sampling_rate


@pytest.mark.parametrize(
    ("train", "test"),
    [
        ("tutorial/eeg3_1", "tutorial/eeg3_2"),
        ("guger/s7-train", "guger/s7-test"),
        ("sevenkeys/A-train", "sevenkeys/A-test"),
    ],
)
def test_real_runs_spell_the_same_as_edf(data, tmp_path, train, test):
    dats = [data / "eeg" / f"{name}.dat" for name in (train, test)]
    # The public files are clipped at 196.6 µV, which these amplifiers' offsets exceed.
    limits = [int(np.abs(Recording(dat).signal()).max()) + 1 for dat in dats]
    edfs = [as_edf(dat, tmp_path / f"{dat.stem}.edf", own) for dat, own in zip(dats, limits)]
    dat, edf = (evaluate(calibrate(first).model, second) for first, second in (dats, edfs))
    assert edf.by_sequences[-1].text == dat.by_sequences[-1].text
    assert edf.auc == pytest.approx(dat.auc, abs=0.02)
    print(f"{test}: AUC {dat.auc:.4f} as .dat, and {edf.auc:.4f} as EDF")


def test_every_command_takes_it_and_leaves_the_eye_tracker_out(run, tmp_path):
    signals, seconds = signals_of(run)
    signals["ETLeftEyeGazeX"] = Signal(signals["StimulusType"].values * 100)
    path = write_edf(tmp_path / "r.edf", signals, seconds)
    facts = command("info", path, "--json").json
    assert (facts["flashes"], "ETLeft" in str(facts)) == (360, False)
    fitted = command("calibrate", path, "-o", tmp_path / "m.prm", "--no-report", "--json").json
    assert fitted["target"] == "BRAINS"
    spelled = command("evaluate", tmp_path / "m.prm", run, "--json").json
    assert spelled["by_sequences"][-1]["text"] == "BRAINS"
    assert command("export", path, "-o", tmp_path / "e.h5", "--json").json["epochs"] == 360
    assert command("analyze", path, "--json").json["frye"]["found"]


def test_a_file_without_flashes_or_cut_short_says_so(run, tmp_path):
    signals, seconds = signals_of(run)
    eeg = {name: one for name, one in signals.items() if name.startswith("EEG")}
    path, model = write_edf(tmp_path / "eeg.edf", eeg, seconds), tmp_path / "m.prm"
    command("calibrate", path, "-o", model).refused("eeg.edf", "signal for each cell", "A_1_1")
    whole = as_edf(run, tmp_path / "r.edf").read_bytes()
    for size in (100, len(whole) // 2):
        (tmp_path / "cut.edf").write_bytes(whole[:size])
        command("calibrate", tmp_path / "cut.edf", "-o", model).refused("cut.edf")


def test_a_study_reads_person_phase_and_condition_from_the_paths(tmp_path):
    for seed, (person, phase, condition) in enumerate(
        (p, r, c) for p in ("O_01", "O_02") for r in ("Train", "Test") for c in ("CB", "sCB")
    ):
        folder = tmp_path / "StudyO" / person / "SE001" / phase / condition
        dat = write_run(tmp_path / f"{seed}.dat", "ABC", seed, sequences=3)
        as_edf(dat, folder / f"{person}_SE001_{condition}_{phase}01.edf", person=person)
    given = (tmp_path / "StudyO", "-o", tmp_path / "out", "--classifier", "auto", "--jobs", 1)
    rows = command("study", *given, "--json").json["results"]
    assert [(row["person"], row["condition"], row["method"]) for row in rows] == [
        (person, condition, "test runs")
        for person in ("O_01", "O_02")
        for condition in ("CB", "sCB")
    ]


@pytest.fixture(scope="module")
def parts(run):
    dataset, recording = Dataset.read(run), Recording(run)
    lit = np.vstack([one.lit for one in dataset.selections])
    given = {"eeg": recording.signal(), "onsets": dataset.runs[0].onsets, "cells": lit}
    return {**given, "layout": LAYOUT, "targets": "BRAINS", "sampling_rate": 128}


def test_an_array_and_a_raw_give_the_scores_of_the_file(run, parts):
    need_module("mne", "mne")
    import mne

    expected = calibrate(run).validation.scores
    np.testing.assert_allclose(calibrate(make_dataset(**parts)).validation.scores, expected, 1e-3)
    info = mne.create_info([*Recording(run).channels, "STI"], 128, ["eeg"] * 8 + ["stim"])
    volts = np.vstack([parts["eeg"] / 1e6, 0 * parts["eeg"][:1]])
    raw = mne.io.RawArray(volts, info, first_samp=500, verbose=False)
    dataset = make_dataset(raw, parts["onsets"] + 500, parts["cells"], LAYOUT, "BRAINS")
    np.testing.assert_allclose(calibrate(dataset).validation.scores, expected, 1e-3)


@pytest.mark.parametrize(
    ("name", "change", "words"),
    [
        ("eeg", np.transpose, "transposed"),
        ("eeg", lambda eeg: eeg / 1e6, "not in microvolts"),
        ("onsets", lambda onsets: onsets / 128, "seem to be seconds"),
        ("onsets", lambda onsets: onsets * 1000 / 128, "not milliseconds"),
        ("cells", lambda cells: cells[1:], "^cells"),
        ("targets", lambda text: text[1:], "^targets"),
        ("targets", lambda text: "BRAIN?", "^targets"),
        ("sampling_rate", lambda rate: None, "^sampling_rate"),
    ],
)
def test_the_usual_slips_are_named(parts, name, change, words):
    with pytest.raises(P300KitError, match=words):
        make_dataset(**{**parts, name: change(parts[name])})
