"""The text of Operator batch files, which start a source, a processing and an application."""

from __future__ import annotations

import os
from typing import Sequence
from urllib.parse import quote

# The system's shell reads these two lines (POSIX the first, Windows the second), and hands the
# file to BCI2000Shell.
_LAUNCHER = (
    "#! ../prog/BCI2000Shell",
    r"@cls & ..\prog\BCI2000Shell %0 %* #! && exit /b 0 || exit /b 1\n",
)
_BCPY2000_PREFIXES = {"Source": "Src", "SignalProcessing": "Sig", "Application": "App"}


def start_module(program: str, *arguments: str) -> str:
    """The line that starts a core module on this machine."""
    words = (quote(os.fsencode(word), safe="/:=") for word in (program, *arguments, "--local"))
    return f"Start executable {' '.join(words)}"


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
