"""Recordings through the online modules again."""

import numpy as np
import pytest
from spelling_runs import simulate_run, write_run

from p300kit.bci2000_bridge import FileError
from p300kit.offline import Model, calibrate
from p300kit.offline.evaluation.replay import Replay

SHORT = {"NumberOfSequences": 3, "EpochsToAverage": 3}


@pytest.mark.parametrize("name", ["default", "car"])
@pytest.mark.parametrize("kind", ["avg15", "single"])
def test_scores_are_those_of_bci2000s_filters(data, name, kind):
    settings = {"EpochsToAverage": 1, "NumberOfSequences": 1} if kind == "single" else {}
    model = Model.read(data / f"reference/eeg3_1_{name}.prm")
    ours = list(Replay(model, data / "eeg/tutorial/eeg3_2.dat", settings).reports())
    theirs = np.loadtxt(data / f"reference/scores_eeg3_2_{name}_{kind}.csv", str, delimiter=",")
    np.testing.assert_allclose(ours, theirs[1:].astype(float), rtol=0, atol=1e-4)


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    path = tmp_path_factory.mktemp("replay") / "r.dat"
    simulate_run(path, TextToSpell="QUICKBROWN", SimulatedAmplitude=12, **SHORT)
    return calibrate(path).model


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"Paradigm": "region"},
        {"Decoder": "bayes", "StopConfidence": 0.9, "MaxSequences": 4},
    ],
)
def test_our_spellers_decisions_come_out_the_same(model, tmp_path, settings):
    path = tmp_path / "r.dat"
    summary = simulate_run(path, model=model, seed=2, TextToSpell="HELLO", **SHORT, **settings)
    decisions = Replay(model, path).decisions()
    assert [one.replayed for one in decisions] == [one.recorded for one in decisions]
    assert decisions[-1].text == summary.text != ""


def test_other_settings_decide_otherwise_but_another_layout_is_refused(model, tmp_path):
    path = tmp_path / "r.dat"
    simulate_run(path, model=model, TextToSpell="HI", SimulatedAmplitude=20, **SHORT)
    (only,) = Replay(model, path, {"MinimumEvidence": 1000}).decisions()
    assert (only.recorded, only.replayed, only.text) == (7, None, "")
    with pytest.raises(FileError, match="layout is not the one that was on the screen"):
        Replay(model, path, {"NumMatrixRows": 4, "NumMatrixColumns": 9}).decisions()


def test_other_applications_runs_have_no_decisions(model, tmp_path):
    assert Replay(model, write_run(tmp_path / "r.dat", "A", rate=256)).decisions() is None
