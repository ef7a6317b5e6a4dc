"""Spelling with no model."""

import pytest
from changed_set_up import Lab
from spelling_runs import command, write_run
from typing_aids import board_of

from p300kit.bci2000_bridge import Recording, read_prm
from p300kit.modules.paradigms.paradigm import View
from p300kit.modules.speller.provisional import Guesses, harmless_choices
from p300kit.offline import evaluate
from p300kit.parameters import SELF_CALIBRATING

MODE = read_prm(SELF_CALIBRATING)


@pytest.mark.parametrize(
    ("preset", "settings"),
    [
        ("fast-6x6", {"StopConfidence": 0.999}),
        pytest.param(
            "row-column-6x6",
            {"SourceCh": 3, "SamplingRate": "200Hz", "SampleBlockSize": 12},
            marks=pytest.mark.slow,
        ),
        pytest.param("region-6x6", {}, marks=pytest.mark.slow),
    ],
)
def test_the_early_letters_are_put_right(preset, settings, tmp_path, caplog):
    """With reversed polarity, the textbook response gets the first letter wrong."""
    own = Lab(preset, MODE, change=lambda block, _: -block, TextWindowFilePath=tmp_path, **settings)
    summary = own.run("JUMPFOX", tmp_path / "r.dat")
    assert summary.decisions[0].cell != summary.decisions[0].target
    first = int("region" in preset)  # the cells of a region that was not opened never flashed
    assert summary.text.strip()[first:] == "JUMPFOX"[first:]
    assert [path.read_text() for path in tmp_path.glob("Typed*")] == [summary.text]
    assert "has found the response" in caplog.text
    replayed = command("replay", "mode-self-calibrating", tmp_path / "r.dat", "--json").json
    assert (replayed["same"], replayed["text"]) == (True, summary.text)
    assert evaluate(next(tmp_path.glob("Adapted*.prm")), tmp_path / "r.dat").auc > 0.8


def test_it_flashes_for_longer_at_first_and_not_in_the_next_run(tmp_path):
    own = Lab("fast-6x6", MODE, InterpretMode=1, SimulatedText="JUMPING FOX")
    first = own.run("", max_blocks=2200).decisions
    assert first[0].flashes == 15 * 12 > 2 * first[-1].flashes
    second = own.run("QUIZ", tmp_path / "r.dat", InterpretMode=2, CopyCorrection=1, SimulatedSeed=9)
    assert second.text.strip() == "QUIZ"
    assert not Recording(tmp_path / "r.dat").state("SeekingResponse").any()


@pytest.mark.slow
def test_nothing_is_found_in_idle_eeg_and_that_is_said(tmp_path, caplog):
    own = Lab("fast-6x6", MODE, SimulatedAmplitude=0, TextWindowFilePath=tmp_path, MaxSequences=5)
    assert len(own.run("ABCDEFGHIJKL").text) == 12  # only letters: no menu, and no backspace
    (warning,) = caplog.messages
    assert "has found no response" in warning
    assert not list(tmp_path.glob("*.prm"))


def test_it_is_no_model_to_evaluate(tmp_path):
    command("evaluate", SELF_CALIBRATING, write_run(tmp_path / "r.dat")).refused("--no-labels")


def test_a_backspace_that_was_aimed_at_a_wrong_guess_deletes_nothing():
    board = board_of("A", "B", "<BS>", "<END>", text="XBBB")
    menu, view = board.menu, View(((0,), (1,), (2,), (3,)))
    assert harmless_choices(menu, view).tolist() == [True, True, False, False]
    guesses = Guesses()
    for trial, before in enumerate(["X", "XB", "XBB"], 1):
        guesses.add(trial, 1, menu, view, before)
    assert guesses.revised({1: 0, 2: 2, 3: 3}, board) == "XA"
    assert guesses.revised({2: 2, 3: 0}, board) == "XA"
    assert guesses.revised({}, board) == "XBBB"


def test_the_demo_shows_it():
    facts = command("demo", "--headless", "--self-calibrating", "--json").json
    assert facts["text"] == facts["target"]


def test_most_inputs_may_be_unconnected(caplog):
    def unplugged(block, seconds):
        block[8:] = 0
        return block

    own = Lab("row-column-6x6", MODE, change=unplugged, SourceCh=20, NumberOfSequences=15)
    assert own.run("JUMPS").text == "JUMPS"
    assert "cannot help" not in caplog.text
