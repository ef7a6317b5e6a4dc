"""The report's part in calibrate and evaluate."""

import html
import os
import re
import shlex
import subprocess
import sys

import pytest
from spelling_runs import command, write_run

from p300kit.bci2000_bridge.errors import FileError
from p300kit.offline import Model
from p300kit.offline.report import page
from p300kit.offline.report.paths import beside


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return write_run(tmp_path / "my run.dat", names=("Cz", "Pz")).name


@pytest.fixture
def model(run):
    assert command("calibrate", run, "-o", "m.prm", "--no-report").status == 0
    return "m.prm"


@pytest.mark.skipif(os.name == "nt", reason="reads the command as a POSIX shell would")
def test_calibrate_names_its_report_whose_command_makes_the_same_model(run, tmp_path, undrawn):
    options = ("--classifier", "fisher", "--features", 9, "--channels", "Pz", "--online-filter")
    outcome = command("calibrate", "*.dat", "-o", "m.prm", *options, "--json")
    assert (outcome.json["report"], outcome.err) == ("m.html", "")
    first = (tmp_path / "m.prm").read_bytes()
    (tmp_path / "m.prm").unlink()
    text = (tmp_path / "m.html").read_text("utf-8")
    assert "load m.prm in the Operator" in text
    words = shlex.split(html.unescape(re.search("<pre>(.*)</pre>", text)[1]))
    assert words[:3] == ["p300kit", "calibrate", run]
    assert "Wrote the report m.html" in command(*words[1:]).out
    assert (tmp_path / "m.prm").read_bytes() == first


def test_without_a_report_nothing_of_it_is_loaded(run, tmp_path):
    script = (
        "import sys; from p300kit.cli.main import main\n"
        f"assert not main(['calibrate', {run!r}, '-o', 'm.prm', '--no-report', '--json'])\n"
        f"assert not main(['evaluate', 'm.prm', {run!r}, '--json'])\n"
        "assert not {'matplotlib', 'jinja2', 'p300kit.offline.analyses'} & set(sys.modules)"
    )
    output = subprocess.run([sys.executable, "-c", script], check=True, capture_output=True).stdout
    assert output.count(b'"report": null') == 2
    assert not list(tmp_path.glob("*.html"))


def test_evaluate_writes_beside_the_model(run, model, tmp_path):
    assert command("evaluate", model, run, "--json", "--report").json["report"] == "m-my run.html"
    assert "Evaluation report" in (tmp_path / "m-my run.html").read_text("utf-8")


def test_a_report_never_takes_the_models_name():
    assert [beside(name).name for name in ("a.b.prm", "a", "a.HTML")] == [
        "a.b.html",
        "a.html",
        "a.HTML.html",
    ]


def test_the_path_is_checked_before_the_work(run, model, tmp_path):
    (tmp_path / "bad.dat").write_text("no recording")
    (tmp_path / "x.html").mkdir()
    command("calibrate", "bad.dat", "-o", "x.prm").refused("x.html", "is a folder")
    for name, words in (
        ("nowhere/r.html", "does not exist"),
        (model, "one of the inputs"),
        (run, "never overwritten"),
        ("notes.txt", "must end in .html"),
    ):
        command("evaluate", model, "bad.dat", "--report", name).refused(words)
    (tmp_path / run).rename("r.html")
    command("calibrate", "r.html", "-o", "r.prm").refused("one of the inputs")
    command("evaluate", model, "r.html", "--report", "r.html").refused("one of the inputs")


def test_a_failed_report_loses_no_result(run, monkeypatch):
    def fail(path, *_):
        raise FileError(f"{path}: cannot be written: No space left on device.")

    monkeypatch.setattr(page, "write_page", fail)
    outcome = command("calibrate", run, "-o", "m.prm", "--json")
    assert outcome.json["report"] is None
    assert "warning: no report was written: m.html" in outcome.err
    assert Model.read("m.prm").runs_in_stock
    outcome = command("evaluate", "m.prm", run, "--report", "e.html")
    assert outcome.status == 1
    assert "BRAINS" in outcome.out
