"""What all commands share: help, exit statuses, printing and a quick start."""

import io
import os
import subprocess
import sys
import threading

import pytest
from spelling_runs import command, without_progress, write_run

from p300kit.cli import info, terminal
from p300kit.cli.main import COMMANDS, main


@pytest.mark.parametrize("name", COMMANDS)
def test_each_command_has_help(name):
    status, out, _ = command(name, "--help")
    assert status == 0
    assert out.startswith("usage: ")
    assert f"p300kit {name}" in out


def test_usage_and_version():
    status, out, _ = command()
    assert status == 2
    assert all(name in out for name in COMMANDS)
    assert command("calibrat").status == 2
    assert command("--version").out.split()[1][0].isdigit()


@pytest.mark.parametrize(
    ("error", "status", "words"),
    [(KeyboardInterrupt, 130, "interrupted"), (MemoryError, 1, "not enough memory")],
)
def test_an_interruption_gets_one_line(monkeypatch, error, status, words):
    def fail(path):
        raise error

    monkeypatch.setattr(info, "describe_file", fail)
    outcome = command("info", "r.dat")
    assert (outcome.status, outcome.err.count("\n")) == (status, 1)
    assert words in outcome.err


def test_a_narrow_terminal_encoding_loses_nothing(monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(), "ascii", write_through=True)
    monkeypatch.setattr(sys, "stdout", stream)
    terminal.say("Zoë")
    terminal.print_table(["Text"], [["ก"]])
    assert b"Zo\\xeb" in stream.buffer.getvalue()
    assert b"\\u0e01" in stream.buffer.getvalue()


def test_only_long_work_shows_progress_and_on_stderr(monkeypatch, capsys):
    now = [0.0]
    monkeypatch.setattr(terminal.time, "monotonic", lambda: now[0])
    with terminal.progress_on_stderr() as progress:
        for now[0], done in ((0.5, 1), (1.2, 1), (2.0, 1), (5.0, 1), (12.0, 1)):
            progress("Fitting", done, 4)
        progress("Fitting", 2, 4)
        now[0] = 14.0
        progress("Fitting", 2, 4)
    shown = [(1, 6, 25), (12, 6, 25), (14, 12, 50)]
    lines = [f"Fitting ({seconds} s) [{'#' * bar:<24}] {share}%\n" for seconds, bar, share in shown]
    assert capsys.readouterr() == ("", "".join(lines))


@pytest.mark.parametrize("is_terminal", [False, True])
def test_a_step_that_reports_nothing_shows_progress_too(monkeypatch, is_terminal):
    now, written = [0.0], threading.Event()

    class Screen(io.StringIO):
        def isatty(self):
            return is_terminal

        def flush(self):
            written.set()

    def describe(path):
        now[0] = 3.0
        assert written.wait(60)
        return {}

    monkeypatch.setattr(terminal.time, "monotonic", lambda: now[0])
    monkeypatch.setattr(info, "describe_file", describe)
    screen = Screen()
    monkeypatch.setattr(sys, "stdout", screen)
    monkeypatch.setattr(sys, "stderr", screen)
    assert main(["info", "r.dat", "--json"]) == 0
    ending = f"\r{' ' * 17}\r" if is_terminal else "\n"
    assert screen.getvalue() == f"Working (3 s) ...{ending}{{}}\n"


def test_a_closed_pipe_gives_no_traceback(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    arguments = [sys.executable, "-m", "p300kit", "info", write_run(tmp_path / "r.dat", "A")]
    with open(writer, "wb") as pipe:
        done = subprocess.run([*map(str, arguments), "--json"], stdout=pipe, stderr=subprocess.PIPE)
    assert (done.returncode, without_progress(done.stderr.decode())) == (1, "")


def test_stock_models_need_no_heavy_import(tmp_path):
    write_run(tmp_path / "r.dat")
    write_run(tmp_path / "t.dat", seed=1)
    script = """
import sys
from p300kit.cli.main import main
fit = "calibrate r.dat -o m.prm --no-report"
for line in (fit, fit + " --classifier swlda", "evaluate m.prm t.dat", "replay m.prm r.dat"):
    assert main(line.split()) == 0
assert main(["info", "r.dat"]) == 0
sys.exit(" ".join({"scipy", "sklearn", "matplotlib", "pygame", "h5py"} & set(sys.modules)) or 0)
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True)
    assert (done.returncode, without_progress(done.stderr.decode())) == (0, "")
