"""Fixtures for the tests that need real BCI2000. session.py says how to point them at it."""

import contextlib
import inspect
import itertools
import shutil
import socket
import sys
from pathlib import Path

import pytest
from real_bci2000.session import PRESETS, Session, Unavailable, program, selections

from p300kit.cli.main import main


@pytest.fixture(autouse=True, scope="session")
def _needs_bci2000():
    try:
        program("Operator")
    except Unavailable as reason:
        pytest.skip(str(reason))


@pytest.fixture
def bci2000(tmp_path):
    """``with bci2000(source, processing, application) as session``, in a new folder each time."""
    numbers = itertools.count(1)

    @contextlib.contextmanager
    def session(*modules):
        try:
            with Session(tmp_path / f"session{next(numbers)}", *modules) as started:
                yield started
        except Unavailable as reason:
            pytest.skip(str(reason))

    return session


@pytest.hookimpl(wrapper=True)
def pytest_pyfunc_call(pyfuncitem):
    """Try once more if the stock source's clock died: unpaced, its select() may get EINVAL."""
    given = pyfuncitem.funcargs
    try:
        return (yield)
    except Exception:
        logs = given["tmp_path"].glob("session*/SignalSource.log") if "tmp_path" in given else ()
        if not any(b"Canceling thread of type Tiny::Clock" in log.read_bytes() for log in logs):
            raise
    print("BCI2000's own clock thread died, so the test runs again.")
    pyfuncitem.obj(**{name: given[name] for name in inspect.signature(pyfuncitem.obj).parameters})
    return True


@pytest.fixture(params=["native", "bcpy2000"])
def route(request):
    """Each way of running one of our modules."""
    return request.param


@pytest.fixture
def calibrate(tmp_path):
    """``calibrate(dat, *options)`` runs the command, and returns the path of the model."""

    def run(recording, *options):
        model = tmp_path / "model.prm"
        assert main(["calibrate", str(recording), "-o", str(model), *options]) == 0
        return model

    return run


@pytest.fixture
def calibrate_and_spell(bci2000, calibrate):
    """Record a calibration with a preset, fit a model, and copy ``text`` with it.

    The source is the simulated participant. Returns the text selected and the calibration's
    recording. ``settings`` hold in both runs.
    """

    def run(preset, text, processing="native", application="native", options=(), **settings):
        preset = PRESETS / f"{preset}.prm"
        common = {"SimulatedAmplitude": 10, "FlashSeed": 1, "PreSequenceDuration": 8, **settings}
        with bci2000("simulated", processing, application) as session:
            session.configure(
                preset,
                PRESETS / "mode-calibration.prm",
                **{"TextToSpell": (text * 5)[:5], "SimulatedSeed": 1, **common},
            )
            calibration = session.run()
            model = calibrate(calibration.path, *options)
            # The preset's number of sequences: five letters are too few to choose it from.
            names = ("NumberOfSequences", "EpochsToAverage")
            spelling = {name: calibration.parameters.text(name) for name in names}
            spelling.update(common, DisplayResults=1, TextToSpell=text, SimulatedSeed=2)
            session.configure(model, **spelling)
            return selections(session.run()), calibration

    return run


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
