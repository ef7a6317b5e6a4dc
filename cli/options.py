"""Arguments that several commands share."""

from __future__ import annotations

import argparse
import os
from typing import Any

from ..bci2000_bridge.errors import P300KitError
from ..parameters import SELF_CALIBRATING

_SHORTEST_WINDOW = 2  # ms; anything within this of 0 was meant as seconds


def add_model(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "model", type=_model, metavar="MODEL.prm", help="from calibrate or P300Classifier"
    )


def add_runs(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("runs", nargs="+", metavar="RUN.dat", help="files, folders or wildcards")


def add_output(parser: argparse.ArgumentParser, metavar: str, text: str, **more: Any) -> None:
    parser.add_argument("-o", "--output", "--out", metavar=metavar, help=text, **more)


def add_force(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--force", action="store_true", help="write over a file that is not this command's output"
    )


def add_list(parser: argparse.ArgumentParser, flag: str, **more: Any) -> None:
    """A flag that takes several values, and adds to them when it is repeated."""
    parser.add_argument(flag, nargs="+", action="extend", **more)


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON and nothing else")


def add_seed(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--seed", type=_seed, default=1, metavar="S", help="default: %(default)s")


def add_settings(parser: argparse.ArgumentParser) -> None:
    """``dict(arguments.settings)`` gives the values by name."""
    parser.add_argument(
        "--set",
        dest="settings",
        action="append",
        default=[],
        type=_setting,
        metavar="NAME=VALUE",
        help="override a parameter, after all files; may be repeated",
    )


def window_seconds(flag: str, start: float, end: float) -> tuple[float, float]:
    """The command line counts milliseconds, as BCI2000 does, and the library seconds."""
    if start < end and max(-start, end) <= _SHORTEST_WINDOW:
        raise P300KitError(
            f"{flag} counts milliseconds. For {start:g} to {end:g} s, give "
            f"{start * 1000:g} {end * 1000:g}."
        )
    return start / 1000, end / 1000


def _model(path: str) -> str:
    if path.lower().endswith((".dat", ".edf")) or os.path.isdir(path):
        raise P300KitError(f"{path}: is not a model. Give the model (.prm) first, then the runs.")
    is_shipped = path.lower() in (SELF_CALIBRATING.name, SELF_CALIBRATING.stem)
    return str(SELF_CALIBRATING) if is_shipped and not os.path.exists(path) else path


def _setting(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals or not name.strip():
        raise argparse.ArgumentTypeError(f"{text!r} is not NAME=VALUE")
    return name.strip(), value


def _seed(text: str) -> int:
    if not text.isdecimal() or int(text) > 2**30:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 0 to {2**30}")
    return int(text)
