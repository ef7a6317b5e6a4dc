"""``p300kit study``."""

import os
import sys
from pathlib import Path

import pytest
from needs import need_module
from spelling_runs import command, write_run


@pytest.fixture
def lab(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("lab").mkdir()
    for seed, name in enumerate(["AnnS001R01", "AnnS002R01", "BobS001R01", "BobS002R01"]):
        write_run(f"lab/{name}.dat", "HELP", seed, amplitude=30 if "S002" in name else 3)
    return Path("lab")


def test_it_prints_the_table_and_writes_beside_the_recordings(lab):
    status, out, err = command(
        "study", lab, "--jobs", 1, "--condition", "session", "--recipe", "pan"
    )
    assert (status, err) == (0, "")
    lines = [line.split()[:4] for line in out.splitlines()]
    assert ["Bob", "session", "001", "pan"] in lines
    assert ["Bob", "pan", "session", "002"] in lines
    assert "Rows with a result: 4 of 4" in out
    assert len(list(lab.iterdir())) == 4
    assert Path("lab-study/tests.csv").is_file()


def test_json_holds_every_table(lab):
    facts = command("study", lab, "--jobs", 1, "--json", "-o", "a/b", "--no-tie-correction").json
    assert list(facts) == [
        *("results", "sequences", "runs", "summary", "best", "tests"),
        *("output", "sections", "left_out", "page"),
    ]
    assert [(row["person"], row["classifier"], row["runs"]) for row in facts["results"]] == [
        (person, classifier, 2) for person in ("Ann", "Bob") for classifier in ("auto", "swlda")
    ]


def test_a_study_without_any_result_fails(lab):
    status, out, err = command("study", lab, "--jobs", 1, "--channels", "T7", "--json")
    assert (status, out) == (1, "")
    assert "no channel 'T7'" in err
    assert "error: No row has a result" in err


def test_bad_arguments_are_refused(lab):
    Path("empty").mkdir()
    command("study", "empty").refused("empty", "no .dat files")
    command("study", "missing").refused("missing", "no such file")
    command("study", lab / "AnnS001R01.dat").refused("AnnS001R01.dat", "binary")
    command("study", lab, "--jobs", 0).refused("jobs is 0")
    command("study", lab, "-o", lab / "AnnS001R01.dat").refused("is a file")
    assert sorted(os.listdir()) == ["empty", "lab"]


def test_a_read_only_current_folder_asks_for_another(lab, monkeypatch):
    monkeypatch.setattr(os, "access", lambda *_: False)
    command("study", lab).refused("read-only", "-o")


def test_a_scheduler_needs_dask_and_an_address(lab, monkeypatch):
    need_module("distributed", "dask")
    command("study", lab, "--scheduler", "nonsense://").refused("no Dask scheduler", "nonsense")
    monkeypatch.setitem(sys.modules, "distributed", None)
    command("study", lab, "--scheduler", "nonsense://").refused("p300kit[dask]")
