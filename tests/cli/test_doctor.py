"""``p300kit doctor``."""

import json
import platform

import pytest
from spelling_runs import command, write_run

from p300kit.offline.inspection import checks


@pytest.fixture(autouse=True)
def no_screen(monkeypatch):
    monkeypatch.setattr(checks, "has_screen", lambda: False)


def test_alone_it_checks_the_python_and_the_display():
    status, out, _ = command("doctor")
    assert status == 0
    assert f"ok      Python {platform.python_version()}" in out
    assert "note    There is no display" in out


def test_a_problem_sets_the_exit_status(tmp_path):
    run, model = write_run(tmp_path / "r.dat", "A"), tmp_path / "M.PRM"
    model.write_text("% matrix Classifier= 1 4 8 1 1 1")
    assert command("doctor", run, model, "--json").json["ok"] is True
    model.write_text("% matrix Classifier= 1 4 9 1 1 1")
    status, out, _ = command("doctor", model, tmp_path, run, "--json")
    facts = json.loads(out)
    assert (status, facts["ok"]) == (1, False)
    folder, fit = [one["message"] for one in facts["findings"] if one["level"] == "problem"]
    assert "has no prog/Operator" in folder
    assert "no channel '9'" in fit


def test_a_path_that_does_not_exist(tmp_path):
    command("doctor", tmp_path / "BCI2000").refused("BCI2000", "no such file or folder")
