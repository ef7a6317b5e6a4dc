"""The files that the release wrote."""

import pytest
from compatibility.stored import unpack


@pytest.fixture(scope="session")
def released(tmp_path_factory):
    return unpack(tmp_path_factory.mktemp("released"))
