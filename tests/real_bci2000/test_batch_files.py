"""The batch files of ``p300kit install``, started as a lab starts them, on BCI2000's own ports."""

import contextlib
import re
import sys
from pathlib import Path

import pytest
from real_bci2000.lab import Operator
from real_bci2000.session import PRESETS, Unavailable, environment, wait_until
from spelling_runs import command

from p300kit.bci2000_bridge import Recording
from p300kit.bci2000_bridge.hosts.batch_file import word
from p300kit.cli.main import main

pytestmark = [
    pytest.mark.skipif(sys.platform == "win32", reason="ends a POSIX process group"),
    pytest.mark.xdist_group("ports"),
]


@pytest.mark.parametrize("source", ["SignalGenerator", "simulated"])
def test_a_batch_file_starts_a_system_that_records(lab, route, source):
    assert main(["install", str(lab), "--source", source]) == 0
    try:
        variables = environment(None if (route, source) == ("native", "SignalGenerator") else lab)
    except Unavailable as reason:
        pytest.skip(str(reason))
    name = f"p300kit_{source}{'_BCPy2000' * (route == 'bcpy2000')}.bat"
    with contextlib.ExitStack() as stack:
        execute = Operator(stack, lab, name, variables)
        for preset in ("checkerboard-8x9", "mode-calibration"):
            assert not execute(f"Load parameterfile ../parms/p300kit/{preset}.prm")
        if source == "SignalGenerator":
            execute("Set parameter SampleBlockSize 8")
        execute("Set parameter PreSequenceDuration 2")
        execute("Set parameter DataDirectory ../data")
        execute("Set config")
        execute.wait_for("Resting")
        execute("Start")
        wait_until(lambda: execute("Get state StimulusCode") not in ("", "0"))
        execute("Stop")
        execute.wait_for("Suspended")
        execute.quit()
    [path] = lab.glob("data/*/*.dat")
    assert Recording(path).parameters.text("Paradigm") == "checkerboard"
    assert Recording(path).state("StimulusBegin").any()


def start_up_log(lab, prelude):
    """The Operator's log of a start in which our Python first runs ``prelude``. $4 is the role."""
    command("install", lab, "--source", "p300kit-source")
    python = Path(sys.executable)
    python.write_text(python.read_text().replace("exec ", f"{prelude}\nexec "))
    batch = lab / "batch" / "p300kit_p300kit-source.bat"
    text = batch.read_text().replace("Wait for Connected 60", "Wait for Connected 5")
    batch.write_text(text.replace("127.0.0.1", "127.0.0.1 --SystemLogFile=../logs/system.log", 1))
    with contextlib.ExitStack() as stack:
        Operator(stack, lab, batch.name, environment())
        return (lab / "logs" / "system.log").read_text()


def test_a_module_starts_only_when_the_one_before_has_published(lab):
    log = start_up_log(lab, "[ $4 = processing ] && sleep 4; [ $4 = speller ] && sleep 2")
    order = re.findall(r"(\w+): Waiting for configuration", log)
    assert order == ["SignalProcessing", "Application", "SignalSource"]
    assert "Warning" not in log


def test_a_module_that_never_connects_is_named(lab):
    log = start_up_log(lab, "[ $4 = processing ] && sleep 1 && exit 1")
    assert re.findall(r"Warning: The (\w+) module has not connected", log) == ["SignalProcessing"]
    assert "Application: Waiting for configuration" in log


def test_under_playback_a_loaded_file_reaches_the_module(lab, data):
    """Even if that is slower to start than the 2 s for which FilePlayback waits."""
    try:
        variables = environment(lab)
    except Unavailable as reason:
        pytest.skip(str(reason))
    command("install", lab, "--source", "FilePlayback")
    batch = lab / "batch" / "p300kit_FilePlayback_BCPy2000.bat"
    played = f"FilePlayback --PlaybackFileName={word(str(data / 'eeg/tutorial/eeg3_2.dat'))}"
    text = batch.read_text().replace("executable FilePlayback", f"executable {played}")
    slow = "Start executable PythonSignalProcessing"
    batch.write_text(text.replace(slow, f"Sleep 3; {slow}"))
    with contextlib.ExitStack() as stack:
        execute = Operator(stack, lab, batch.name, variables)
        assert not execute(f"Load parameterfile {word(str(data / 'reference/eeg3_1_car.prm'))}")
        copies = execute("List parameters SpatialFilterType").splitlines()
        assert [line.split()[3] for line in copies] == ["3"]


def test_doctor_tries_what_the_batch_files_start(lab, monkeypatch):
    command("install", lab, "--source", "SignalGenerator")
    (lab / "batch" / "FindPortablePython.bat").touch()
    native, bridged = sorted(lab.glob("batch/p300kit_*.bat"))
    said = command("doctor", native, PRESETS / "fast-6x6.prm")
    assert (said.status, "my pythön/python starts as" in said.out) == (0, True), said.out
    monkeypatch.setenv("PYTHONHOME", str(lab))
    said = command("doctor", bridged)
    assert (said.status, "which holds no Python" in said.out) == (1, True), said.out
