"""Trying the Pythons that BCI2000 will start, which need not be the one that runs this."""

from __future__ import annotations

import importlib.metadata
import os
import subprocess
import sys
from pathlib import Path
from typing import Mapping, Sequence

from .findings import NOTE, OK, PROBLEM, Finding

_PATIENCE_SECONDS = 120
_OURS = "p300kit.modules.processing.module, p300kit.modules.speller.application, pygame"
_REPORT = (
    "import importlib.metadata as m, platform; "
    "print(platform.python_version(), *[d.version for d in m.distributions(name='p300kit')][:1])"
)
# In the order in which FindPortablePython.bat tries them. Without it, only the last counts.
_HOMES = ("PYTHONHOME_BCI2000", "BCPY2000PYTHONHOME", "PYTHONHOME")
_LAST_RESORT = "C:/python_384_64"
_HOME_PROGRAMS = ("python.exe", "bin/python3.8", "bin/python3", "bin/python")


def check_native(command: Sequence[str], prog: Path) -> Finding:
    """Whether a Python, with its flags, imports our modules when it is started from ``prog``."""
    said, failure = _run([*command, "-c", f"import {_OURS}; {_REPORT}"], prog, os.environ)
    if failure:
        return Finding(
            PROBLEM,
            f"{command[0]} cannot run p300kit's modules: {failure} Install p300kit there, or move "
            "the batch file away and run p300kit install again.",
        )
    return _of_versions(command[0], said, "p300kit")


def check_program(path: str, prog: Path) -> Finding:
    """Whether one of our own core modules starts."""
    failure = _run([path, "--help"], prog, os.environ)[1]
    if failure:
        return Finding(PROBLEM, f"{path} does not start: {failure} Install p300kit again.")
    return Finding(OK, f"{path} starts.")


def check_bcpy2000(prog: Path, is_sought: bool, is_wanted: bool) -> Finding:
    """``is_sought``: FindPortablePython.bat runs first. ``is_wanted``: this route will be used."""
    names = _HOMES if is_sought else _HOMES[-1:]
    variable = next((name for name in names if os.environ.get(name)), "Its home")
    home = os.environ.get(variable, _LAST_RESORT * (is_sought and os.path.isdir(_LAST_RESORT)))
    if not home:
        is_sure = is_wanted and sys.platform == "win32"
        return Finding(
            PROBLEM if is_sure else NOTE,
            "BCPy2000's Python was not found, so it was not tried. Without it that route stops "
            f'with "No module named encodings". Set {names[0]} to its folder'
            + ("." if is_sought else f": {_HOMES[0]} needs batch/FindPortablePython.bat."),
        )
    found = [path for path in (Path(home, name) for name in _HOME_PROGRAMS) if path.is_file()]
    if not found:
        return Finding(PROBLEM, f"{variable} is {home}, which holds no Python. BCPy2000 needs 3.8.")
    python = str(found[0])
    code = f"import {_OURS}, BCPy2000; {_REPORT}"
    said, failure = _run([python, "-c", code], prog, {**os.environ, "PYTHONHOME": home})
    if failure:
        return Finding(
            PROBLEM,
            f"BCPy2000's Python, {python}, cannot run p300kit's modules: {failure} Install p300kit "
            "and the BCPy2000 framework there.",
        )
    if not said.startswith("3.8."):
        return Finding(
            PROBLEM,
            f"BCPy2000's Python, {python}, is {said.split()[0]}. On any but 3.8 it hangs or fails.",
        )
    return _of_versions(python, said, "BCPy2000 and p300kit")


def _of_versions(python: str, said: str, imported: str) -> Finding:
    version, _, release = said.partition(" ")
    message = f"{python} starts as Python {version}, and imports {imported}."
    own = [one.version for one in importlib.metadata.distributions(name="p300kit")]
    if release and own and release != own[0]:
        return Finding(
            NOTE, f"{message} It has {release}, and this is {own[0]}: upgrade the older."
        )
    return Finding(OK, message)


def _run(command: Sequence[str], folder: Path, variables: Mapping[str, str]) -> tuple[str, str]:
    """The last line that it printed, and why it failed if it did."""
    try:
        done = subprocess.run(
            command,
            cwd=folder,
            env=variables,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=_PATIENCE_SECONDS,
        )
    except subprocess.TimeoutExpired:
        return "", f"it gave no answer in {_PATIENCE_SECONDS} s."
    except (OSError, ValueError) as error:
        return "", f"{getattr(error, 'strerror', None) or error}."
    said, errors = (
        [line for line in text.decode(errors="replace").splitlines() if line.strip()]
        for text in (done.stdout, done.stderr)
    )
    if done.returncode or not said:
        causes = [line for line in errors if "Error" in line] or errors
        return "", f"{causes[-1].rstrip('.') if causes else f'it ended with {done.returncode}'}."
    return said[-1].strip(), ""
