"""The ``p300kit`` command. Only the chosen command is imported, so that each starts quickly."""

from __future__ import annotations

import argparse
import errno
import importlib
import sys
from typing import Sequence

from .parsing import Parser
from .terminal import complain, guarded_stdout, progress_on_stderr, warnings_on_stderr

COMMANDS = {
    "demo": "calibrate and spell with a simulated participant",
    "calibrate": "fit a model (.prm) to copy-spelling runs (.dat)",
    "evaluate": "show what a model spells in other runs",
    "monitor": "watch the signal and the responses live, in a browser",
    "analyze": "run the papers' analyses: electrodes, times, peaks and band power",
    "study": "measure and compare every person, condition and classifier",
    "export": "write epochs to HDF5, for MATLAB or MNE",
    "info": "describe a recording or a parameter file",
    "replay": "run a recording through the online modules again",
    "simulate": "estimate a person's typing rate with each preset",
    "patterns": "describe or plot a preset's flashes",
    "preset": "make a fast preset for another language",
    "lexicon": "make word counts from a lab's own texts",
    "speak": "try the voice, or write speech to a WAV file",
    "install": "write batch files and presets into a BCI2000 folder",
    "doctor": "check a set-up: Pythons, batch files, .prm files and a recording",
}


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    try:
        with warnings_on_stderr(), guarded_stdout() as stdout, progress_on_stderr():
            status = _run(sys.argv[1:] if arguments is None else list(arguments))
    except KeyboardInterrupt:
        complain("interrupted")
        return 130
    if stdout.error is None:
        return status
    is_closed = sys.platform == "win32" and stdout.error.errno == errno.EINVAL
    if not (is_closed or isinstance(stdout.error, BrokenPipeError)):  # the reader has seen enough
        complain(f"error: the results could not be printed: {stdout.error.strerror}.")
    return status or 1


def _run(arguments: Sequence[str]) -> int:
    # This loads numpy, which takes long enough for a Ctrl-C to land in it.
    from ..bci2000_bridge.errors import P300KitError

    try:
        parser = _parser(arguments)
        parsed = parser.parse_args(arguments)
        if parsed.version:
            from importlib.metadata import version

            print(f"p300kit {version('p300kit')}")
            return 0
        if parsed.command is None:
            parser.print_help()
            return 2
        return int(parsed.run(parsed))
    except P300KitError as error:
        complain(f"error: {error}")
    except MemoryError:
        complain("error: there is not enough memory. Choose fewer channels or runs.")
    return 1


def _parser(arguments: Sequence[str]) -> argparse.ArgumentParser:
    parser = Parser(
        prog="p300kit",
        description="P300-speller calibration and modules for BCI2000.",
        epilog="Start with: p300kit demo. Each command has its own --help.",
    )
    parser.add_argument("--version", action="store_true", help="show the version")
    if arguments and not arguments[0].startswith("-") and arguments[0] not in COMMANDS:
        from ..bci2000_bridge.errors import excerpt, suggestion

        given = arguments[0]
        parser.error(f"there is no command {excerpt(given)}{suggestion(given, COMMANDS)}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    for name, summary in COMMANDS.items():
        own = commands.add_parser(name, help=summary)
        if name in arguments[:1]:
            module = importlib.import_module(f".{name}", __package__)
            own.description = module.__doc__
            module.add_arguments(own)
            own.set_defaults(run=module.run)
    return parser
