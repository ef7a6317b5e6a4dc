"""Fixtures shared by all tests."""

import os
from pathlib import Path

import pytest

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
