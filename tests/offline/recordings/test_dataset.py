"""Finding runs, taking them together, and cutting their epochs."""

import shutil

import numpy as np
import pytest
from scipy import signal
from spelling_runs import setting, write_run

from p300kit.bci2000_bridge import FileError, Recording
from p300kit.modules.processing.bandpass import BandPass
from p300kit.modules.processing.chain import FrontEnd
from p300kit.offline import Recipe, ScorePools, calibrate
from p300kit.offline.recordings import windows
from p300kit.offline.recordings.dataset import Dataset
from p300kit.offline.recordings.finding import find_recordings


@pytest.fixture
def folder(tmp_path):
    session = tmp_path / "Zoë [pilot]" / "S 1"
    session.mkdir(parents=True)
    for name in ("R10.dat", "R2.DAT", "r1.dat", "._r1.dat", "R1.applog"):
        (session / name).touch()
    return session


def test_folders_and_wildcards_give_each_run_once_in_order(folder):
    expected = [folder / name for name in ("r1.dat", "R2.DAT", "R10.dat")]
    for given in (folder, folder.parent, folder / "*", folder.parent / "S*", folder / "**/*"):
        assert find_recordings(given) == expected
    assert find_recordings([expected[2], folder]) == [expected[2], *expected[:2]]


def test_brackets_are_a_pattern_where_they_are_not_a_name(tmp_path):
    for number in (1, 2, 3):
        (tmp_path / f"R{number}.dat").touch()
    assert [path.stem for path in find_recordings(tmp_path / "R[13].dat")] == ["R1", "R3"]


def test_finding_nothing_is_an_error(tmp_path):
    for given, cause in ((tmp_path, "holds no"), (tmp_path / "*.dat", "matches no"), ([], "No ")):
        with pytest.raises(FileError, match=cause):
            find_recordings(given)


def test_runs_without_labels_or_selections_are_left_out_with_a_warning(tmp_path, caplog):
    write_run(tmp_path / "1.dat", "AB", labels="none")
    write_run(tmp_path / "2.dat", "CDE")
    write_run(tmp_path / "3.dat", "F", stop=3)
    assert len(Dataset.read(tmp_path, labelled=True).selections) == 3
    assert "1.dat: has no labels" in caplog.text
    assert "3.dat: holds no complete selection" in caplog.text
    assert np.bincount(Dataset.read(tmp_path).owners).tolist() == [60] * 5


@pytest.mark.parametrize(
    ("first", "second", "columns"),
    [
        ("Cz Pz PO7", "po7 Oz CZ Pz", [2, 3, 0]),
        ("1 2 3", "Oz Cz Pz", [0, 1, 2]),
        ("EEG EEG Pz", "eeg eeg pz", [0, 1, 2]),
        ("Cz Pz PO7", "Cz Pz Oz", "has no channel PO7"),
        ("1 2 3", "1 2", "has 2 channels, and .* has 3"),
        ("EEG EEG Pz", "Pz EEG EEG", "several are called EEG"),
    ],
)
def test_channels_are_matched_by_name_where_that_is_safe(tmp_path, first, second, columns):
    write_run(tmp_path / "1.dat", "A", names=first.split())
    write_run(tmp_path / "2.dat", "A", names=second.split())
    dataset = Dataset.read(tmp_path)
    if isinstance(columns, str):
        with pytest.raises(FileError, match=f"2.dat: .*{columns}"):
            dataset.columns(dataset.runs[1], [0, 1, 2])
    else:
        assert dataset.columns(dataset.runs[1], [0, 1, 2]) == columns


@pytest.mark.parametrize("batch", [100, 777, 2**20])
def test_epochs_are_slices_of_the_filtered_run_whatever_the_batch(tmp_path, monkeypatch, batch):
    monkeypatch.setattr(windows, "_BATCH_VALUES", batch)
    recording = Recording(write_run(tmp_path / "r.dat", "A"))
    mixed = recording.signal()[4] - 0.5 * recording.signal()[1]
    b, a = signal.butter(2, 10, fs=128)
    filtered = signal.lfilter(b, a, mixed, zi=signal.lfilter_zi(b, a) * mixed[0])[0]
    padded = np.pad(filtered, 60, constant_values=np.nan)
    onsets = np.r_[0, 9, 10, 11, np.arange(50, recording.samples, 37), recording.samples - 1]
    front_end = FrontEnd(np.array([[1, -0.5]]), BandPass(0, 10, 2), 128)
    epochs = np.concatenate(list(windows.windows(recording, [4, 1], front_end, onsets, 10, 40)))
    np.testing.assert_allclose(epochs[:, :, 0], [padded[n + 50 : n + 100] for n in onsets])


def test_a_copy_of_a_run_does_not_inflate_the_validation(tmp_path, caplog):
    alone = calibrate(write_run(tmp_path / "1.dat", amplitude=0))
    shutil.copy(tmp_path / "1.dat", tmp_path / "2.dat")
    assert calibrate(tmp_path).as_dict() == alone.as_dict()
    assert f"2.dat: is the same recording as {tmp_path / '1.dat'}" in caplog.text


def test_runs_that_only_end_alike_are_no_copies(tmp_path):
    write_run(tmp_path / "1.dat", "AB")
    write_run(tmp_path / "2.dat", "AB", change=setting(0, 1.0, 0))
    assert len(Dataset.read(tmp_path).runs) == 2


def test_flashes_without_labels_are_never_taken_for_non_targets(tmp_path):
    model = calibrate(write_run(tmp_path / "1.dat")).model
    write_run(tmp_path / "2.dat", "AB", labels="none")
    for use in (calibrate, lambda dataset: ScorePools.of(model, dataset)):
        with pytest.raises(FileError, match=r"2\.dat: has selections without a target"):
            use(Dataset.read(tmp_path))


def test_a_recipe_takes_a_lone_channel_or_any_list(tmp_path):
    path = write_run(tmp_path / "1.dat", names=[f"E{n}" for n in range(1, 13)])
    assert calibrate(path, Recipe.of(channels="12")).model.parameters.texts("ModelChannels") == [
        "E12"
    ]
    listed = Recipe.of(channels=[1, "E2"], window=[0, 0.6])
    assert listed in {Recipe.of(channels=("1", "E2"), window=(0, 0.6))}
    with pytest.raises(FileError, match="reference: there is no channel 'Cz'"):
        calibrate(path, Recipe.of(reference="Cz"))
