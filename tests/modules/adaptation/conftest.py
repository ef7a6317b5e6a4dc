import pytest
from changed_set_up import Lab

from p300kit.offline import calibrate


@pytest.fixture(scope="session")
def calibration_run(tmp_path_factory):
    path = tmp_path_factory.mktemp("adaptation") / "calibration.dat"
    Lab("row-column-6x6", NumberOfSequences=6, EpochsToAverage=6).run("QUICKBROWNFOX", path)
    return path


@pytest.fixture(scope="session")
def model(calibration_run):
    fitted = calibrate(calibration_run).model
    fitted.parameters.set("ModelSetUp", [])  # the tests choose their own number of sequences
    return fitted
