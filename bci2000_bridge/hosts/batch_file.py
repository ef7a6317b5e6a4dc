"""The text of Operator batch files, which start a source, a processing and an application."""

from __future__ import annotations

import contextlib
import os
import re
from pathlib import Path
from typing import Sequence
from urllib.parse import quote

from ..files import reading
from .windows_paths import console_page, short_path

# The system's shell reads these two lines (POSIX the first, Windows the second), and hands the
# file to BCI2000Shell.
_LAUNCHER = (
    "#! ../prog/BCI2000Shell",
    r"@cls & ..\prog\BCI2000Shell %0 %* #! && exit /b 0 || exit /b 1\n",
)
FIND_PYTHON = "FindPortablePython.bat"  # BCPy2000's own way to its Python
_PYTHON = "p300kit-python.cmd"
_CONNECT_SECONDS = 20
_BCPY2000_PREFIXES = {"Source": "Src", "SignalProcessing": "Sig", "Application": "App"}


def word(text: str) -> str:
    """One ASCII word in which nothing acts as script."""
    return quote(os.fsencode(text), safe="/:=")


def start_module(program: str, *arguments: str) -> str:
    """The line that starts a core module on this machine."""
    return f"Start executable {' '.join(map(word, (program, *arguments, '--local')))}"


def python_launcher(python: str, is_windows: bool) -> tuple[str, dict[str, bytes]]:
    """The start of a line that runs this Python from ``prog``, and the files that it needs there.

    On Windows the Operator takes a path's bytes for the ANSI code page, and starts only ``.exe``
    files. So a path beyond ASCII gives way to its 8.3 form. Where the disk keeps none, it goes into
    a file for cmd that names its own code page.
    """
    short = short_path(python) if is_windows and not python.isascii() else python
    if short.isascii() or not is_windows:
        return f"Start executable {word(short)}", {}
    path, page = python.replace("/", "\\").replace("%", "%%"), console_page(python)
    lines = ("@echo off", "setlocal DisableDelayedExpansion", f"chcp {page} >nul", f'"{path}" %*')
    content = "".join(f"{line}\r\n" for line in lines).encode(f"cp{page}")
    return f"Start executable $COMSPEC /d /c .%5C{_PYTHON}", {f"prog/{_PYTHON}": content}


def launched_python(words: list[str], prog: Path) -> list[str]:
    """A command line, with the Python itself in place of ``python_launcher``'s detour."""
    if words[3:4] != [f".\\{_PYTHON}"]:
        return words
    with reading(prog / _PYTHON):
        match = re.search(rb'chcp (\d+) >nul\s+"(.*)" %\*', (prog / _PYTHON).read_bytes())
    with contextlib.suppress(LookupError, ValueError):  # edited, and then left unchecked
        if match:
            return [match[2].decode(f"cp{int(match[1])}").replace("%%", "%"), *words[4:]]
    return words


def set_button(number: int, title: str, command: str) -> str:
    """The line that puts a command on one of the Operator's four buttons, to run in ``prog``."""
    script = f"Change directory $BCI2000LAUNCHDIR; {command}"
    deferred = re.sub(r'[%$"]', lambda found: quote(found[0]), script)
    return f'Set button {number} {word(title)} "{deferred}"'


def start_bcpy2000(kind: str, folder: str) -> str:
    """The line that starts ``Python<kind>`` on ``Bci<kind>.py`` in ``folder``, with a log there."""
    options = {
        "WD": ".",  # relative paths in parameters then start from prog, as for any other module
        "ClassFile": f"{folder}/Bci{kind}.py",
        "Shell": 0,
        "Log": f"{folder}/{kind}.log",
    }
    prefix = f"--Python{_BCPY2000_PREFIXES[kind]}"
    return start_module(f"Python{kind}", *(f"{prefix}{k}={v}" for k, v in options.items()))


def in_turn(source: str, processing: str, application: str) -> list[str]:
    """The three lines that start the modules, each followed by a wait that names a missing one.

    The Operator can hang for good if a module connects while it reads another's parameters: it may
    then read from the socket that it has yet to accept on. A module's port is among its parameters,
    and the pause is for those that follow it.

    The source comes last. FilePlayback publishes all of a recording's parameters, and if a filter
    then declares one of them again, files are loaded into the copy that nothing reads.
    """
    starts = {"SignalProcessing": processing, "Application": application, "SignalSource": source}
    lines = ["# One module at a time, the source last: the Operator can hang if two overlap."]
    for slot, start in starts.items():
        has_come = f"Exists parameter {slot}Port"
        lines += [
            start,
            f"waits:=0; do; Sleep 0.1; waits:=waits+1; until {has_come} || "
            f"waits>={10 * _CONNECT_SECONDS}",
            f"if {has_come}; Sleep 0.2; else; Warn The {slot} module has not connected in "
            f"{_CONNECT_SECONDS} s. If it stays away, run p300kit doctor on this batch file.; end",
        ]
    return lines


def batch_text(before: Sequence[str], modules: Sequence[str], after: Sequence[str]) -> str:
    """A whole file, with this system's line ends. The lines ``before`` run in its own folder."""
    lines = (
        *_LAUNCHER,
        *before,
        "Change directory $BCI2000LAUNCHDIR",
        "Show window; Set title ${Extract file base $0}",
        "Reset system",
        "Startup system 127.0.0.1",
        *modules,
        "Wait for Connected 60",
        *after,
    )
    return "".join(line + os.linesep for line in lines)
