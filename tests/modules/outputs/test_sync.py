"""Telling flips that wait for a monitor from those that do not, on a made-up clock."""

import contextlib
import math
import sys

import pytest
from desktops import Desktop

from p300kit.modules.outputs.window import sync


def refreshing(rate):
    return lambda now, last: (math.floor(now * rate) + 1) / rate


def feigned(now, last):
    """SDL's stand-in, which only keeps flips 16 ms apart."""
    return max(now, last + 0.016)


@pytest.mark.parametrize("drawing", [0.0, 0.004, 0.011])
@pytest.mark.parametrize(
    ("ends", "rates", "waits"),
    [
        (refreshing(59.94), [60], True),
        (refreshing(144), [60, 144], True),
        (refreshing(240), [240], True),
        (lambda now, last: now, [60], False),
        (lambda now, last: now, [60, 144], False),
        (feigned, [60], False),
    ],
)
def test_only_flips_that_end_on_a_refresh_wait(monkeypatch, ends, rates, waits, drawing):
    clock = {"now": 0.0031, "last": 0.0}

    def tick():
        clock["now"] += 5e-5
        return clock["now"]

    def flip():
        clock["now"] = clock["last"] = ends(clock["now"] + drawing, clock["last"])

    monkeypatch.setattr(sync, "perf_counter", tick)
    assert sync.waits_for_monitor(flip, rates) == waits


RUN = """
import logging, sys
from speller_rig import QUICK, Responder
from p300kit.bci2000_bridge import EmbeddedHost
from p300kit.modules import P300Processing, Speller
logging.basicConfig(stream=sys.stdout, level=logging.INFO)
with EmbeddedHost(Responder([1]), P300Processing(), Speller()) as host:
    host.configure({**QUICK, "WindowWidth": 200, "WindowHeight": 150})
    host.run()
"""


@pytest.mark.slow
def test_a_virtual_screen_is_never_called_punctual():
    with contextlib.ExitStack() as stack:
        said = Desktop(stack).start(sys.executable, "-c", RUN).stdout.read()
    assert said.count("do not wait for the monitor") == 2  # at Set Config, and after the run
    assert "None of" not in said
