"""The .applog and summary. tests/real_bci2000/test_applog.py holds them against P3Speller's."""

import threading

import pytest
from speller_rig import QUICK, Responder, cells, layout

from p300kit.bci2000_bridge import Declaration, EmbeddedHost
from p300kit.modules import P300Processing, Speller
from p300kit.modules.speller import applog


class Source(Responder):
    def declare(self):
        return Declaration(["Storage string DataDirectory= %", "Storage string SubjectSession= 1"])


@pytest.fixture
def spell(tmp_path):
    def run(wishes, meddle=None, **settings):
        speller = Speller(outputs=[])
        with EmbeddedHost(Source(wishes, meddle), P300Processing(), speller) as host:
            host.configure({**QUICK, "DataDirectory": tmp_path, "SubjectName": "Zoë", **settings})
            host.run(max_blocks=3000)
        return speller.summary.text

    return run


def test_each_selection_follows_its_scores_even_in_a_pause(spell, tmp_path):
    pause = {"PreSequenceDuration": "1s", **layout([["é", "B"], ["C", "<PAUSE>"]])}
    assert spell([0, 3, 1, 3, 2], **pause) == "éC"
    lines = (tmp_path / "Zoë001/ZoëS001.applog").read_text("utf-8").splitlines()
    assert lines[6:14] == [
        "Start of run 1 in online (free) mode",
        "This is the end of this sequence: 8 total intensifications",
        "Mean responses for each stimulus:",
        "Response for Stimulus Code 1: 0.50",
        lines[10],
        "Response for Stimulus Code 3: 0.50",
        lines[12],
        "Selected command: é",
    ]
    [summary] = tmp_path.glob("Zoë001/ZoëS001_*_summary.txt")
    assert summary.read_text("utf-8").splitlines()[-3:] == [
        "System Pause Duration (in seconds): 3",
        "Number of Selections = 5",
        "é <PAUSE> B <PAUSE> C ",
    ]


def test_a_log_that_cannot_be_written_warns_and_the_run_goes_on(spell, tmp_path, caplog):
    (tmp_path / "Zoë001/ZoëS001.applog").mkdir(parents=True)
    assert spell(cells("HELP")) == "HELP"
    assert caplog.text.count("this log is incomplete") == 2  # at Set Config, and in the run
    assert "H E L P" in next(tmp_path.glob("*/*_summary.txt")).read_text("utf-8")


def test_the_flashes_go_on_while_the_disk_hangs(spell, tmp_path, monkeypatch):
    released, waits, append = threading.Event(), [], applog._append

    def hang(path, text):
        if "Selected" in text:
            waits.append(released.wait(10))
        append(path, text)

    monkeypatch.setattr(applog, "_append", hang)
    assert (
        spell(cells("YES"), lambda source, *_: source.selections == 3 and released.set()) == "YES"
    )
    assert waits == [True] * 3
    assert next(tmp_path.glob("*/*.applog")).read_text("utf-8").count("Selected command") == 3
