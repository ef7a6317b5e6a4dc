"""What can be checked before a session."""

import pytest
from spelling_runs import NAMES, write_run

from p300kit.offline import Recipe, calibrate
from p300kit.offline.inspection import checks


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    folder = tmp_path_factory.mktemp("checks")
    calibrate(write_run(folder / "r.dat")).model.write(folder / "m.prm")
    return str(folder / "m.prm")


@pytest.mark.parametrize(
    ("run", "level", "words"),
    [
        ({}, "ok", "fits the montage and rate"),
        ({"names": [name.upper() for name in NAMES]}, "ok", "fits the montage and rate"),
        ({"names": NAMES[::-1]}, "problem", "set TransmitChList to 8 7 6 5 4 3 2 1"),
        ({"names": NAMES[1:]}, "problem", "has no channel Fz"),
        ({"rate": 256}, "problem", "fitted at 128 Hz"),
        ({"names": "12345678"}, "note", "cannot be told whether the electrodes are the same"),
    ],
)
def test_whether_a_model_fits_a_set_up(model, tmp_path, run, level, words):
    *_, finding = checks.check_files([model], [str(write_run(tmp_path / "r.dat", "A", **run))])
    assert finding.level == level
    assert words in finding.message


def test_it_says_where_a_model_runs(model, tmp_path):
    online = calibrate(write_run(tmp_path / "r.dat"), Recipe.of(online_filter=True)).model
    online.write(tmp_path / "m.prm")
    stock, ours = checks.check_files([model, str(tmp_path / "m.prm")], [])
    assert "in stock BCI2000 too" in stock.message
    assert "only with p300kit's processing" in ours.message


def test_each_bad_file_is_a_problem_that_names_it(tmp_path):
    paths = [tmp_path / name for name in ("r.dat", "layout.prm", "newer.prm")]
    paths[0].write_text("notes")
    paths[1].write_text("% matrix TargetDefinitions= 2 2 A A B B")
    paths[2].write_text("% matrix Classifier= 1 4 1 1 1 1\n% int ModelFormat= 9")
    findings = list(checks.check_files([str(path) for path in paths[1:]], [str(paths[0])]))
    assert [finding.level for finding in findings] == ["problem"] * 3
    assert all(str(path) in finding.message for path, finding in zip(paths, findings))


def test_a_bci2000_folder(tmp_path):
    def levels():
        return [finding.level for finding in checks.check_folder(str(tmp_path))]

    assert levels() == ["problem"]
    (tmp_path / "prog").mkdir()
    (tmp_path / "prog/Operator.exe").touch()
    assert levels() == ["ok", "note", "note"]
    (tmp_path / "batch").mkdir()
    for name in ("prog/PythonSignalProcessing", "prog/PythonApplication", "batch/p300kit_a.bat"):
        (tmp_path / name).touch()
    assert levels() == ["ok"]


def test_a_missing_package_is_a_problem(monkeypatch):
    monkeypatch.setattr(checks, "_PACKAGES", ("numpy", "not-installed"))
    problems = [one.message for one in checks.check_python() if one.level == "problem"]
    assert problems == ["not-installed is missing. Install it with: pip install not-installed"]
