"""The batch files of ``p300kit install``, started as a lab starts them, on BCI2000's own ports."""

import contextlib
import os
import shutil
import signal
import socket
import subprocess
import sys
from pathlib import Path

import pytest
from real_bci2000.session import (
    PATIENCE,
    Telnet,
    Unavailable,
    environment,
    free_ports,
    program,
    wait_until,
)

from p300kit.bci2000_bridge import Recording
from p300kit.cli.main import main

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="ends a POSIX process group")


@pytest.fixture
def lab(tmp_path, monkeypatch, bci2000):
    """A copy of BCI2000's programs, and a Python, both in awkward places."""
    for port in (4000, 4001, 4002):
        with socket.socket() as probe:
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            try:
                probe.bind(("127.0.0.1", port))
            except OSError:
                pytest.skip(f"port {port} is in use: is BCI2000 running?")
    shutil.copytree(Path(program("Operator")).parent, tmp_path / "our lab" / "prog")
    python = tmp_path / "my pythön" / "python"
    python.parent.mkdir()
    python.write_text(f'#!/bin/sh\nexec "{sys.executable}" "$@"\n')
    python.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(python))
    yield tmp_path / "our lab"
    # Killed programs leave their single-instance locks behind, which such a session clears.
    with bci2000("SignalGenerator", "DummySignalProcessing", "DummyApplication"):
        pass


@pytest.mark.parametrize("source", ["SignalGenerator", "simulated"])
def test_a_batch_file_starts_a_system_that_records(lab, route, source):
    assert main(["install", str(lab), "--source", source]) == 0
    try:
        variables = environment(None if (route, source) == ("native", "SignalGenerator") else lab)
    except Unavailable as reason:
        pytest.skip(str(reason))
    port = free_ports()[0]
    variables["BCI2000TelnetAddress"] = f"127.0.0.1:{port}"
    name = f"p300kit_{source}{'_BCPy2000' * (route == 'bcpy2000')}.bat"
    with contextlib.ExitStack() as stack:
        log = stack.enter_context(open(lab / "shell.log", "w"))
        shell = subprocess.Popen(
            [lab / "batch" / name],
            cwd=lab / "batch",
            env=variables,
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            start_new_session=True,
        )
        stack.enter_context(shell)
        stack.callback(_end_group, shell.pid)
        shell.wait(PATIENCE)
        execute = Telnet(port)
        stack.enter_context(execute.socket)

        def wait_for(state):
            wait_until(lambda: execute("Get system state") == state, (lab / "shell.log").read_text)

        for preset in ("checkerboard-8x9", "mode-calibration"):
            assert not execute(f"Load parameterfile ../parms/p300kit/{preset}.prm")
        if source == "SignalGenerator":
            execute("Set parameter SampleBlockSize 8")
        execute("Set parameter PreSequenceDuration 2")
        execute("Set parameter DataDirectory ../data")
        execute("Set config")
        wait_for("Resting")
        execute("Start")
        wait_until(lambda: execute("Get state StimulusCode") not in ("", "0"))
        execute("Stop")
        wait_for("Suspended")
        execute.socket.sendall(b"Quit\r\n")
    [path] = lab.glob("data/*/*.dat")
    assert Recording(path).parameters.text("Paradigm") == "checkerboard"
    assert Recording(path).state("StimulusBegin").any()


def _end_group(leader):
    with contextlib.suppress(ProcessLookupError):
        os.killpg(leader, signal.SIGKILL)
