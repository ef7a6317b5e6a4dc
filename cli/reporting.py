"""Making the report for calibrate and evaluate, whose results stand without it."""

from __future__ import annotations

import argparse
import os
from pathlib import Path
from typing import Callable, Sequence

from ..bci2000_bridge.errors import P300KitError
from ..bci2000_bridge.files import PathLike
from .terminal import complain, progress_on_stderr, say

_NOT_OPTIONS = ("command", "run", "version", "model", "runs", "json")


def make(
    path: PathLike, write: Callable[..., None], arguments: argparse.Namespace, runs: Sequence[Path]
) -> str | None:
    """Write the report and return its name, or warn and return None."""
    try:
        with progress_on_stderr() as progress:
            write(path, command=_command(arguments, runs), progress=progress)
    except (P300KitError, ImportError, MemoryError) as error:
        complain(f"warning: no report was written: {str(error) or 'there is not enough memory.'}")
        return None
    if not arguments.json:
        say(f"Wrote the report {path}. Open it in a browser.")
    return os.fspath(path)


def _command(arguments: argparse.Namespace, runs: Sequence[Path]) -> list[str]:
    """The words of the same command, with folders and wildcards spelled out as they were found."""
    given = vars(arguments)
    words = ["p300kit", arguments.command]
    words += [*filter(None, [given.get("model")]), *map(str, runs)]
    for name, value in given.items():
        if name not in _NOT_OPTIONS and value is not None and value is not False:
            is_bare = value is True or value == ""
            values = value if isinstance(value, list) else [] if is_bare else [value]
            words += [f"--{name.replace('_', '-')}", *map(str, values)]
    return words
