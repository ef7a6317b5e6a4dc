"""Fixtures shared by all tests, and the guard against files left in the checkout."""

import contextlib
import fnmatch
import io
import os
from pathlib import Path

import pytest

from p300kit.cli.main import main

REPOSITORY = Path(__file__).resolve().parents[1]

# What tools write, and what somebody may well be editing while the tests run.
NOT_FROM_TESTS = (
    *(".git", ".venv", "build", "dist", "*.egg-info"),
    *("__pycache__", ".*_cache", "pytest-cache-files-*", ".hypothesis", ".coverage*"),
    *("*.py", "*.md", "*.swp"),
)


def files_in(folder):
    found = set()
    for parent, folders, files in os.walk(folder):
        for names in (folders, files):
            for pattern in NOT_FROM_TESTS:
                names[:] = set(names).difference(fnmatch.filter(names, pattern))
        found.update(Path(parent, name).relative_to(folder).as_posix() for name in files)
    return found


class CheckoutGuard:
    """Fails a session after which the checkout holds a new file.

    It compares whole sessions, since tests that run side by side cannot be told apart.
    """

    def __init__(self):
        self._before = files_in(REPOSITORY)
        self._left = []

    @pytest.hookimpl(tryfirst=True)  # before pytest writes a report that was asked for
    def pytest_sessionfinish(self, session):
        self._left = sorted(files_in(REPOSITORY) - self._before)
        if self._left and session.exitstatus == pytest.ExitCode.OK:
            session.exitstatus = pytest.ExitCode.TESTS_FAILED

    def pytest_terminal_summary(self, terminalreporter):
        if self._left:
            terminalreporter.section("files left in the checkout", red=True)
            for name in self._left:
                terminalreporter.line(f"FAILED: {name} appeared. A test must write to tmp_path.")


def pytest_configure(config):
    # Workers and commands inherit it. With a worker on each core, more threads only spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if not hasattr(config, "workerinput"):  # under xdist, the controller outlasts every worker
        config.pluginmanager.register(CheckoutGuard())


@pytest.fixture(scope="session")
def data():
    """The folder of real recordings and BCI2000's own outputs."""
    folder = Path(os.environ.get("P300KIT_TEST_DATA", REPOSITORY.parent / "shared" / "data"))
    if not (folder / "eeg").is_dir():
        reason = f"no test data in {folder}: set P300KIT_TEST_DATA"
        if os.environ.get("CI"):
            pytest.fail(reason)
        pytest.skip(reason)
    return folder.resolve()


@pytest.fixture
def undrawn(monkeypatch):
    """Reports without their pictures, which take nearly all the time, for tests of the rest."""
    monkeypatch.setattr("p300kit.offline.report.parts.render", lambda draw, kind: b"")


@pytest.fixture(scope="session")
def demo_files(tmp_path_factory):
    """The folder in which the demo left calibration.dat, model.prm and spelling.dat."""
    folder = tmp_path_factory.mktemp("demo")
    with contextlib.redirect_stdout(io.StringIO()):
        assert main(["demo", "--headless", "--out", str(folder)]) == 0
    return folder
