"""What a lab's set-up uses beside spelling, each beside the stock module's own behaviour."""

import contextlib
import re
import socket
import subprocess
import sys

import numpy as np
import pytest
from desktops import Desktop, until
from needs import need_module, need_program
from real_bci2000.session import PRESETS, Refused, our_warnings, wait_until

from p300kit.offline import Dataset
from p300kit.parameters import preset_names

ROWS = PRESETS / "row-column-6x6.prm"
QUICK = {"NumberOfSequences": 1, "EpochsToAverage": 1, "PreSequenceDuration": 8}
QUICK.update(PostSequenceDuration=32, InterpretMode=2, DisplayResults=0)


@pytest.fixture
def desktop(monkeypatch, tmp_path):
    """A virtual screen, on which the session's programs open their windows."""
    monkeypatch.chdir(tmp_path)
    with contextlib.ExitStack() as stack:
        own = Desktop(stack)
        for name in ("DISPLAY", "SDL_VIDEODRIVER"):
            monkeypatch.setenv(name, own.variables[name])
        monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
        yield own


def free_address():
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()


@pytest.mark.parametrize("speller", ["stock", "native", "bcpy2000"])
def test_the_connector_tells_states_and_scores_and_sets_what_its_filter_allows(bci2000, speller):
    inward = free_address()
    with bci2000("native", "stock", speller) as session, socket.socket(
        type=socket.SOCK_DGRAM
    ) as own:
        own.bind(("127.0.0.1", 0))
        own.settimeout(60)
        addresses = {"Output": own.getsockname(), "Input": inward}
        settings = {f"Connector{way}Address": "{}:{}".format(*to) for way, to in addresses.items()}
        settings.update(ConnectorInputFilter=["SimulatedB*"], SourceSpeed=2, TextToSpell="A" * 50)
        session.configure(ROWS, **settings, **QUICK)
        session.start()
        heard, awaited = set(), {f"StimulusCode {code}\n" for code in range(13)}
        while not heard >= {*awaited, "SimulatedBad 3\n", "Running 1\n"}:
            heard.add(line := own.recv(999).decode())
            if line == "StimulusCodeRes 12\n":
                own.sendto(b"SimulatedLate 50\nSimulatedBad 3\n", inward)
        wait_until(lambda: session.recording().state("SimulatedBad").any())
        session.execute("Stop")
        recording = session.finish()
    assert all(re.fullmatch(r"(\w+ \d+|Signal\(\d,0\) [-+.e\d]+)\n", line) for line in heard)
    assert len({line for line in heard if line.startswith("Signal(0,0)")}) > 1
    assert not recording.state("SimulatedLate").any()
    assert "not supported" not in session.log()


@pytest.mark.parametrize("speller", ["stock", "native", "bcpy2000"])
@pytest.mark.parametrize("typed", ["WA", "XY"])
def test_copy_spelling_goes_on_from_text_result(bci2000, speller, typed):
    with bci2000("native", "stock", speller) as session:
        session.configure(ROWS, TextToSpell="WATER", TextResult=typed, **QUICK)
        recording = session.run()
        assert session.get("TextResult") == typed
    assert [one.texts[one.target] for one in Dataset.read(recording.path).selections] == list("TER")


def test_keys_from_states_reach_an_editor(desktop, bci2000, route, tmp_path):
    """BCI2000 has its own filter on Windows alone, so the keys are those of its source."""
    need_module("pynput", "typing")
    (letter := tmp_path / "letter.txt").touch()
    desktop.start(need_program("mousepad"), "--disable-server", letter)
    editor = desktop.ask("search", "--sync", "--onlyvisible", "--name", "letter").split()[0]
    keys = {
        "KeystrokeStateName": "PhaseInSequence",
        "KeystrokeExpressionOnStartRun": "last:=0",
        "KeystrokeExpression": "new:=TargetCell>last; last:=TargetCell; new*(64+TargetCell)",
    }
    with bci2000("native", "stock", route) as session:
        session.configure(ROWS, TextToSpell="HI", SourceSpeed=4, **keys, **QUICK)
        desktop.ask("windowfocus", "--sync", editor)
        session.run()
        assert session.quit() == 0

    def saved():
        desktop.ask("key", "ctrl+s")
        return letter.read_text()

    until(lambda: saved() == "01h231i230")
    assert letter.read_text() == "01h231i230"


@pytest.mark.parametrize("processing", ["stock", "native"])
def test_the_operator_shows_the_response(desktop, bci2000, processing):
    def windows():
        return desktop.ask("search", "--onlyvisible", "--name", "ERP for channel 4").split()

    with bci2000("native", processing, "native") as session:
        session.execute("Show window")
        settings = {"TextToSpell": "A", "SimulatedAmplitude": 40, "SpellerWindow": 0, **QUICK}
        session.configure(ROWS, TargetERPChannel=4, SpatialFilterType=0, **settings)
        session.run()
        assert until(windows)
        session.configure(VisualizeP3TemporalFiltering=0)
        assert processing == "stock" or until(lambda: not windows())
        assert not our_warnings(session.log())


def test_bcpy2000_says_that_it_has_no_such_window(bci2000):
    with bci2000("native", "bcpy2000", "stock") as session:
        session.configure(ROWS, TargetERPChannel=4, TextToSpell="A", **QUICK)
    assert "TargetERPChannel is not supported on this route" in session.log()


def screenshot(desktop, path):
    code = f"from PIL import ImageGrab; ImageGrab.grab().save({str(path)!r})"
    subprocess.run([sys.executable, "-c", code], env=desktop.variables, check=True)


@pytest.mark.parametrize(("preset", "grid"), [("6x6", (6, 6)), ("12x7", (7, 12))])
def test_the_stock_speller_draws_every_cell_of_a_row_column_preset(
    desktop, bci2000, tmp_path, preset, grid
):
    from PIL import Image

    place = {"WindowLeft": 0, "WindowTop": 0, "WindowWidth": 640, "WindowHeight": 480}

    def inked():
        screenshot(desktop, tmp_path / "screen.png")
        matrix = np.array(Image.open(tmp_path / "screen.png").convert("L"))[50:478, 2:638]
        rows = np.array_split(matrix, grid[0])
        return sum(np.ptp(cell) > 40 for row in rows for cell in np.array_split(row, grid[1], 1))

    with bci2000("native", "stock", "stock") as session:
        session.configure(
            PRESETS / f"row-column-{preset}.prm", VisualizeP3TemporalFiltering=0, **place
        )
        until(lambda: inked() > 30)
        assert inked() == {"6x6": 36, "12x7": 82}[preset]  # two of Jin's keys are empty
        session.configure(TargetWidth=[0])
        assert until(lambda: inked() == 0)


def test_the_stock_speller_refuses_every_other_preset(bci2000):
    with bci2000("native", "stock", "stock") as session:
        for name in preset_names():
            if not name.startswith("row-column"):
                with pytest.raises(Refused, match="NEEDS-THE-P300KIT-SPELLER"):
                    session.configure(PRESETS / f"{name}.prm")
        session.configure(ROWS)


def test_our_processing_names_a_blank_matrix(bci2000, route):
    with bci2000("native", route, "stock") as session:
        session.configure(ROWS, TargetHeight=[0])
    assert "TargetHeight is 0, so the stock P3Speller shows a blank" in session.log()


def test_frames_that_do_not_wait_for_a_monitor_are_named(desktop, bci2000, route):
    with bci2000("native", "stock", route) as session:
        session.configure(ROWS, TextToSpell="A", WindowWidth=200, WindowHeight=150, **QUICK)
        assert "do not wait for the monitor" in session.log()
        session.run()
    assert "frames was late" not in session.log()
