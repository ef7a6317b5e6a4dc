"""``p300kit install``. tests/real_bci2000 starts the batch files that it writes."""

import os
import re
import sys
from pathlib import Path

import pytest
from spelling_runs import command

import p300kit.parameters
from p300kit.bci2000_bridge.hosts.batch_file import python_launcher
from p300kit.bci2000_bridge.prm_syntax import unescape
from p300kit.cli.main import main

PYTHON = "/my lab/$x;#é/python"


@pytest.fixture
def lab(tmp_path):
    (tmp_path / "prog").mkdir()
    for name in ("Operator.exe", "SignalGenerator.exe", "gUSBampSource.exe", "Notes.txt"):
        (tmp_path / "prog" / name).touch()
    return tmp_path


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def started(batch_file):
    lines = batch_file.read_text().splitlines()
    return [line.split()[2:] for line in lines if line.startswith("Start executable ")]


def test_writes_both_routes_the_presets_and_the_class_files(lab, capsys):
    assert main(["install", str(lab), "--source", "gusbampsource.EXE"]) == 0
    processing, speller, source = started(lab / "batch/p300kit_gUSBampSource.bat")
    assert source == ["gUSBampSource", "--local"]
    assert processing[1:] == ["-E", "-m", "p300kit.cli.core_modules", "processing", "--local"]
    assert speller[4] == "speller"
    assert os.access(lab / "batch/p300kit_gUSBampSource.bat", os.X_OK)
    for words in started(lab / "batch/p300kit_gUSBampSource_BCPy2000.bat")[:2]:
        [class_file] = [word.split("=")[1] for word in words if "ClassFile=" in word]
        assert f"\nBci{words[0][6:]} = " in (lab / "prog" / class_file).read_text()
    shipped = Path(p300kit.parameters.__file__).parent.glob("*.prm")
    copied = {path.name: content for path, content in contents(lab / "parms/p300kit").items()}
    assert "row-column-6x6.prm" in copied
    assert copied == {path.name: path.read_bytes() for path in shipped}
    assert "which prog/ lacks" in capsys.readouterr().out


def test_a_labs_own_files_are_kept_and_named(lab, capsys):
    main(["install", str(lab)])
    edited = ["batch/p300kit_SignalGenerator.bat", "parms/p300kit/row-column-6x6.prm"]
    for name in edited:
        (lab / name).write_text("the lab's")
    before = contents(lab)
    (lab / "parms/p300kit/mode-calibration.prm").unlink()
    capsys.readouterr()
    assert main(["install", str(lab)]) == 0
    assert contents(lab) == before
    lines = capsys.readouterr().out.splitlines()
    assert lines[0].startswith("Wrote 1 of ")
    assert [line.split()[2][:-1] for line in lines if line.startswith("Kept")] == edited


def test_nothing_in_the_path_of_python_can_act_as_script(lab, monkeypatch):
    monkeypatch.setattr(sys, "executable", "/my lab/$x;#/python" if os.name == "nt" else PYTHON)
    main(["install", str(lab)])
    python = started(lab / "batch/p300kit_SignalGenerator.bat")[0][0]
    assert python == f"/my%20lab/%24x%3B%23{'%C3%A9' * (os.name != 'nt')}/python"
    text = (lab / "batch/p300kit_SignalGenerator.bat").read_text("ascii")
    scripts = dict(re.findall(r'^Set button \d (\w+) "([^$"]*)"$', text, re.M))
    assert list(scripts) == ["Record", "Calibrate", "Spell", "Monitor"]
    for script in scripts.values():
        assert f"; Start executable {python} -E " in unescape(script)
        assert all((lab / "prog" / one).is_file() for one in script.split() if ".prm" in one)


def test_on_windows_a_python_beyond_ascii_goes_through_cmd():
    assert python_launcher("C:/my lab/python.exe", True) == (
        "Start executable C:/my%20lab/python.exe",
        {},
    )
    line, files = python_launcher("C:/Users/Müller & 5% 李/python.exe", True)
    assert unescape(line) == r"Start executable $COMSPEC /d /c .\p300kit-python.cmd"
    assert files["prog/p300kit-python.cmd"].decode("utf-8").split("\r\n")[-3:] == [
        "chcp 65001 >nul",
        r'"C:\Users\Müller & 5%% 李\python.exe" %*',
        "",
    ]


def test_our_source_needs_nothing_in_prog(lab):
    assert main(["install", str(lab), "--source", "p300kit-source"]) == 0
    modules = started(lab / "batch/p300kit_p300kit-source.bat")
    assert [words[4] for words in modules] == ["processing", "speller", "source"]


def test_only_files_that_need_bcpy2000_look_for_its_python(lab):
    (lab / "batch").mkdir()
    (lab / "batch/FindPortablePython.bat").touch()
    (lab / "prog/PythonSource.exe").touch()
    main(["install", str(lab)])
    main(["install", str(lab), "--source", "simulated"])
    files = (lab / "batch").glob("p300kit_*")
    plain = [path.name for path in files if "FindPortablePython" not in path.read_text()]
    assert sorted(plain) == ["p300kit_SignalGenerator.bat", "p300kit_p300kit-source.bat"]
    assert started(lab / "batch/p300kit_simulated.bat")[2][0] == "PythonSource"


@pytest.mark.parametrize(
    ("folder", "source", "told"),
    [
        ("prog", "SignalGenerator", "has no prog/Operator"),
        ("absent", "SignalGenerator", "has no prog/Operator"),
        (".", "gUSBamp", "did you mean gUSBampSource?"),
        (".", "Notes", "has no module 'Notes'"),
        (".", "simulated", "has no module 'PythonSource'"),
    ],
)
def test_a_wrong_folder_or_source_writes_nothing(lab, capsys, folder, source, told):
    before = sorted(lab.rglob("*"))
    assert main(["install", str(lab / folder), "--source", source]) != 0
    assert told in " ".join(capsys.readouterr().err.split())
    assert sorted(lab.rglob("*")) == before


def test_a_place_that_cannot_be_written_is_explained(lab, capsys):
    (lab / "batch").touch()
    assert main(["install", str(lab)]) != 0
    assert "cannot be written" in " ".join(capsys.readouterr().err.split())


def test_a_forgotten_source_is_pointed_out(lab):
    assert "--source" in command("install", lab).out
    assert "--source" not in command("install", lab, "--source", "SignalGenerator").out


def test_json_names_the_files(lab):
    first = command("install", lab, "--json").json
    assert set(first["batch_files"]) < set(first["written"])
    (lab / first["batch_files"][0]).write_text("the lab's own")
    second = command("install", lab, "--json").json
    assert (second["written"], second["differing"]) == ([], first["batch_files"][:1])
