"""The page in a real browser, while a file grows."""

import time
from urllib.parse import quote

import numpy as np
import pytest
from browsing import chromium, each
from growing import Tape, serving
from spelling_runs import setting, write_run

from p300kit.bci2000_bridge import DatWriter, Parameters, State
from p300kit.offline.monitor.server import address

MARKUP = "\"'><script>alert(1)</script><img src=x>"

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def page():
    with chromium() as opened:
        yield opened


def wait_for(page, selector, words, meanwhile=lambda: None):
    for _ in range(400):
        meanwhile()
        if words in " ".join(each(page, selector, "e.checkVisibility() ? e.textContent : ''")):
            return
        time.sleep(0.05)
    pytest.fail(f"{selector} never showed {words!r}: {each(page, 'body', 'e.innerText')}")


def test_the_page_follows_a_run_and_never_looks_healthy_when_frozen(page, tmp_path):
    names = ["Fz", "Cz", "Pz", "Oz", quote(MARKUP), "電極"]
    unplugged = setting(4, 0.0, slice(15 * 128, None))
    tape = Tape(write_run(tmp_path / "whole", names=names, change=unplugged), tmp_path / "R01.dat")
    times = iter(np.arange(3, tape.seconds, 0.125).tolist())
    with serving(tmp_path) as server:
        page.get(address(server.port))
        wait_for(page, "#message", "Waiting for a run")
        wait_for(page, "#status.recording", "Recording", lambda: tape.to(next(times)))
        assert each(page, "#placed .fine text:first-of-type", "e.textContent") == names[:4]
        assert each(page, "#warnings li", "1") == []
        tape.to(tape.seconds)
        wait_for(page, "#enough", "Enough")
        assert each(page, "#warnings li", "e.textContent") == [
            f"Channel {MARKUP} is flat: check that it is plugged in."
        ]
        assert each(page, "#unplaced li", "e.textContent") == [f"{MARKUP}: flat", "電極"]
        assert len(each(page, "figure", "1")) == 6
        assert each(page, "path.target", "e.getBBox().height")[-1] > 30
        assert each(page, "body script, img", "e.tagName") == []
        assert each(page, "html", "e.scrollWidth - e.clientWidth") == [0]
        wait_for(page, ".stale #message", "has not grown")
        loaded = page.execute_script("return performance.getEntriesByType('resource')")
        assert {one["name"].startswith(address(server.port)) for one in loaded} == {True}
        assert page.get_log("browser") == []
    wait_for(page, ".stale #message", "does not answer")
    assert page.title.startswith("Not connected")


def test_typed_text_stays_text_and_an_alarm_cannot_be_missed(page, tmp_path):
    lines = [
        *("S int SourceCh= 1", "S int SamplingRate= 64", "S int SampleBlockSize= 4"),
        *("A intlist NumMatrixColumns= 1 1", "A intlist NumMatrixRows= 1 1"),
        f"A matrix TargetDefinitions= 1 2 x {quote(MARKUP)}",
    ]
    states = [State(name, 2) for name in ("StimulusCode", "SelectedTarget", "Standby", "Alarm")]
    writer = DatWriter(tmp_path / "R01.dat", Parameters(lines), states)

    def recording(**values):
        return lambda: writer.write(np.random.standard_normal((1, 4)), values)

    with writer, serving(tmp_path) as server:
        page.get(address(server.port))
        wait_for(page, "#text", MARKUP, recording(SelectedTarget=1))
        assert each(page, "#text *", "1") == []
        assert each(page, "#alarm, #standby", "e.checkVisibility()") == [False, False]
        wait_for(page, "#standby", "Standby", recording(Standby=1))
        wait_for(page, "#alarm.sounding", "CALL FOR HELP", recording(Alarm=2))
        assert page.title.startswith("CALL FOR HELP")
