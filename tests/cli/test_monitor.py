"""``p300kit monitor``: its flags, its server, and a second start."""

import contextlib
import http.client
import json
import re
import subprocess
import sys
import webbrowser

import pytest
from growing import serving
from spelling_runs import command, setting, write_run

from p300kit.offline.monitor.server import Server


@pytest.fixture(autouse=True)
def opened(monkeypatch, tmp_path):
    """The addresses that a browser was asked to open."""
    for name in ("XDG_CACHE_HOME", "LOCALAPPDATA"):
        monkeypatch.setenv(name, str(tmp_path / "cache"))
    addresses = []
    monkeypatch.setattr(webbrowser, "open", lambda address: addresses.append(address) or True)
    return addresses


def get(port, path, **headers):
    with contextlib.closing(http.client.HTTPConnection("127.0.0.1", port, timeout=30)) as link:
        link.request("GET", path, headers=headers)
        answer = link.getresponse()
        return answer.status, answer.read()


def test_once_prints_the_present_state(tmp_path, opened):
    empty = command("monitor", tmp_path, "--once", "--json").json
    assert (empty["status"], empty["warnings"]) == ("waiting", [])
    write_run(tmp_path / "R01.dat", "AB")
    clean = command("monitor", tmp_path, "--once", "--json").json
    assert (clean["flashes"], clean["warnings"], set(clean)) == (120, [], set(empty))
    write_run(tmp_path / "R02.dat", "AB", names=["Cz", "Pz", "a%1Bb"], change=setting(2, 0.0))
    assert r"Warning: Channel a\x1bb is flat" in command("monitor", tmp_path, "--once").out
    assert opened == []


def test_mistakes_are_named(tmp_path):
    run = write_run(tmp_path / "R01.dat", "A")
    command("monitor", run).refused("is a file")
    command("monitor", tmp_path, "--json").refused("--once")
    command("monitor", tmp_path, "--model", tmp_path / "none.prm").refused("none.prm")
    with Server() as taken:
        command("monitor", tmp_path, "--port", taken.port).refused(taken.port, "--port")
    for flag, value in (("--port", 70000), ("--quit-after", 0), ("--quit-after", "nan")):
        assert command("monitor", tmp_path, flag, value).status == 2


def test_only_the_page_is_served_and_only_under_this_computers_name(tmp_path):
    with serving(tmp_path) as server:
        port = server.port
        assert server.socket.getsockname()[0] == "127.0.0.1"
        assert json.loads(get(port, "/state.json")[1])["status"] == "waiting"
        assert get(port, "/", Host=f"localhost:{port}")[0] == 200
        for host in (f"other.invalid:{port}", f"localhost.invalid:{port}", "localhost", ""):
            assert get(port, "/state.json", Host=host)[0] == 403
        assert get(port, "/server.py")[0] == 404


def test_it_opens_the_page_and_ends_when_nothing_happens(tmp_path, opened):
    for _ in range(2):
        outcome = command("monitor", tmp_path, "--quit-after", 0.2)
        assert outcome == (0, f"The monitor is at {opened[-1]}\n", "")
    assert command("monitor", tmp_path, "--quit-after", 0.1, "--no-browser").status == 0
    assert len(opened) == 2


@pytest.mark.slow
def test_a_second_start_shows_the_first_page_unless_that_was_killed(tmp_path, opened):
    line = [sys.executable, "-m", "p300kit", "monitor", str(tmp_path), "--no-browser"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, text=True) as first:
        try:
            address, port = re.search(r"http://127.0.0.1:(\d+)/", first.stdout.readline()).group(
                0, 1
            )
            assert get(int(port), "/")[0] == 200
            again = command("monitor", tmp_path / ".." / tmp_path.name, "--quit-after", 0.1)
            assert ("already running" in again.out, opened) == (True, [address])
        finally:
            first.kill()
    assert "monitor is at" in command("monitor", tmp_path, "--quit-after", 0.1).out
