"""Runs of the simulated participant: a P300 near Pz at 330 ms, and an N200 at PO7 and PO8."""

import pytest
from spelling_runs import simulate_run

from p300kit.offline import Dataset


def _two_runs(folder, amplitude):
    for seed, text in ((1, "QUICK"), (2, "BROWN")):
        simulate_run(
            folder / f"{seed}.dat", seed=seed, TextToSpell=text, SimulatedAmplitude=amplitude
        )
    return Dataset.read(folder, labelled=True)


@pytest.fixture(scope="session")
def planted(tmp_path_factory):
    return _two_runs(tmp_path_factory.mktemp("planted"), 14)


@pytest.fixture(scope="session")
def noise(tmp_path_factory):
    return _two_runs(tmp_path_factory.mktemp("noise"), 0)
