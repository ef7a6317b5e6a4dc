"""Arguments that several commands share."""

from __future__ import annotations

import argparse


def add_model(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL.prm", help="from calibrate or P300Classifier")


def add_runs(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("runs", nargs="+", metavar="RUN.dat", help="files, folders or wildcards")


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


def _setting(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals or not name.strip():
        raise argparse.ArgumentTypeError(f"{text!r} is not NAME=VALUE")
    return name.strip(), value


def _seed(text: str) -> int:
    if not text.isdecimal() or int(text) > 2**30:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 0 to {2**30}")
    return int(text)
