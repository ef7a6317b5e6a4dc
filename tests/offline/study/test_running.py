"""A study's rows, its files, and what it redoes."""

import csv
import os
import shutil
from pathlib import Path

import h5py
import pytest
from spelling_runs import write_run

from p300kit.bci2000_bridge.errors import FileError
from p300kit.offline import Recipe, calibrate, evaluate
from p300kit.offline.study import measuring, output, read_study, run_study

AUTO = {"auto": Recipe.of()}


@pytest.fixture
def lab(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("lab").mkdir()
    for seed, name in enumerate(["ann-train", "ann-test", "bob-run1", "bob-run2"]):
        write_run(f"lab/{name}.dat", "HELP", seed, amplitude=8)
    return Path("lab")


@pytest.fixture
def fitted(monkeypatch):
    """The first train run of each model fitted."""
    names = []

    def spy(runs, recipe):
        names.append(Path(runs[0]).stem)
        return calibrate(runs, recipe)

    monkeypatch.setattr(measuring, "calibrate", spy)
    return names


def study(source="lab", recipes=AUTO, folder="out", **options):
    return run_study(source, folder, recipes, jobs=1, **options)


def column(table, name):
    return [row[name] for row in table]


def read_csv(name):
    with open(f"out/{name}.csv", encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_rows_are_what_calibrate_and_evaluate_give(lab):
    done = study()
    ann, bob = done.results
    calibration = calibrate(lab / "ann-train.dat")
    tested = evaluate(calibration.model, lab / "ann-test.dat")
    chosen = tested.by_sequences[calibration.recommended_sequences - 1]
    assert (ann["method"], ann["auc"]) == ("test runs", pytest.approx(tested.auc))
    assert (ann["sequences"], ann["accuracy"]) == (chosen.sequences, chosen.accuracy)
    rates = [row.practical_bit_rate_without_pauses for row in tested.by_sequences]
    assert (ann["peak_bit_rate"], ann["peak_sequences"]) == (
        max(rates),
        rates.index(max(rates)) + 1,
    )
    assert column(done.sequences[:5], "text") == [row.text for row in tested.by_sequences]
    validated = calibrate(lab / "bob*").validation
    assert (bob["method"], bob["auc"]) == ("cross-validation", pytest.approx(validated.auc))
    assert read_study("out") == done
    assert [float(row["auc"]) for row in read_csv("results")] == [ann["auc"], bob["auc"]]
    assert float(read_csv("by_person")[1]["row-column 6x6"]) == bob["auc"]


def test_a_planted_difference_between_conditions_is_found(tmp_path):
    for person in range(4):
        for seed, (condition, amplitude) in enumerate([("faint", 2), ("strong", 20)], 2 * person):
            write_run(tmp_path / f"s{person}-{condition}.dat", "HELP", seed, amplitude=amplitude)
    done = study(tmp_path, folder=tmp_path / "out")
    assert column(done.best, "condition") == ["row-column 6x6 strong"] * 4
    tests = [row for row in done.tests if row["measure"] == "auc"]
    assert [p < 0.05 for p in column(tests, "p")] == [True] * 4


def test_only_rows_whose_inputs_changed_are_redone(lab, fitted):
    first = study()
    os.utime(lab / "ann-test.dat", (0, 0))
    assert study() == first
    assert study(lab.rename("moved")).results == first.results
    assert fitted == ["ann-train", "bob-run1"]
    Path("moved").rename(lab)
    (lab / "ann-test.dat").unlink()
    write_run(lab / "ann-test.dat", "HELP", 9)
    os.utime(lab / "ann-test.dat", (0, 0))
    study()
    assert fitted[2:] == ["ann-train"]
    study(recipes={**AUTO, "pz": Recipe.of(channels=("Pz",))})
    study(recipes={**AUTO, "pz": Recipe.of(channels=("Pz", "Oz"))})
    assert fitted[3:] == ["ann-train", "bob-run1"] * 2


def test_a_bad_file_costs_only_its_own_row(lab, caplog):
    good = study().results
    (lab / "cat-train.dat").write_bytes(b"junk")
    write_run(lab / "cat-test.dat", "HI")
    write_run(lab / "dan.dat", "HI", labels="none")
    write_run(lab / "eve.dat", "A")
    shutil.copy(write_run(lab / "fay-train.dat", "HI"), lab / "fay-test.dat")
    done = study(folder="other")
    assert done.results[:2] == good
    assert column(done.results[2:], "status") == ["failed", "unlabelled", "failed", "failed"]
    causes = ["cat-train.dat", "no flash is marked", "one complete selection", "the same recording"]
    for row, cause in zip(done.results[2:], causes):
        assert cause in row["note"]
        assert cause in caplog.text
    assert done.summary[0]["people"] == 2


def test_a_row_goes_on_without_a_run_that_it_can_spare(lab):
    good = study().results[1]
    (lab / "bob-run3.dat").touch()
    done = study()
    assert done.results[1] == {**good, "runs_left_out": 1}
    assert column(done.runs, "status") == ["ok"] * 4 + ["failed"]


@pytest.mark.parametrize(
    ("error", "is_retried"), [(MemoryError(), True), (KeyError(), True), (FileError("bad"), False)]
)
def test_a_failure_is_tried_again_unless_the_inputs_caused_it(lab, monkeypatch, error, is_retried):
    def fail(*_):
        raise error

    with monkeypatch.context() as patch:
        patch.setattr(measuring, "calibrate", fail)
        assert column(study().results, "status") == ["failed"] * 2
    assert column(study().results, "status") == ["ok" if is_retried else "failed"] * 2


def test_rows_are_saved_as_they_finish(lab):
    seen = []

    def look(task, done, total):
        if task == "Measuring" and done:
            seen.append(column(read_study("out").results, "status"))
            assert column(read_csv("results"), "status") == seen[-1]

    study(progress=look)
    assert seen == [["ok", "pending"], ["ok", "ok"]]


def test_a_list_sets_roles_and_its_own_runs_table_is_a_list(lab):
    lines = [
        "person,condition,file,role",
        "=ann,007,lab/ann-train.dat,",
        "=ann,007,lab/ann-test.dat,test",
    ]
    Path("list.csv").write_text("\n".join([*lines, "bob,007,lab/gone.dat"]))
    done = study("list.csv")
    assert column(done.runs, "role") == ["train", "test", ""]
    assert "gone.dat: no such file" in done.results[1]["note"]
    assert [read_csv("results")[0][name] for name in ("person", "condition")] == ["'=ann", "'007"]
    assert study("out/runs.csv", folder="again") == done
    with pytest.raises(FileError, match=r"runs\.csv: is one of the inputs"):
        study("out/runs.csv")


def test_files_that_are_not_this_versions_are_never_overwritten(lab):
    study()
    with h5py.File("out/study.h5", "r+") as file:
        file.attrs["format_version"] = 2
    with pytest.raises(FileError, match=r"p300kit study format 2, .* up to format 1"):
        study()
    Path("out/study.h5").write_text("junk")
    with pytest.raises(FileError, match="damaged"):
        study()
    Path("out/study.h5").unlink()
    with pytest.raises(FileError, match=r"results\.csv: would be overwritten"):
        study()


def test_a_csv_open_in_a_spreadsheet_loses_no_work(lab, fitted, monkeypatch):
    def locked(path, *_):
        raise FileError(f"{path}: cannot be written.")

    with monkeypatch.context() as patch:
        patch.setattr(output, "write_csv", locked)
        with pytest.raises(FileError, match="close it"):
            study()
    assert len(fitted) == 2
    study()
    assert (len(fitted), len(read_csv("results"))) == (2, 2)
