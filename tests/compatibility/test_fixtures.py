"""Files that an earlier version wrote, which every later one must open whole.

They hold a simulated participant. Never make them again: add new ones beside them.
"""

import json
import shutil

import h5py
import numpy as np
import pytest
from conftest import REPOSITORY

from p300kit.bci2000_bridge import FileError, Recording
from p300kit.cli.main import main
from p300kit.modules.language.vocabulary import read_vocabulary
from p300kit.modules.language.word_counts import read_counts
from p300kit.offline import Dataset, Model, evaluate
from p300kit.offline.export import read_epochs
from p300kit.offline.study import read_study

FORMAT_1 = REPOSITORY / "tests" / "fixtures" / "format-1"
RECORDING = FORMAT_1 / "spelling.dat"


def test_the_recording_has_its_flashes_suggestions_and_targets():
    dataset = Dataset.read(RECORDING)
    assert dataset.channels == ("Cz", "Pz")
    assert [one.texts[one.target] for one in dataset.selections] == ["[tea]", "X"]
    assert all((one.labels == one.lit[:, one.target]).all() for one in dataset.selections)


def test_the_model_gives_the_scores_that_it_gave_online(capsys):
    model = Model.read(FORMAT_1 / "model.prm")
    online = np.loadtxt(FORMAT_1 / "scores.csv", delimiter=",", skiprows=1)[:, 2]
    averaged = model.parameters.integer("EpochsToAverage")
    assert evaluate(model, RECORDING).scores == pytest.approx(online * averaged, abs=1e-6)
    lexicon = f"LexiconFile={FORMAT_1 / 'lexicon.tsv'}"
    assert (
        main(["replay", str(FORMAT_1 / "model.prm"), str(RECORDING), "--set", lexicon, "--json"])
        == 0
    )
    facts = json.loads(capsys.readouterr().out)
    assert (facts["same"], facts["text"]) == (True, "TEA X")


def test_the_lexicon_and_the_vocabulary():
    assert read_counts(FORMAT_1 / "lexicon.tsv") == {"tea": 3, "café": 1, "don't": 1}
    assert read_vocabulary(str(FORMAT_1 / "vocabulary.txt")) == {"tea": 2, "zoë": 1}


def test_the_epochs_are_the_recordings_samples():
    epochs, dataset = read_epochs(FORMAT_1 / "epochs.h5"), Dataset.read(RECORDING)
    onset = int(dataset.selections[1].onsets[0])
    first = len(dataset.selections[0].onsets)
    assert epochs["epochs"][first] == pytest.approx(Recording(RECORDING).signal(onset, onset + 32))
    assert (epochs["flashes/label"] == dataset.labels).all()


def test_the_study():
    [row] = read_study(FORMAT_1 / "study.h5").results
    assert (row["person"], row["classifier"]) == ("simulated", "auto")
    assert row["auc"] > 0.9


@pytest.mark.parametrize(
    ("name", "old", "new", "reader"),
    [
        ("model.prm", b"ModelFormat= 1", b"ModelFormat= 99", Model.read),
        ("lexicon.tsv", b"format 1", b"format 99", read_counts),
        ("spelling.dat", b"BCI2000V= 1.1", b"BCI2000V= 99.", Recording),
        ("epochs.h5", None, None, read_epochs),
        ("study.h5", None, None, read_study),
    ],
)
def test_a_newer_format_is_refused_by_name(tmp_path, name, old, new, reader):
    path = tmp_path / name
    shutil.copy(FORMAT_1 / name, path)
    if old:
        path.write_bytes(path.read_bytes().replace(old, new))
    else:
        with h5py.File(path, "r+") as file:
            file.attrs["format_version"] = 99
    with pytest.raises(FileError, match=rf"{name}.*(format|version) '?99"):
        reader(path)
