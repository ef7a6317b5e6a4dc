"""Adaptation together with standby, and after a crash."""

import numpy as np
import pytest
from changed_set_up import Lab

from p300kit.bci2000_bridge import FileError, Recording
from p300kit.modules.adaptation.memory import Memory
from p300kit.offline.evaluation.replay import Replay

FIXED = {"NumberOfSequences": 6, "EpochsToAverage": 6, "Adaptation": 1, "SingleEpochMode": 1}


def test_a_delay_puts_it_to_rest_and_is_found_from_the_flashes_of_standby(model, caplog):
    lab = Lab("fast-6x6", model.parameters, late=32, LanguageModel="none", CopyCorrection=1)
    summary = lab.run("WATER")
    assert (summary.text, summary.rests) == ("WATER", 1)
    assert "ms later" in caplog.text
    assert "cannot help" not in caplog.text


def test_what_was_learnt_outlasts_a_crash_and_the_run_can_be_replayed(model, tmp_path, caplog):
    def failing(block, seconds):
        if seconds > 60:
            raise OSError("the amplifier is gone")
        return block

    def lab(**settings):
        own = {**FIXED, "TextWindowFilePath": str(tmp_path), "SaveAdaptedModel": 0, **settings}
        return Lab("row-column-6x6", model.parameters, late=32, **own)

    first = lab(change=failing)
    with pytest.raises(OSError, match="amplifier"), first.host:
        first.run("WATERPLEASE")
    journal = tmp_path / "Name-unfinished-adaptation.txt"
    assert Memory.decode(journal.read_text()).alignment.delay == pytest.approx(0.125, abs=0.02)
    assert lab(Resume=0).run("T").text != "T"
    second = lab()
    with second.host:
        assert second.run("TEA", tmp_path / "run.dat").text == "TEA"
    assert "adaptation goes on with what it had learnt" in caplog.text
    assert not journal.exists()
    assert Recording(tmp_path / "run.dat").parameters.text("AdaptedState") == ""
    found = Replay(model, tmp_path / "run.dat").decisions()
    assert np.array_equal([one.replayed for one in found], [19, 4, 0])
    next(tmp_path.glob("ResumedState*.txt")).unlink()
    with pytest.raises(FileError, match="went on from an interrupted run"):
        Replay(model, tmp_path / "run.dat")
