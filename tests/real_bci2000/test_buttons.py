"""Whole sessions from the installed batch file and its buttons' own scripts."""

import contextlib
import json
import re
import sys
import urllib.request
from pathlib import Path

import numpy as np
import pytest
from real_bci2000.lab import Operator, end_group
from real_bci2000.session import environment, wait_until
from spelling_runs import command

from p300kit.bci2000_bridge import Recording, read_prm
from p300kit.bci2000_bridge.hosts.batch_file import word

pytestmark = [
    pytest.mark.skipif(sys.platform != "linux", reason="finds the monitor in /proc"),
    pytest.mark.xdist_group("ports"),
]

SUBJECT = 'Zoë "O\'Neil" $HOME $(touch run) `touch run` & 100%PATH%; Quit #'
STARTED, FITTED = "Application: Running|Warning: (Record|Spell)", "Calibrate: loaded|No model was"


@pytest.fixture
def operator(lab):
    command("install", lab, "--source", "p300kit-source")
    variables = {**environment(), "BROWSER": "true", "SDL_AUDIODRIVER": "dummy"}
    with contextlib.ExitStack() as stack:
        started = Operator(stack, lab, "p300kit_p300kit-source.bat", variables)
        enter(started, SubjectName=SUBJECT, DataDirectory="../dätä $x & co", VisualizeSource=0)
        enter(started, SourceSpeed=0, SimulatedSeed=1, FlashSeed=1, SimulatedAmplitude=10)
        started.data = lab / "dätä $x & co"
        yield started
        started.quit()
    assert not list(lab.rglob("run"))


def enter(operator, **values):
    """What an operator types in Config."""
    for name, value in values.items():
        assert not operator(f"Set parameter {name} {word(str(value))}")


def record(operator):
    assert "Warning: Record" not in operator.press("Record", STARTED)
    operator.wait_for("Suspended", "ParamsModified")


def loaded(operator):
    return operator("List parameter Classifier")


def warnings(said):
    """Those on the page whose address the Monitor button has logged."""
    [address] = set(re.findall(r"http://127\.0\.0\.1:\d+/", said))
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(f"{address}state.json", timeout=10) as answer:
        return " ".join(json.load(answer)["warnings"])


def monitors(folder):
    """The processes that have ``folder`` among their arguments."""
    for path in Path("/proc").glob("[0-9]*/cmdline"):
        with contextlib.suppress(OSError):
            if bytes(folder) in path.read_bytes().split(b"\0"):
                yield int(path.parent.name)


def test_calibrate_loads_only_what_it_has_just_fitted_and_is_of_use(operator):
    with open(operator.folder / "parms/p300kit/mode-calibration.prm", "a") as preset:
        preset.write("Application string TextToSpell= QUICKLY\n")
        preset.write("Application float PreSequenceDuration= 0.5s\n")
    unfitted = loaded(operator)
    assert "holds no copy-spelling run" in operator.press("Calibrate", FITTED)
    assert "No model is loaded" in operator.press("Spell", STARTED)
    enter(operator, SourceSpeed=1)
    operator.press("Record", STARTED)
    operator.wait_for("Running")
    for title in ("Calibrate", "Record", "Spell"):
        operator.press(title, f"Warning: {title}: A run is under way")
    operator("Stop")
    operator.wait_for("Suspended")
    assert loaded(operator) == unfitted
    enter(operator, SourceSpeed=0)
    record(operator)
    said = operator.press("Calibrate", FITTED)
    assert "Good to go" in said
    assert "Calibrate: loaded" in said, said
    assert re.search("Left out .*R01.dat", said)
    operator.press("Calibrate", FITTED)
    first, second = sorted(operator.data.glob("*/*_model*.prm"))
    assert first.parent.name == f"{SUBJECT}001"
    wait_until(first.with_suffix(".html").exists)
    assert read_prm(first)["Classifier"] == read_prm(second)["Classifier"]
    every, fitted = operator("List parameters"), loaded(operator)
    assert fitted != unfitted
    assert not operator(f"Load parameterfile {word(str(second))}")
    assert operator("List parameters") == every

    enter(operator, SubjectName="Nobody", SimulatedAmplitude=0)
    record(operator)
    said = operator.press("Calibrate", FITTED)
    assert "no better than chance" in said
    assert "No model was loaded. The one from before is still in place." in said
    assert loaded(operator) == fitted
    assert not list(operator.data.glob("Nobody001/*.prm"))
    assert "fitted under another SubjectName" in operator.press("Spell", STARTED)


def test_a_day_from_the_buttons_alone(operator):
    def latest():
        return Recording(max(operator.data.glob("*/*.dat")))

    def until(pattern):
        wait_until(lambda: re.search(pattern, operator.log()), operator.describe)

    record(operator)
    assert "Good to go" in operator.press("Calibrate", FITTED)
    with contextlib.ExitStack() as stack:
        stack.callback(lambda: [end_group(pid) for pid in monitors(operator.data)])
        said = operator.press("Monitor", "Monitor: ")
        assert "Warning" not in said
        assert len(list(monitors(operator.data))) == 1
        enter(operator, SimulatedText="HELLO MY GOOD FRIEND ", SimulatedSeed=2, SourceSpeed=16)
        assert not operator("Set parameter Source list SimulatedAwayTimes= 2 25s 85s")
        assert "Warning: Spell" not in operator.press("Spell", STARTED)
        until("(?is)Spoke: hello.*Spoke: friend")
        until("(?s)sees no response.*has woken.*sees no response")  # with nothing left to type
        operator("Stop")
        operator.wait_for("Suspended", "ParamsModified")
        assert operator("Get parameter TextResult").upper().strip() == "HELLO MY GOOD FRIEND"
        day = latest()
        away, resting = day.state("SimulatedAway") > 0, day.state("Standby") > 0
        back = np.flatnonzero(away)[-1]
        assert resting[back - 20 * 256 : back].all()
        assert not resting[back : back + 60 * 256].all()
        assert "Selected command: H" in next(day.path.parent.glob("*.applog")).read_text()

        enter(operator, SourceSpeed=1)
        operator.press("Spell", STARTED)
        wait_until(lambda: latest().path != day.path and latest().samples > 10 * 256)
        assert "P4" not in warnings(said)
        operator("Set state SimulatedBad 5")
        wait_until(lambda: "P4" in warnings(said))
        late = np.count_nonzero(latest().state("SimulatedBad")) / 256
        print(f"The monitor named the electrode after {late:.1f} s of signal.")
        assert 0 < late <= 5
        operator("Stop")
        operator.wait_for("Suspended", "ParamsModified")
    assert "Warning" not in operator.press("Record", STARTED)
    operator("Stop")
    assert ": Error" not in operator.describe()
