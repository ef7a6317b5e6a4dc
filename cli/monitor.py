"""Watch the newest recording in a folder while it grows: electrodes, responses, text and accuracy.

The page is served to this computer alone. End it with Ctrl-C.
"""

from __future__ import annotations

import argparse
import contextlib
import math
import threading
import webbrowser
from typing import Any

from ..bci2000_bridge.errors import P300KitError
from ..offline.monitor.claim import Claim, Running
from ..offline.monitor.monitor import Monitor
from ..offline.monitor.server import Server, address
from ..offline.recordings.finding import identity
from . import options, terminal
from .terminal import complain, print_json, printable, say

_ALARMS = {"asking": "The user is being asked to confirm a call for help.", "sounding": "ALARM!"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="FOLDER", help="a session's, or the data directory")
    parser.add_argument(
        "--model", metavar="MODEL.prm", help="by default the one that was loaded for the run"
    )
    parser.add_argument("--port", type=_port, default=0, metavar="N", help="by default a free one")
    parser.add_argument("--no-browser", action="store_true", help="only print the page's address")
    parser.add_argument(
        "--quit-after",
        type=_seconds,
        metavar="SECONDS",
        help="end when no page has asked and no file has grown for so long",
    )
    parser.add_argument("--once", action="store_true", help="print the present state, and end")
    options.add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    if arguments.json and not arguments.once:
        raise P300KitError("--json prints the present state, so it needs --once.")
    monitor = Monitor(arguments.folder, arguments.model)
    if arguments.once:
        (print_json if arguments.json else _print_state)(monitor.once())
        return 0
    terminal._METER.is_on = False  # waiting is this command's work, and has no progress to show
    model = identity(arguments.model) if arguments.model else ""
    with contextlib.closing(Claim(arguments.folder)) as claim:
        other = claim.other
        if other and model in ("", other.model) and arguments.port in (0, other.port):
            say(f"The monitor is already running at {address(other.port)}")
            if not arguments.no_browser:
                _open(other.port)
            return 0
        with Server(arguments.port) as server, contextlib.suppress(KeyboardInterrupt):
            claim.announce(Running(server.port, model))
            say(f"The monitor is at {address(server.port)}")
            if not arguments.no_browser:  # some browsers return only when they are closed
                threading.Thread(target=_open, args=(server.port,), daemon=True).start()
            server.follow(monitor, arguments.quit_after)
    return 0


def _open(port: int) -> None:
    if not webbrowser.open(address(port)):
        complain(f"warning: no browser could be started. Open {address(port)} in one.")


def _print_state(state: dict[str, Any]) -> None:
    model, calibration = state["model"], state["calibration"]
    lines = [
        _ALARMS.get(state["alarm"]),
        state["file"] and f"{state['file']}: {state['seconds']:.0f} s, {state['flashes']} flashes",
        state["message"],
        state["standby"] and "The speller is in standby.",
        state["text"] and f"Text: {state['text']}",
        model and model["selections"] and f"Model: {model['right']} of {model['selections']} right",
        calibration and calibration["message"],
        *state["notes"],
        *(f"Warning: {warning}" for warning in state["warnings"]),
    ]
    for line in filter(None, lines):
        say(printable(line))


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise argparse.ArgumentTypeError(f"{text!r} is not a port from 0 to 65535")
    return int(text)


def _seconds(text: str) -> float:
    with contextlib.suppress(ValueError):
        if 0 < float(text) < math.inf:
            return float(text)
    raise argparse.ArgumentTypeError(f"{text!r} is not a number of seconds above 0")
