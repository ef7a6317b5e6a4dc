"""``p300kit replay``."""

import numpy as np
import pytest
from spelling_runs import command, simulate_run, write_run

from p300kit.bci2000_bridge import Recording
from p300kit.offline import Model


@pytest.fixture
def model(tmp_path):
    """By hand: the last channel's 42nd sample, doubled."""
    (tmp_path / "m.prm").write_text("% matrix Classifier= 1 4 8 42 1 2")
    return tmp_path / "m.prm"


def test_writes_each_score_with_its_block(model, tmp_path):
    run, path = write_run(tmp_path / "r.dat", "A", sequences=1), tmp_path / "out.csv"
    outcome = command(
        "replay", model, run, "--set", "epochlength=750ms", "--scores", path, "--json"
    )
    assert outcome.json == {"scores": 12, "decisions": None, "same": None, "text": None}
    assert path.read_text().startswith("block,StimulusCodeRes,score,StimulusTypeRes\n")
    recording, onsets = Recording(run), 128 + 16 * np.arange(12)
    codes = recording.state("StimulusCode")[onsets]
    expected = (onsets + 95) // 8, codes, 2 * recording.signal()[7, onsets + 41], codes % 6 == 1
    np.testing.assert_allclose(np.loadtxt(path, delimiter=",", skiprows=1).T, expected)


def test_says_whether_the_decisions_are_as_recorded(model, tmp_path):
    run, short = tmp_path / "r.dat", {"NumberOfSequences": 1, "EpochsToAverage": 1}
    text = simulate_run(run, model=Model.read(model), TextToSpell="HI", **short).text
    facts = command("replay", model, run, "--json").json
    assert (facts["same"], facts["text"], len(facts["decisions"])) == (True, text, 2)
    assert "Every decision is as recorded." in command("replay", model, run).out
    opposite = command("replay", model, run, "--set", "Classifier=1 4 8 42 1 -2")
    assert "The last decision differs." in opposite.out


def test_bad_input_gets_one_message(model, tmp_path):
    run = write_run(tmp_path / "r.dat", "A")
    command("replay", model, run, "--set", "EpochLenght=1s").refused("did you mean EpochLength")
    command("replay", model, run, "--set", "EpochLength=100ms").refused(model, run, "lies outside")
    command("replay", model, run, "--scores", model).refused("is one of the inputs")
    status, _, err = command("replay", model, run, "--set", "EpochLength")
    assert status == 2
    assert "is not NAME=VALUE" in err
