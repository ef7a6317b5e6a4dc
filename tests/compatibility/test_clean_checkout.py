"""Nothing is left in the folder from which p300kit or its tests are run."""

import shutil
import subprocess
import sys

import numpy as np
import pytest
from conftest import REPOSITORY
from speller_rig import layout

from p300kit.offline import Model, ScorePools, simulate
from p300kit.parameters import read_preset

WRITER = """
from pathlib import Path

def test_that_passes():
    for name in {names!r}:
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).touch()
"""


def run_suite(tree, names, *flags):
    """Run a suite with our conftest.py, in a tree without .git, whose one test writes ``names``."""
    (tree / "tests").mkdir()
    (tree / "there-before.txt").touch()
    (tree / "pytest.ini").touch()
    shutil.copy(REPOSITORY / "tests" / "conftest.py", tree / "tests")
    (tree / "tests" / "test_writer.py").write_text(WRITER.format(names=names))
    command = [sys.executable, "-m", "pytest", "tests", "-p", "no:hypothesispytest", *flags]
    return subprocess.run(command, cwd=tree, capture_output=True, text=True, check=False)


@pytest.mark.parametrize(
    "flags", [(), pytest.param(("-n", "1"), marks=pytest.mark.slow)], ids=["alone", "xdist"]
)
def test_a_file_left_behind_fails_the_suite(tmp_path, flags):
    done = run_suite(tmp_path, ["LastFile.txt", "docs/model.prm"], *flags)
    assert done.returncode == 1
    for words in ("1 passed", "LastFile.txt appeared", "docs/model.prm appeared"):
        assert words in done.stdout
    assert "there-before" not in done.stdout


def test_caches_and_edited_sources_do_not(tmp_path):
    names = [".venv/a.txt", ".mypy_cache/a.json", ".hypothesis/a", "new.py", "docs/new.md"]
    done = run_suite(tmp_path, names, "--junitxml=report.xml")
    assert done.returncode == 0, done.stdout


def test_a_simulation_that_selects_save_by_mistake_leaves_no_text(released, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    misleading = ScorePools(targets=np.array([-1.0, -1.1]), others=np.array([1.0, 1.1]))
    keys = layout([["A", "<BS>"], ["<SAVE>", "B"]])
    model, preset = Model.read(released / "plain.prm"), read_preset("row-column-6x6")
    [run] = simulate(model, misleading, preset, ["a"], keys).runs
    assert [one.cell for one in run.decisions[:2]] == [3, 2]  # each opposite its target
    assert list(tmp_path.iterdir()) == []
