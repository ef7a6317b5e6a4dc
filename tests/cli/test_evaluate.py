"""``p300kit evaluate``."""

import pytest
from spelling_runs import command, write_run


def test_takes_p300classifiers_own_file(data):
    files = data / "reference/eeg3_1_default.prm", data / "eeg/tutorial/eeg3_2.dat"
    facts = command("evaluate", *files, "--json").json
    assert (facts["target"], round(facts["auc"], 3)) == ("6MK?", 0.931)
    rows = [(row["sequences"], row["text"], row["accuracy"]) for row in facts["by_sequences"]]
    assert rows[:3] == [(1, "8NKR", 0.25), (2, "8MK?", 0.75), (3, "6MK?", 1)]
    # Twelve flashes of 250 ms and 8.5 s of pauses.
    lines = [line.split() for line in command("evaluate", *files).out.splitlines()]
    assert ["1", "25%", "5.2", "0.0", "8NKR"] in lines


@pytest.fixture
def model(tmp_path):
    """By hand: the last channel at the response's peak."""
    (tmp_path / "m.prm").write_text("% matrix Classifier= 1 4 8 320ms 1 1")
    return tmp_path / "m.prm"


def test_spells_a_run_without_labels(model, tmp_path):
    run = write_run(tmp_path / "r.dat", "HELLO", amplitude=60.0, labels="none")
    facts = command("evaluate", model, run, "--json").json
    last = facts["by_sequences"][-1]
    assert (facts["auc"], facts["target"], last["accuracy"]) == (None, None, None)
    assert last["text"] == "HELLO"
    assert "for lack of labels" in command("evaluate", model, run).out


def test_bad_input_gets_one_message(model, tmp_path):
    run = write_run(tmp_path / "r.dat", "A", names=["Cz", "Pz"])
    (tmp_path / "layout.prm").write_text("% int NumberOfSequences= 5")
    command("evaluate", model, run).refused(model, run, "no channel '8'")
    command("evaluate", tmp_path / "layout.prm", run).refused("not a model", "p300kit calibrate")
    command("evaluate", run, model).refused(run, "is not a model")
    command("evaluate", model, model, "--json").refused(model, "BCI2000")
