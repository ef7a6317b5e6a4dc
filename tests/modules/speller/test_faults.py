"""Whatever goes wrong in a run: no wrong letter, the text is kept, and the recording opens."""

import errno
import os
from collections import deque

import numpy as np
import pytest
from speller_rig import Rig, cell, cells, layout, lit_cells

from p300kit.bci2000_bridge import FileError, Recording, dat_writer
from p300kit.modules.outputs.output import Request
from p300kit.modules.processing.module import P300Processing
from p300kit.offline.recordings.run import SpellingRun

SELECTION = 54  # blocks, with the rig's timing


class Tampered(P300Processing):
    """``change(block, code, score)`` says what is reported in each block."""

    def __init__(self, change):
        self._change, self._block = change, 0

    def process(self, signal, states):
        score = super().process(signal, states)[0, 0]
        self._block += 1
        states["StimulusCodeRes"], score = self._change(
            self._block, states["StimulusCodeRes"], score
        )
        return np.array([[score]])


def kept(folder):
    return [path.read_text("utf-8") for path in folder.glob("Typed*.txt")]


def test_results_in_flight_at_an_early_stop_never_count_for_the_next_selection():
    flashed = deque(maxlen=1)

    def note(source, states, signal):
        flashed.append(source.selections)

    def poison(block, code, score):  # once the first letter is out, its late scores speak for 9
        is_stale = flashed[0] == 1 and block <= first + 30
        return code, (code in (6, 11)) / 2 + 1e-3 if is_stale else score

    settings = {"StopConfidence": 0.99, "ScoreDistributions": [[1, 0.2], [0, 0.2]]}
    settings.update(EpochLength=30, PreSequenceDuration=0, PostSequenceDuration=1)
    plain = Rig(cells("AH"), **settings).run()
    first = np.flatnonzero(plain.source.column("SelectedTarget"))[0] - 1
    rig = Rig(cells("AH"), note, processing=Tampered(poison), **settings).run()
    assert rig.source.column("StimulusCodeRes")[first + 2 : first + 30].astype(bool).sum() > 10
    assert rig.speller.summary.decisions == plain.speller.summary.decisions
    assert rig.text == "AH"


@pytest.mark.parametrize("single", [0, 1])
def test_results_that_come_far_too_late_select_nothing(single):
    line = deque([(0, 0.0)] * 25)

    def delay(block, code, score):
        line.append((code, score))
        return line.popleft()

    settings = {"NumberOfSequences": 1, "EpochsToAverage": 1, "EpochLength": 30}
    rig = Rig(cells("A"), processing=Tampered(delay), SingleEpochMode=single, **settings)
    assert rig.run(max_blocks=600).text == ""
    assert rig.speller.summary.trials > 5


@pytest.mark.parametrize("single", [0, 1])
@pytest.mark.parametrize("fault", [(0, 0.0), (None, np.nan), (None, np.inf)])
def test_a_selection_whose_scores_are_mostly_missing_is_asked_again(fault, single, caplog):
    def spoil(block, code, score):  # three codes still get through, none of them the target's
        if block > 70 or code in (0, 1, 2, 7):
            return code, score
        return code if fault[0] is None else 0, fault[1]

    rig = Rig(cells("W"), processing=Tampered(spoil), SingleEpochMode=single).run()
    assert rig.text == "W"
    assert rig.speller.summary.trials == 2
    assert "nothing is selected" in caplog.text


def test_a_few_missing_scores_are_reported_and_do_not_hold_up_the_selection(caplog):
    lose = Tampered(lambda block, code, score: (0, 0.0) if block < 13 else (code, score))
    rig = Rig(cells("W"), processing=lose, NumberOfSequences=3).run()
    assert (rig.text, rig.speller.summary.trials) == ("W", 1)
    assert "3 scores never came" in caplog.text


@pytest.mark.parametrize("single", [0, 1])
@pytest.mark.parametrize("value", [np.nan, 32767.0, 0.0])
def test_an_amplifier_that_fails_in_mid_selection_types_nothing_until_it_is_back(value, single):
    def fail(source, states, signal):
        if SELECTION + 12 < len(source.blocks) <= 4 * SELECTION:
            signal[:] = value

    rig = Rig(cells("OK"), fail, SingleEpochMode=single).run()
    assert (rig.text, rig.speller.summary.trials) == ("OK", 5)


def stop(rig, states):
    states["Running"] = 0


def close_window(rig, states):
    rig.window.requests.append(Request(closed=True))


def interrupt(rig, states):
    raise KeyboardInterrupt


@pytest.mark.parametrize("ending", [stop, close_window, interrupt])
@pytest.mark.parametrize("block", [4, 31, 49])
def test_a_run_that_ends_in_mid_selection_drops_it_and_keeps_the_rest(ending, block, tmp_path):
    def end(source, states, signal):
        if len(source.blocks) == 2 * SELECTION + block:
            ending(rig, states)

    rig = Rig(cells("HIX"), end, TextWindowFilePath=str(tmp_path))
    if ending is interrupt:
        with pytest.raises(KeyboardInterrupt):
            rig.run(tmp_path / "run.dat")
    else:
        rig.run(tmp_path / "run.dat")
    assert rig.text == rig.host.parameters.text("TextResult") == "HI"
    assert kept(tmp_path) == ["HI"]
    assert not rig.window.scenes[-1].lit
    assert not lit_cells(rig.host.states)
    assert [trial.selected for trial in SpellingRun(tmp_path / "run.dat").trials][:2] == cells("HI")

    rig.source.wishes, rig.source.meddle = cells("A"), None
    assert rig.run().text == "HIA"
    assert rig.speller.summary.decisions[0].flashes == 24


def test_ctrl_c_while_the_first_letter_is_being_sent_keeps_it():
    rig = Rig(cells("A"))
    rig.window.enter = lambda entry: interrupt(rig, None)
    with pytest.raises(KeyboardInterrupt):
        rig.run()
    assert rig.host.parameters.text("TextResult") == "A"


def no_space(*arguments):
    raise OSError(errno.ENOSPC, "No space left on device")


def test_a_full_disk_ends_the_recording_and_keeps_the_text(tmp_path, monkeypatch):
    class Filling:
        def __init__(self, path, mode):
            self._file = open(path, mode)  # noqa: SIM115
            self.flush, self.close = self._file.flush, self._file.close

        def write(self, data):
            is_full = len(rig.window.onsets) == 60
            self._file.write(data[:17] if is_full else data)
            if is_full:
                no_space()

    monkeypatch.setattr(dat_writer, "open", Filling, raising=False)
    rig = Rig(cells("HIX"))
    with pytest.raises(FileError, match=r"run\.dat.*No space"):
        rig.run(tmp_path / "run.dat")
    assert rig.host.parameters.text("TextResult") == "HI"
    selected = Recording(tmp_path / "run.dat").read_states(["SelectedTarget"])["SelectedTarget"]
    assert set(selected) == {0, cell("H") + 1, cell("I") + 1}


def test_a_full_disk_stops_neither_spelling_nor_a_last_try_at_keeping_the_text(
    tmp_path, monkeypatch, caplog
):
    def fill(source, states, signal):
        if len(source.blocks) == SELECTION + 5:
            monkeypatch.setattr(os, "fsync", no_space)
        if not states["Running"]:
            assert kept(tmp_path) == ["H"]
            monkeypatch.undo()

    rig = Rig(cells("HIT"), fill, TextWindowFilePath=str(tmp_path)).run()
    assert kept(tmp_path) == [rig.text] == ["HIT"]
    assert caplog.text.count("not being kept") == 1


def test_a_failed_save_leaves_the_text_on_the_screen(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(os, "fsync", no_space)
    keys = layout([["A", "<SAVE>"], ["<RETR>", "B"]])
    assert Rig([0, 1, 2, 3], TextWindowFilePath=str(tmp_path), **keys).run().text == "AB"
    assert "<SAVE> failed" in caplog.text
    assert not list(tmp_path.iterdir())
