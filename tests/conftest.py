"""Fixtures shared by all tests."""

import contextlib
import io
import os
from pathlib import Path

import pytest

from p300kit.cli.main import main

REPOSITORY = Path(__file__).resolve().parents[1]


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


@pytest.fixture(scope="session")
def demo_files(tmp_path_factory):
    """The folder in which the demo left calibration.dat, model.prm and spelling.dat."""
    folder = tmp_path_factory.mktemp("demo")
    with contextlib.redirect_stdout(io.StringIO()):
        assert main(["demo", "--headless", "--out", str(folder)]) == 0
    return folder
