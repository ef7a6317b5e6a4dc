"""The ``p300kit`` command. Only the chosen command is imported, so that each starts quickly."""

from __future__ import annotations

import argparse
import importlib
import os
import sys
from typing import Sequence

from ..bci2000_bridge.errors import P300KitError
from .terminal import complain, warnings_on_stderr

COMMANDS = {
    "demo": "calibrate and spell with a simulated participant",
    "calibrate": "fit a model (.prm) to copy-spelling runs (.dat)",
    "evaluate": "show what a model spells in other runs",
    "analyze": "run the papers' analyses: electrodes, times, peaks and band power",
    "study": "measure and compare every person, condition and classifier",
    "export": "write epochs to HDF5, for MATLAB or MNE",
    "info": "describe a recording or a parameter file",
    "replay": "run a recording through the online modules again",
    "simulate": "estimate a person's typing rate with each preset",
    "patterns": "describe or plot a preset's flashes",
    "lexicon": "make word counts from a lab's own texts",
    "install": "write batch files and presets into a BCI2000 folder",
    "doctor": "check the Python, the display, a BCI2000 folder and a model",
}


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    arguments = sys.argv[1:] if arguments is None else list(arguments)
    try:
        with warnings_on_stderr():
            parser = _parser(arguments)
            parsed = parser.parse_args(arguments)
            if parsed.version:
                from importlib.metadata import version

                print(f"p300kit {version('p300kit')}")
                return 0
            if parsed.command is None:
                parser.print_help()
                return 2
            status = int(parsed.run(parsed))
            sys.stdout.flush()
            return status
    except P300KitError as error:
        complain(f"error: {error}")
    except MemoryError:
        complain("error: there is not enough memory. Choose fewer channels or runs.")
    except BrokenPipeError:  # whoever read the output has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        complain("interrupted")
        return 130
    return 1


def _parser(arguments: Sequence[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="p300kit",
        description="P300-speller calibration and modules for BCI2000.",
        epilog="Start with: p300kit demo. Each command has its own --help.",
    )
    parser.add_argument("--version", action="store_true", help="show the version")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    for name, summary in COMMANDS.items():
        own = commands.add_parser(name, help=summary, allow_abbrev=False)
        if name in arguments[:1]:
            module = importlib.import_module(f".{name}", __package__)
            own.description = module.__doc__
            module.add_arguments(own)
            own.set_defaults(run=module.run)
    return parser
