"""``p300kit demo``."""

import json

import pytest
from spelling_runs import command

from p300kit.bci2000_bridge import Parameters, Recording, write_prm
from p300kit.cli import demo
from p300kit.cli.main import main
from p300kit.modules import RunSummary
from p300kit.offline.recordings.run import SpellingRun
from p300kit.parameters import read_preset


@pytest.mark.slow
def test_without_a_screen_the_default_demo_says_so_and_spells_its_sentence(capsys, monkeypatch):
    monkeypatch.setattr(demo, "has_screen", lambda: False)
    assert main(["demo"]) == 0
    printed = " ".join(capsys.readouterr().out.split())
    assert "The participant is simulated" in printed
    assert "There is no screen" in printed
    assert "Spelled: HELLO WORLD I CAN TYPE AGAIN" in printed


def test_a_labs_file_keeps_its_clock_and_earlier_output_is_left_alone(tmp_path, capsys):
    own = ["% int SamplingRate= 120", "% int SampleBlockSize= 4", "% float PreSequenceDuration= 1s"]
    write_prm(tmp_path / "lab.prm", read_preset("four-choice-fixed").overridden_by(Parameters(own)))
    (tmp_path / "model.prm").write_text("precious")
    arguments = ["--preset", str(tmp_path / "lab.prm"), "--out", str(tmp_path), "--json"]
    assert main(["demo", "--headless", *arguments]) == 0
    facts = json.loads(capsys.readouterr().out)
    assert (tmp_path / "model.prm").read_text() == "precious"
    assert Recording(tmp_path / "calibration-2.dat").sampling_rate == 120
    trials = SpellingRun(tmp_path / "spelling-2.dat").trials
    assert facts["text"] == "".join("左上右下"[trial.selected] for trial in trials)
    right = sum(typed == asked for typed, asked in zip(facts["text"], facts["target"]))
    assert (facts["simulated"], facts["accuracy"]) == (True, right / 8)


def test_an_output_folder_that_cannot_be_made_gets_a_message(tmp_path, capsys):
    (tmp_path / "file").write_text("")
    assert main(["demo", "--headless", "--out", str(tmp_path / "file")]) == 1
    assert "cannot be written" in " ".join(capsys.readouterr().err.split())


@pytest.mark.slow
def test_a_window_closed_at_once_gives_no_accuracy(capsys, monkeypatch):
    monkeypatch.setattr(demo.Demo, "spell", lambda *_: RunSummary("", (), 0, 1.0, 0.0))
    assert main(["demo", "--headless", "--preset", "four-choice-fixed"]) == 0
    assert capsys.readouterr().out.endswith("The run ended before the first selection.\n")


def test_a_read_only_output_folder_is_refused_at_once(tmp_path, monkeypatch):
    monkeypatch.setattr("os.access", lambda *_: False)
    command("demo", "--headless", "-o", tmp_path).refused("calibration.dat", "read-only")


@pytest.mark.slow
def test_a_labs_file_without_feedback_still_spells(tmp_path):
    preset = read_preset("four-choice-fixed").overridden_by(Parameters(["% int DisplayResults= 0"]))
    write_prm(tmp_path / "lab.prm", preset)
    facts = command("demo", "--headless", "--preset", tmp_path / "lab.prm", "--json").json
    assert len(facts["text"]) == len(facts["target"]) == 8
