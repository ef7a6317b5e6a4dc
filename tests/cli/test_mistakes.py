"""Slips at the keyboard, and the flags that mean the same in every command."""

import os
import subprocess
import sys

import pytest
from spelling_runs import command, without_progress, write_run

from p300kit.bci2000_bridge import write_prm
from p300kit.cli.main import COMMANDS, _parser
from p300kit.parameters import read_preset


@pytest.fixture(autouse=True)
def _in_a_folder_with_a_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_run(tmp_path / "r.dat")


def parsed(line):
    return _parser(line.split()).parse_args(line.split())


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("analyse r.dat", "no command 'analyse' (did you mean analyze?). See p300kit --help."),
        ("calibrate r.dat", "required: -o/--output/--out. See p300kit calibrate --help."),
        ("calibrate r.dat --outptu m.prm", "there is no --outptu (did you mean --output?)"),
        ("calibrate --channels Cz r.dat -o m.prm", "Put the files before --channels"),
        ("evaluate m.prm --report r.dat", "Put the files before --report"),
        ("export r.dat -o e.h5 --anonymize", "--anonymize (did you mean --anonymise?)"),
        ("info a.dat b.dat", "arguments: b.dat. See p300kit info --help."),
    ],
)
def test_a_wrong_command_line_gets_one_line(line, words):
    status, out, err = command(*line.split())
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert words in err


@pytest.mark.parametrize(
    "line", ["evaluate r.dat m.prm", "replay r.dat m.prm", "simulate . m.prm --preset a --text b"]
)
def test_runs_in_the_models_place(line):
    command(*line.split()).refused("Give the model (.prm) first")


def test_a_model_in_a_presets_place():
    command("calibrate", "r.dat", "-o", "m.prm", "--no-report")
    command("patterns", "m.prm").refused("m.prm: is a model")
    command("demo", "--preset", "m.prm").refused("m.prm: is a model")


@pytest.mark.parametrize(
    "line", ["export r.dat -o e.h5 --window -0.2 0.8", "analyze r.dat --peak positive -0.2 0.8"]
)
def test_seconds_in_place_of_milliseconds(line):
    command(*line.split()).refused("counts milliseconds", "give -200 800")


def test_a_model_replaces_a_model_and_no_other_settings(tmp_path):
    fit = "calibrate", "r.dat", "--no-report", "-o", "m.prm"
    assert [command(*fit).status, command(*fit).status] == [0, 0]
    model = tmp_path / "m.prm"
    whole = model.read_bytes() + b"Source float SamplingRate= 256Hz\r\n"
    write_prm(model, read_preset("row-column-6x6"))
    for content in (model.read_bytes(), whole):
        model.write_bytes(content)
        command(*fit).refused("m.prm", "would erase")
        assert model.read_bytes() == content


def test_a_model_without_its_suffix_gets_a_warning():
    status, _, err = command("calibrate", "r.dat", "--no-report", "-o", "anna")
    assert status == 0
    assert "anna does not end in .prm" in err


@pytest.mark.parametrize("flag", ["-o", "--output", "--out"])
@pytest.mark.parametrize(
    "line", ["calibrate r", "analyze r", "study r", "export r", "lexicon", "demo"]
)
def test_the_output_has_one_name(line, flag):
    assert str(parsed(f"{line} {flag} x").output) == "x"


@pytest.mark.parametrize("name", ["calibrate", "analyze", "study", "export"])
def test_a_repeated_list_adds_up(name):
    assert parsed(f"{name} r -o x --channels Cz Pz --channels Oz").channels == ["Cz", "Pz", "Oz"]


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_prints_json(name):
    assert "--json" in command(name, "--help").out


def test_choices_take_any_letter_case():
    assert parsed("lexicon -o x --language EN").language == "en"
    assert parsed("study x --condition Session").condition == "session"


def test_the_file_written_is_called_output(tmp_path):
    (tmp_path / "a.txt").write_text("some words")
    assert command("lexicon", "a.txt", "-o", "w.tsv", "--json").json["output"] == "w.tsv"


@pytest.mark.slow
def test_a_closed_pipe_does_not_cost_the_report(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    words = [sys.executable, "-m", "p300kit", "calibrate", "r.dat", "-o", "m.prm"]
    with open(writer, "wb") as pipe:
        done = subprocess.run(words, stdout=pipe, stderr=subprocess.PIPE)
    assert b"Error" not in done.stderr
    assert (tmp_path / "m.html").exists()


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_results_sent_to_a_full_disk():
    with open("/dev/full", "wb") as full:
        words = [sys.executable, "-m", "p300kit", "info", "r.dat"]
        done = subprocess.run(words, stdout=full, stderr=subprocess.PIPE, text=True)
    assert (done.returncode, without_progress(done.stderr).count("\n")) == (1, 1)
    assert "could not be printed" in done.stderr


def test_nothing_slow_is_imported_before_ctrl_c_is_caught():
    script = "import sys, p300kit.cli.main; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_a_spreadsheet_with_semicolons_has_points_between_thousands(tmp_path):
    (tmp_path / "c.csv").write_text("word;count\nwater;1.200\ntea;30\n")
    facts = command("lexicon", "--counts", "c.csv", "-o", "w.tsv", "--json").json
    assert facts["counted"] == 1230


def test_the_empty_file_of_a_failed_set_config_is_left_out(tmp_path):
    (tmp_path / "s.dat").touch()
    status, _, err = command("calibrate", ".", "-o", "m.prm", "--no-report")
    assert status == 0
    assert "Left out s.dat: is empty" in err
    command("calibrate", "s.dat", "-o", "m.prm").refused("s.dat: is empty")
