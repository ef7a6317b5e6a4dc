"""``p300kit calibrate``."""

import errno
import os

import pytest
from spelling_runs import NAMES, command, setting, weights_of, write_run

from p300kit.offline import Model

OLD = "Filtering int ModelFormat= 1\nFiltering matrix Classifier= 1 4 1 1 1 1\n"


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return write_run(tmp_path / "run.dat", amplitude=30.0)


def calibrate(*arguments, output="m.prm"):
    return command("calibrate", "-o", output, "--no-report", *arguments)


def test_prints_the_table_the_choice_and_the_verdict(run):
    status, out, err = calibrate(run)
    assert (status, err) == (0, "")
    sequences = Model.read("m.prm").parameters.integer("NumberOfSequences")
    (marked,) = [line.split() for line in out.splitlines() if " * " in line]
    assert (marked[0], marked[-1]) == (str(sequences), "BRAINS")
    assert "It runs in stock BCI2000" in out
    assert "Good to go." in out
    assert "stock P3SignalProcessing refuses it" in calibrate(run, "--online-filter").out


def test_json_is_all_of_stdout_and_warnings_go_to_stderr(run):
    outcome = calibrate(run, write_run("free.dat", labels="none"), "--json")
    facts = outcome.json
    assert (facts["target"], facts["status"], facts["output"]) == ("BRAINS", "good", "m.prm")
    assert facts["auc"] > 0.95
    assert facts["by_sequences"][facts["recommended_sequences"] - 1]["text"] == "BRAINS"
    assert [row["sequences"] for row in facts["by_sequences"]] == [1, 2, 3, 4, 5]
    assert outcome.err.startswith("p300kit: warning: Left out free.dat: has no labels")


def test_folders_wildcards_and_names_with_spaces_and_accents(run, tmp_path):
    folder = tmp_path / "Zoë Müller 日本"
    folder.mkdir()
    write_run(folder / "läuf 10.dat", "DOG", 1)
    write_run(folder / "läuf 9.dat", "CAT", 2)
    for given in (folder, folder / "l*.dat"):
        facts = calibrate(given, "--json", output=folder / "modèle 1.prm").json
        assert facts["target"] == "CATDOG"
    assert command("evaluate", folder / "modèle 1.prm", run, "--json").json["auc"] > 0.9


def test_runs_with_channels_in_another_order_and_case_give_the_same_model(run):
    write_run("same.dat", seed=1)
    names = [name.lower() for name in NAMES[::-1]]
    write_run("turned.dat", seed=1, names=names, change=lambda signal: signal[::-1])
    calibrate(run, "same.dat", output="a.prm")
    calibrate(run, "turned.dat", output="b.prm")
    assert weights_of(Model.read("b.prm")) == pytest.approx(weights_of(Model.read("a.prm")))


def test_an_ini_means_swlda_and_flags_override_it(run, tmp_path):
    (tmp_path / "a.ini").write_text("spatial_filter = 2\nchannel_set = 1 2 3\nResp_window_ms=0 600")
    facts = calibrate(run, "--ini", "a.ini", "--channels", "cz", "7-8", "--json").json
    parameters = Model.read("m.prm").parameters
    assert facts["classifier"] == "swlda"
    assert parameters.texts("ModelChannels") == ["Cz", "Oz", "PO8"]
    assert (parameters.text("SpatialFilterType"), parameters.text("EpochLength")) == ("3", "600ms")


def test_a_recipe_takes_another_classifier(run):
    assert calibrate(run, "--recipe", "Jin", "--classifier", "SWLDA").status == 0
    parameters = Model.read("m.prm").parameters
    assert parameters.text("ModelMethod") == "swlda, recipe jin"
    assert parameters.text("BandPassHigh") == "12Hz"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_labs_spatial_filter_however_it_was_saved(run, tmp_path, encoding):
    text = (
        "% list transmitchlist= 2 oz FZ\r\n\r\n%\tmatrix\tSpatialFilter= 1 2 1 -1/2 // für Oz\r\n"
    )
    (tmp_path / "f.prm").write_bytes(text.encode(encoding))
    assert calibrate(run, "--spatial-filter", "f.prm").status == 0
    parameters = Model.read("m.prm").parameters
    assert parameters.numbers("TransmitChList") == [7, 1]
    assert parameters.numbers("SpatialFilter") == [1, -0.5]


@pytest.mark.parametrize(
    ("bad", "words"),
    [
        ({"labels": "none"}, ["has no labels", "Record in copy spelling"]),
        ({"text": "A"}, ["one complete selection", "Record about ten"]),
        ({"stop": 3}, ["no complete selection", "Record a longer run"]),
        ({"without": ["StimulusCode"]}, ["holds no flashes", "Record with a speller"]),
        ({"change": setting(slice(None), 0)}, ["no usable signal", "Check the electrodes"]),
    ],
)
def test_a_run_that_cannot_be_fitted(run, bad, words):
    calibrate(write_run("bad.dat", **bad)).refused("bad.dat", *words)
    assert sorted(os.listdir()) == ["bad.dat", "run.dat"]


@pytest.mark.parametrize(
    ("other", "words"),
    [
        ({"rate": 256}, ["256 Hz", "128 Hz", "Give runs of one rate"]),
        ({"names": NAMES[:-1]}, ["no channel PO8", "Give runs of one montage"]),
    ],
)
def test_runs_that_differ(run, other, words):
    calibrate(run, write_run("other.dat", **other)).refused("other.dat", "run.dat", *words)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["notes.txt"], ["notes.txt", "BCI2000"]),
        (["absent.dat"], ["absent.dat", "no such file", "Check the name"]),
        (["x*.dat"], ["x*.dat", "matches no .dat file"]),
        (["--channels", "C9"], ["run.dat", "no channel 'C9'", "Choose from", "PO7"]),
        (["--reference", "M1"], ["run.dat", "no channel 'M1'"]),
        (["--spatial-filter", "cra"], ["no spatial filter 'cra'", "Choose none, car"]),
        (["--spatial-filter", "wide.prm"], ["wide.prm", "run.dat", "a column for each of the 8"]),
        (["--spatial-filter", "car", "--channels", "Cz"], ["run.dat", "two channels or more"]),
        (["--ini", "notes.txt"], ["notes.txt, line 1", "is not key = value"]),
        (["--ini", "strict.ini"], ["run.dat", "no feature enters", "--classifier auto"]),
        (["--ini", "short.ini"], ["too few bins", "Lengthen it"]),
    ],
)
def test_bad_arguments_get_one_message_and_leave_the_old_model(run, tmp_path, arguments, words):
    for name, text in {
        "notes.txt": "Session notes",
        "wide.prm": "% matrix SpatialFilter= 1 2 1 -1",
        "strict.ini": "penter = 1e-200",
        "short.ini": "Resp_window_ms = 0 20",
        "m.prm": OLD,
    }.items():
        (tmp_path / name).write_text(text)
    calibrate(run, *arguments, "--json").refused(*words)
    assert (tmp_path / "m.prm").read_text() == OLD


def test_a_filter_above_half_the_rate_is_refused(run):
    calibrate(write_run("slow.dat", rate=64), "--recipe", "fong").refused("slow.dat", "32 Hz")


def test_no_input_is_written_over(run, tmp_path):
    (tmp_path / "f.prm").write_text("% int SpatialFilterType= 3")
    (tmp_path / "a.ini").write_text("maxiter = 5")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    for output in ("run.dat", "f.prm", "a.ini"):
        outcome = calibrate(tmp_path, "--spatial-filter", "f.prm", "--ini", "a.ini", output=output)
        outcome.refused(output, "is one of the inputs")
    calibrate(run, output="absent/m.prm").refused("does not exist")
    calibrate(run, output=tmp_path).refused("is a folder")
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_full_disk_leaves_the_old_model_and_no_litter(run, tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / "m.prm").write_text(OLD)
    monkeypatch.setattr(os, "fsync", full)
    calibrate(run).refused("m.prm", "No space left")
    assert (tmp_path / "m.prm").read_text() == OLD
    assert sorted(os.listdir()) == ["m.prm", "run.dat"]
