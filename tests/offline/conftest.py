import pytest
from spelling_runs import write_run

from p300kit.offline import calibrate


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    """A run with nothing unusual about it."""
    return write_run(tmp_path_factory.mktemp("plain") / "train.dat")


@pytest.fixture(scope="module")
def model(plain):
    """Fitted to that run."""
    return calibrate(plain).model
