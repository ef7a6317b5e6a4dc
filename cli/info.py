"""Describe a recording (.dat, .edf) or a parameter file (.prm)."""

from __future__ import annotations

import argparse

from ..offline.inspection.description import describe_file
from . import options
from .terminal import print_json, print_table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="one .dat, .edf or .prm file")
    options.add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    facts = describe_file(arguments.file)
    if arguments.json:
        print_json(facts)
    else:
        print_table(["", ""], [(name.replace("_", " "), value) for name, value in facts.items()])
    return 0
