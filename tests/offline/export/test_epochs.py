"""The epochs file: its values, its documented layout, and what anonymising leaves."""

import re
import subprocess
import sys
import tracemalloc
from pathlib import Path

import h5py
import numpy as np
import pytest
from scipy import signal as filters
from spelling_runs import NAMES, simulate_run, without_progress, write_run

from p300kit.bci2000_bridge import Parameters, Recording
from p300kit.bci2000_bridge.errors import FileError, P300KitError
from p300kit.offline.export import export_epochs, read_epochs

PAGE = (Path(__file__).parents[3] / "docs" / "export.md").read_text(encoding="utf-8")


def exported(tmp_path, runs, **options):
    export_epochs(runs, tmp_path / "epochs.h5", **options)
    return read_epochs(tmp_path / "epochs.h5")


def cut(signal, onsets, start, stop):
    return np.array([signal[:, onset + start : onset + stop] for onset in onsets])


@pytest.fixture
def run(tmp_path):
    return write_run(tmp_path / "a.dat", "HI", sequences=2)


def test_epochs_and_flashes_are_those_of_the_recording(tmp_path, run):
    held, recording = exported(tmp_path, run), Recording(run)
    onsets = np.flatnonzero(np.diff(recording.state("StimulusBegin").astype(int)) > 0) + 1
    codes = recording.state("StimulusCode")[onsets]
    assert held["flashes/onset"].tolist() == onsets.tolist()
    assert np.array_equal(held["epochs"], cut(recording.signal(), onsets, -26, 102))
    assert np.array_equal(held["times"], np.arange(-26, 102) / 128)
    assert np.array_equal(held["flashes/code"], codes)
    assert np.array_equal(held["flashes/label"], recording.state("StimulusType")[onsets])
    assert np.flatnonzero(held["flashes/cells"][codes == 2][0]).tolist() == [6, 7, 8, 9, 10, 11]
    assert held["flashes/sequence"].tolist() == ([1] * 12 + [2] * 12) * 2
    assert held["selections/target"].tolist() == [8, 9]
    assert held["selections/texts"][[0, 1], [7, 8]].tolist() == ["H", "I"]
    assert (tuple(held["channels"]), held["sampling_rate"]) == (NAMES, 128)
    assert dict(Parameters(held["parameters/line"])) == dict(recording.parameters)
    assert dict(zip(held["parameters/name"], held["parameters/value"]))["SamplingRate"] == "128Hz"


def test_window_channels_and_band(tmp_path, run):
    held = exported(tmp_path, run, window=(0.25, 0.5), channels=["oz", "1"], band=(0, 10))
    smooth = filters.lfilter(*filters.butter(2, 10, fs=128), Recording(run).signal()[[6, 0]])
    assert held["channels"].tolist() == ["Oz", "Fz"]
    assert (held["times"][0], held["band"].tolist()) == (0.25, [0, 10])
    np.testing.assert_allclose(
        held["epochs"], cut(smooth, held["flashes/onset"], 32, 64), atol=1e-4
    )


def test_runs_are_joined_with_channels_matched_by_name(tmp_path, run):
    options = {"names": NAMES[::-1], "amplitude": np.linspace(0, 18, 8), "labels": "none"}
    other = write_run(tmp_path / "b.dat", "HI", sequences=2, change=np.flipud, **options)
    held = exported(tmp_path, [run, other])
    np.testing.assert_allclose(held["epochs"][:48], held["epochs"][48:], atol=1e-4)
    assert held["flashes/run"].tolist() == [1] * 48 + [2] * 48
    assert held["flashes/selection"].tolist() == np.repeat([1, 2, 3, 4], 24).tolist()
    assert set(held["flashes/label"][48:]) == {-1}
    assert held["selections/target"].tolist() == [8, 9, 0, 0]
    assert held["runs/file"].tolist() == [str(run), str(other)]


@pytest.mark.parametrize("order", [1, -1])
def test_matrices_of_two_sizes_share_a_file(tmp_path, order):
    runs = [tmp_path / "small.dat", tmp_path / "large.dat"]
    for path, preset in zip(runs, ["row-column-6x6", "checkerboard-8x9"]):
        clock = {"SamplingRate": "256Hz", "SampleBlockSize": 8}
        simulate_run(path, preset, TextToSpell="A", NumberOfSequences=1, EpochsToAverage=1, **clock)
    held = exported(tmp_path, runs[::order])
    widths = [
        np.flatnonzero(held["flashes/cells"][held["flashes/run"] == run].any(axis=0))[-1] + 1
        for run in (1, 2)
    ]
    assert widths == [36, 72][::order]
    assert not any(held["selections/texts"][::order][0, 36:])
    targets = held["selections/target"][held["flashes/selection"] - 1] - 1
    assert np.array_equal(
        held["flashes/cells"][range(len(targets)), targets], held["flashes/label"]
    )


def test_samples_beyond_the_recording_are_nan_and_flagged(tmp_path, run):
    held = exported(tmp_path, run, window=(-1.25, 0.1))
    assert np.isnan(held["epochs"][:3, 0]).sum(axis=1).tolist() == [32, 16, 0]
    assert held["flashes/finite"].tolist() == [0, 0] + [1] * 46


@pytest.mark.parametrize("anonymise", [False, True])
def test_the_layout_is_as_documented_and_has_only_plain_types(tmp_path, run, anonymise):
    held = exported(tmp_path, run, anonymise=anonymise)
    documented = re.findall(r"^\| `(\S+)` \| (string|\w+\d) \| ([\w, ]+) \|", PAGE, re.MULTILINE)
    sizes = {}
    with h5py.File(tmp_path / "epochs.h5") as file:
        assert {name for name, *_ in documented} == set(held) - set(file.attrs)
        for name, kind, shape in documented:
            dataset = file[name]
            assert ("string" if h5py.check_string_dtype(dataset.dtype) else dataset.dtype) == kind
            assert dataset.ndim == len(shape.split(", "))
            for dimension, size in zip(shape.split(", "), dataset.shape):
                assert sizes.setdefault(dimension, size) == size
            assert dataset.id.get_create_plist().get_nfilters() == 0
        for name in file.attrs:
            assert f"`{name}`" in PAGE
            plain = h5py.h5t.INTEGER, h5py.h5t.FLOAT, h5py.h5t.STRING
            assert file.attrs.get_id(name).get_type().get_class() in plain


def test_the_documented_lines_make_mne_epochs(tmp_path, monkeypatch):
    runs = [write_run(tmp_path / f"{n}.dat", labels=n) for n in ("true", "none")]
    held = exported(tmp_path, runs, window=(-1.25, 0.8))
    targets = held["epochs"][(held["flashes/label"] == 1) & (held["flashes/finite"] == 1), -1]
    average = targets.mean(axis=0)
    assert held["times"][average.argmax()] == pytest.approx(0.32, abs=0.04)
    assert average.max() == pytest.approx(18, abs=5)
    try:
        import mne  # noqa: F401
    except ImportError:
        return
    monkeypatch.chdir(tmp_path)
    names = {}
    exec(re.search(r"```python\n(.*?)```", PAGE, re.DOTALL)[1], names)
    evoked = names["epochs"]["target"].average()
    assert (len(names["epochs"]), len(names["epochs"]["unlabelled"])) == (716, 358)
    np.testing.assert_allclose(evoked.times, held["times"])
    np.testing.assert_allclose(evoked.get_data("PO8", units="uV")[0], average, atol=1e-4)


def test_anonymising_leaves_no_name_path_or_date_in_the_bytes(tmp_path):
    secrets = {
        "Zelda": "Storage string SubjectName= Zelda",
        "clinic": "Storage string DataDirectory= D:/clinic",
        "2031-07-09": "Storage string StorageTime= 2031-07-09T10:11:12",
        "Mortimer": "Application string TextToSpell= Mortimer",
        "19570304": "Lab int Born= 19570304",
        "20310709": "Application int MaxSequences= 20310709",
        "Quentin": "Application string Paradigm= Quentin",
        "Ulrike": "Application float StimulusDuration= 62.5ms Ulrike % % // for Ulrike",
        "Ingrid": "Ingrid intlist NumMatrixRows= { Ingrid } 6",
        "Oswald": "Application matrix TargetDefinitions= 36 3 " + "Oswald Oswald 1 " * 36,
    }
    names = ("Cz", "Yolanda", "EOG1")
    run = write_run(tmp_path / "Xavier.dat", "HI", names=names, lines=secrets.values())
    words = [*secrets, "Yolanda", "Xavier", tmp_path.name]

    def found():
        return [word for word in words if word.encode() in (tmp_path / "epochs.h5").read_bytes()]

    plain = exported(tmp_path, run)
    assert found() == words
    held = exported(tmp_path, run, anonymise=True)
    assert found() == []
    assert held["channels"].tolist() == ["Cz", "2", "EOG1"]
    assert np.array_equal(held["epochs"], plain["epochs"])
    kept = Parameters(held["parameters/line"])
    assert (kept.seconds("StimulusDuration"), kept.integer("NumMatrixRows")) == (0.0625, 6)
    with h5py.File(tmp_path / "epochs.h5") as file:
        objects = ["/"]
        file.visit(objects.append)
        assert {h5py.h5g.get_objinfo(file.id, name.encode()).mtime for name in objects} == {0}


@pytest.mark.parametrize(
    ("name", "shape", "targets"),
    [
        ("tutorial/eeg3_1", (720, 8, 256), 120),
        ("checkerboard/gowned", (720, 8, 256), 60),
        ("sevenkeys/C-train", (490, 8, 256), 70),
    ],
)
def test_real_recordings(tmp_path, data, name, shape, targets):
    held = exported(tmp_path, data / "eeg" / f"{name}.dat", anonymise=True)
    assert (held["epochs"].shape, held["flashes/label"].sum()) == (shape, targets)
    assert {"SamplingRate", "SourceChGain", "StimulusDuration"} <= set(held["parameters/name"])


@pytest.mark.slow
def test_memory_does_not_grow_with_the_runs(tmp_path):
    runs = [write_run(tmp_path / f"{n}.dat", "A" * 12) for n in range(10)]

    def peak(paths):
        tracemalloc.start()
        try:
            export_epochs(paths, tmp_path / "epochs.h5")
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(runs) < 1.2 * peak(runs[:2])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"window": (0, 800)}, "seconds. It must ascend"),
        ({"window": (float("nan"), 1)}, "seconds. It must ascend"),
        ({"window": (0.1, 0.101)}, "no sample"),
        ({"band": (-1, 10)}, "corners"),
        ({"band": (1, 64)}, "half the sampling rate"),
        ({"channels": ["T7"]}, "no channel 'T7'"),
    ],
)
def test_bad_settings_are_refused(tmp_path, run, options, message):
    with pytest.raises(P300KitError, match=message):
        exported(tmp_path, run, **options)
    assert list(tmp_path.iterdir()) == [run]


def test_a_run_that_does_not_fit_keeps_the_old_file(tmp_path, run):
    (tmp_path / "epochs.h5").write_text("old")
    with pytest.raises(FileError, match=r"b\.dat: was sampled at 256 Hz"):
        exported(tmp_path, [run, write_run(tmp_path / "b.dat", "A", rate=256)])
    assert (tmp_path / "epochs.h5").read_text() == "old"
    assert len(list(tmp_path.iterdir())) == 3


def test_a_run_without_a_selection_is_left_out(tmp_path, run, caplog):
    short = write_run(tmp_path / "short.dat", stop=2)
    assert exported(tmp_path, [short, run])["runs/file"].tolist() == [str(run)]
    assert "short.dat" in caplog.text
    with pytest.raises(FileError, match="no complete selection"):
        exported(tmp_path, short)


def test_a_full_disk_is_reported(tmp_path, run):
    pytest.importorskip("resource")
    code = (
        "import resource, sys; from p300kit.cli.main import main; "
        "resource.setrlimit(resource.RLIMIT_FSIZE, (400_000, 400_000)); sys.exit(main())"
    )
    arguments = [sys.executable, "-B", "-c", code, "export", run, "-o", tmp_path / "e.h5"]
    ended = subprocess.run(arguments, capture_output=True, text=True)
    assert ended.returncode == 1
    errors = without_progress(ended.stderr)
    assert re.fullmatch(r"p300kit: error: \S+: cannot be written: File too large.*\n", errors)
    assert list(tmp_path.iterdir()) == [run]


def test_the_reader_refuses_other_files_and_newer_versions(tmp_path, run):
    exported(tmp_path, run)
    path = tmp_path / "epochs.h5"
    for name, value, message in [
        ("format_version", 2, "p300kit epochs format 2, .* up to format 1"),
        ("format", "other", "is not a p300kit epochs file"),
    ]:
        with h5py.File(path, "r+") as file:
            file.attrs[name] = value
        with pytest.raises(FileError, match=message):
            read_epochs(path)
    path.write_bytes(path.read_bytes()[:5000])
    for other, message in [(path, "damaged"), (run, "is not a"), (tmp_path / "no", "no such file")]:
        with pytest.raises(FileError, match=message):
            read_epochs(other)


@pytest.mark.parametrize(("given", "kept"), [("Pz", ["Pz"]), (["Oz,Cz", "Oz"], ["Oz", "Cz"])])
def test_channels_are_given_as_for_a_calibration(tmp_path, given, kept):
    export_epochs(write_run(tmp_path / "a.dat", "A"), tmp_path / "a.h5", channels=given)
    assert read_epochs(tmp_path / "a.h5")["channels"].tolist() == kept
