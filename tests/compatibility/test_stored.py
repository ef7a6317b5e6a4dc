"""What the release stored opens whole, and gives what it gave then."""

import json
import shutil
from dataclasses import asdict

import pytest
from compatibility import stored
from compatibility.surface import facts, frozen

from p300kit.bci2000_bridge import EmbeddedHost, Recording, read_prm
from p300kit.modules import P300Processing, SimulatedParticipant, Speller
from p300kit.offline import Dataset, Model
from p300kit.offline.export import read_epochs
from p300kit.offline.study import read_study

SCORES, RUNS, TABLES = frozen("scores"), frozen("decisions"), frozen("tables")


def assert_holds(new, old, path=""):
    """``new`` has all of ``old``, and may have further keys."""
    if isinstance(old, dict):
        for key, value in old.items():
            assert key in new, path
            assert_holds(new[key], value, f"{path}/{key}")
    elif isinstance(old, list):
        assert len(new) == len(old), path
        for index, pair in enumerate(zip(new, old)):
            assert_holds(*pair, f"{path}/{index}")
    else:
        assert new == (pytest.approx(old, rel=1e-4) if isinstance(old, float) else old), path


@pytest.mark.parametrize("name", SCORES)
def test_a_model_gives_its_scores_and_is_written_back_whole(name, released, tmp_path):
    path, dataset = released / f"{name}.prm", Dataset.read(released / "row-column.dat")
    model = Model.read(path)
    assert model.score(dataset).values == pytest.approx(SCORES[name], abs=1e-6)
    model.write(tmp_path / "again.prm")
    again = read_prm(tmp_path / "again.prm")
    assert [key for key, one in read_prm(path).items() if again[key].values != one.values] == []


@pytest.mark.parametrize("name", RUNS)
def test_a_recording_replays_to_its_decisions_and_text(name, released):
    printed = facts("replay", released / f"{RUNS[name]['model']}.prm", released / f"{name}.dat")
    assert printed["same"]
    assert_holds(printed, RUNS[name]["replay"])


def test_a_lexicon_keeps_every_word(released, tmp_path):
    printed = facts("lexicon", "--counts", released / "lexicon.tsv", "-o", tmp_path / "again.tsv")
    assert (printed["words"], printed["counted"]) == (6, 7)  # tea, tea and a café. Don't go


@pytest.mark.parametrize(
    ("parameter", "name", "expected"),
    [
        ("LexiconFile", "lexicon.tsv", {"tea", "a", "and", "go"}),
        ("PersonalVocabulary", "vocabulary.txt", {"tea", "zed"}),
    ],
)
def test_the_speller_suggests_stored_words(parameter, name, expected, released, tmp_path):
    words = {"LexiconLanguage": "none", parameter: shutil.copy(released / name, tmp_path)}
    model, path = released / "plain.prm", tmp_path / "run.dat"
    with EmbeddedHost(SimulatedParticipant(), P300Processing(), Speller(outputs=[])) as host:
        host.load(Recording(released / "free.dat").parameters)
        host.configure({**words, "TextWindowFilePath": tmp_path})
        host.run(path, max_blocks=200)
    printed = facts("replay", model, path)
    assert expected <= set(printed["decisions"][0]["suggestions"])


def test_exported_epochs(released):
    assert_holds(stored.outline(read_epochs(released / "epochs.h5")), TABLES["epochs"])


def test_a_study(released):
    tables = json.loads(json.dumps(asdict(read_study(released / "study.h5"))))
    assert_holds(tables, TABLES["study"])


def test_the_tutorials_runs_give_the_same_model_and_text(data, tmp_path):
    assert_holds(stored.tutorial_figures(data / "eeg" / "tutorial", tmp_path), frozen("tutorial"))
