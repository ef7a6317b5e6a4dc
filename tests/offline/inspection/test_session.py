"""``doctor`` on batch files, and on .prm files in the order in which they are loaded."""

import json
import os
import sys
from pathlib import Path

import pytest
from spelling_runs import command, simulate_run

import p300kit.parameters
from p300kit.bci2000_bridge.hosts.batch_file import python_launcher, set_button, word
from p300kit.offline import calibrate
from p300kit.offline.inspection import checks, pythons
from p300kit.offline.inspection.batch_files import BatchFile

PRESETS = Path(p300kit.parameters.__file__).parent
ROWS, FAST = PRESETS / "row-column-6x6.prm", PRESETS / "fast-6x6.prm"


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("loading")
    few = {"NumberOfSequences": 4, "EpochsToAverage": 4, "SimulatedAmplitude": 30}
    simulate_run(folder / "r.dat", TextToSpell="QUICK", SubjectName="Ann", **few)
    calibrate(folder / "r.dat").model.write(folder / "m.prm")
    return folder / "m.prm", folder / "r.dat"


@pytest.fixture
def lab(tmp_path, monkeypatch):
    for name in pythons._HOMES:
        monkeypatch.delenv(name, raising=False)
    (tmp_path / "prog").mkdir()
    for name in ("Operator", "SignalGenerator", "P3Speller", "P3SignalProcessing"):
        (tmp_path / "prog" / f"{name}.exe").touch()
    command("install", tmp_path, "--source", "SignalGenerator")
    return tmp_path


def doctor(*paths):
    """The messages by level."""
    findings = json.loads(command("doctor", *paths, "--json").out)["findings"]
    return {
        level: " ".join(one["message"] for one in findings if one["level"] == level)
        for level in ("ok", "note", "problem")
    }


@pytest.fixture(autouse=True)
def _no_screen(monkeypatch):
    monkeypatch.setattr(checks, "has_screen", lambda: False)


def test_the_right_order_is_fine_and_what_was_not_compared_is_said(files):
    model, run = files
    said = doctor(ROWS, model, run)
    assert (said["problem"], "not compared" in said["note"]) == ("", False)
    assert "no file undoes" in said["ok"]
    said = doctor(ROWS, model)
    assert (said["problem"], "were not compared" in said["note"]) == ("", True)
    assert doctor(model, FAST, run)["problem"] == ""  # which stops early
    said = doctor(model, ROWS)
    assert "row-column-6x6.prm replaces the model's NumberOfSequences" in said["problem"]
    assert "no file undoes" not in said["ok"]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("string OnsetExpression= StimulusCode>0", "replaces the model's OnsetExpression"),
        ("string SubjectName= Ben", "calibrated on 'Ann'"),
        ("float SamplingRate= 512", "SamplingRate is 512"),
        ("list ChannelNames= 8 a b c d e f g h", "the model needs Fz"),
        ("floatlist SourceChGain= 8 2 2 2 2 2 2 2 2", "SourceChGain differs"),
        ("float StimulusDuration= 125ms", "StimulusDuration is 125ms"),
    ],
)
def test_each_slip_is_named(files, tmp_path, line, words):
    (tmp_path / "lab.prm").write_text(f"Source {line}\n")
    assert words in doctor(ROWS, files[0], tmp_path / "lab.prm", files[1])["problem"]


def test_another_programs_classifier_after_our_model(files, tmp_path):
    (theirs := tmp_path / "theirs.prm").write_text("Filtering matrix Classifier= 1 4 1 9 1 0.5\n")
    said = doctor(ROWS, files[0], theirs)
    assert "theirs.prm replaces the model" in said["problem"]
    assert "scored as stock BCI2000 would" in said["note"]
    assert "belongs to an earlier model" in doctor(FAST, files[0], theirs)["problem"]


def test_what_the_stock_modules_cannot_run(lab):
    stock = lab / "batch" / "stock.bat"
    stock.write_text(
        "Start executable SignalGenerator; Start executable P3SignalProcessing --local\n"
        "start executable P3Speller # Start executable Nothing\n"
        'Load parameterfile "../parms/p300kit/row-column-6x6.prm"\n'
    )
    assert doctor(stock)["problem"] == ""
    assert "needs p300kit's speller" in doctor(stock, FAST)["problem"]
    calibrating = PRESETS / "mode-self-calibrating.prm"
    assert "needs p300kit's processing" in doctor(stock, calibrating)["problem"]
    (lab / "old.prm").write_text("Application floatlist TargetWidth= 1 0\n")
    assert "blank matrix" in doctor(stock, lab / "old.prm")["problem"]
    (lab / "parms/p300kit/row-column-6x6.prm").unlink()
    assert "row-column-6x6.prm, which is missing" in doctor(stock)["problem"]


def test_the_python_and_the_files_of_a_batch_file_are_tried(lab):
    said = doctor(lab)
    assert (said["problem"], "and imports p300kit" in said["ok"]) == ("", True)
    (lab / "parms/p300kit/daily-use.prm").unlink()
    (lab / "parms/p300kit/fast-6x6.prm").write_text("Application int Standby= 0\n")
    batch = lab / "batch/p300kit_SignalGenerator.bat"
    text = batch.read_text()
    batch.write_text(text.replace(" -E ", " -E -S "))  # without its packages
    said = doctor(lab)
    assert "No module named 'p300kit'" in said["problem"]
    assert "daily-use.prm, which is missing" in said["problem"]
    assert "not this version's: fast-6x6.prm" in said["note"]
    assert "that it names are there" not in said["ok"]
    batch.write_text(f"Start executable {word('/moved away/pythön')} -E -m p300kit.cli.buttons")
    assert "/moved away/pythön, which is missing" in doctor(batch)["problem"]


@pytest.mark.skipif(os.name == "nt", reason="stands a shell script in for Python")
def test_bcpy2000s_python_is_tried(lab, monkeypatch):
    for name in ("PythonSignalProcessing", "PythonApplication"):
        (lab / "prog" / name).touch()
    batch = lab / "batch/p300kit_SignalGenerator_BCPy2000.bat"
    monkeypatch.setattr(pythons, "check_native", lambda *given: checks.Finding("ok", ""))
    monkeypatch.setenv("PYTHONHOME_BCI2000", str(lab))
    assert "needs batch/FindPortablePython.bat" in doctor(batch)["note"]
    batch.write_text(f"Execute script FindPortablePython.bat\n{batch.read_text()}")
    assert "holds no Python" in doctor(batch)["problem"]
    (lab / "bin").mkdir()
    for script, level, words in (
        (f'unset PYTHONHOME; exec "{sys.executable}" "$@"', "problem", "named 'BCPy2000'"),
        ("echo 3.11.4", "problem", "any but 3.8"),
        ("echo 3.8.4 0.0.1", "note", "upgrade the older"),
    ):
        (lab / "bin/python3").write_text(f"#!/bin/sh\n{script}\n")
        (lab / "bin/python3").chmod(0o755)
        assert words in doctor(batch)[level]
    (lab / "python/p300kit_bcpy2000/BciApplication.py").unlink()
    assert "BciApplication.py, which is missing" in doctor(batch)["problem"]


def test_a_python_behind_the_windows_launcher_is_found(lab):
    start, files = python_launcher("C:/Users/Müller/100% py/python.exe", True)
    for name, content in files.items():
        (lab / name).write_bytes(content)
    line = f"{start} -E -m p300kit.cli.buttons"
    (lab / "batch/own.bat").write_text(f"{line}\n{set_button(1, 'Record', line)}\n")
    wanted = [r"C:\Users\Müller\100% py\python.exe", "-E", "-m", "p300kit.cli.buttons"]
    assert BatchFile(lab / "batch/own.bat").starts == [wanted] * 2
