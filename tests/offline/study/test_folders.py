"""Whose run each file in a folder is taken for."""

import re
from pathlib import Path

import pytest
from spelling_runs import simulate_run, write_run

from p300kit.offline.progress import silent
from p300kit.offline.study.bids import with_bids_names
from p300kit.offline.study.folders import find_runs

PAGE = (Path(__file__).parents[3] / "docs" / "studies.md").read_text(encoding="utf-8")


def make(root, name, **storage):
    (root / name).parent.mkdir(parents=True, exist_ok=True)
    lines = [f"Storage string Subject{key}= {value}" for key, value in storage.items()]
    write_run(root / name, "A", sequences=1, lines=lines)


def found(root, field, condition="paradigm"):
    return [getattr(run, field) for run in find_runs(root, condition, silent)]


def test_the_documented_names(tmp_path):
    expected = set()
    for line in re.findall(r"^\| `\S+\.dat`.*", PAGE, re.MULTILINE):
        names, person, role, words = (cell.strip(" `") for cell in line.split("|")[1:-1])
        for name in names.split("`, `"):
            make(tmp_path, name)
            expected.add((person, f"row-column 6x6 {words}".strip(), tmp_path / name, role))
    assert len(expected) == 9
    assert set(find_runs(tmp_path, "paradigm", silent)) == expected


@pytest.mark.parametrize(
    "names",
    [
        ("subject_1", "subject_2"),
        ("sub-01_train", "sub-02_test"),
        ("p300_1", "p300_2"),
        ("01", "02"),
        ("john_smith", "john_doe"),
        ("a/s1", "b/s1"),
        ("a/run1", "b/run1"),
        ("P1S001R01", "P10S001R01"),
    ],
)
def test_different_people_never_share_a_row(tmp_path, names):
    for name in names:
        make(tmp_path, f"{name}.dat", Name="Name", Session="001", Run="01")
    assert len({run[:2] for run in find_runs(tmp_path, "paradigm", silent)}) == 2


def test_headers_join_numbered_runs_and_part_subjects(tmp_path):
    for number, name in enumerate(["Ann", "Bob"], 1):
        make(tmp_path, f"eeg3_{number}.dat", Name="Eve", Session="001", Run=number)
        make(tmp_path, f"pilot/run{number}.dat", Name=name)
    assert found(tmp_path, "person") == ["eeg3", "eeg3", "pilot (Ann)", "pilot (Bob)"]


def test_conditions_are_paradigms_or_sessions(tmp_path):
    for session, preset in enumerate(["keyboard-9", "keyboard-12", "checkerboard-6x6"], 1):
        path = tmp_path / f"AnnS00{session}R01.dat"
        simulate_run(path, preset, TextToSpell="1", NumberOfSequences=1, EpochsToAverage=1)
    paradigms = [name.split()[0] for name in found(tmp_path, "condition")]
    assert paradigms == ["combinatorial-9", "combinatorial-12", "checkerboard"]
    assert found(tmp_path, "condition", "session") == [f"session 00{n}" for n in (1, 2, 3)]


def test_hidden_files_and_links_back_are_passed_over(tmp_path):
    for name in ("a/s1.DAT", "a/._s1.dat", ".trash/s2.dat"):
        make(tmp_path, name)
    try:
        (tmp_path / "a" / "loop").symlink_to(tmp_path, target_is_directory=True)
    except OSError:
        pytest.skip("links need a privilege")
    assert found(tmp_path, "path") == [tmp_path / "a" / "s1.DAT"]


def test_bids_names_give_the_person_role_and_task(tmp_path):
    for session, task in (("test", "cb"), ("train", "rc")):
        make(tmp_path, f"sub-01/ses-{session}/eeg/sub-01_ses-{session}_task-{task}_eeg.dat")
    runs = with_bids_names(find_runs(tmp_path, "paradigm", silent), tmp_path, "paradigm")
    assert [(run.person, run.role, run.condition) for run in runs] == [
        ("sub-01", "test", "cb"),
        ("sub-01", "train", "rc"),
    ]
