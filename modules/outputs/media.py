"""Finding the files that parameters name."""

from __future__ import annotations

import os
import sys
from pathlib import Path

from ...bci2000_bridge.errors import ParameterError, excerpt
from ...bci2000_bridge.parameters import Parameters

_SOUND_TABLES = ("AudioStimuliRowsFiles", "AudioStimuliColsFiles")


def find(parameter: str, name: str) -> Path:
    """The file or folder ``name``, relative to the working directory or to BCI2000's ``prog``.

    The two are the same except under BCPy2000, which moves to a folder of Python files.
    Backslashes separate folders on every system, since most parameter files come from Windows.
    """
    here, program = Path.cwd(), Path(sys.executable or "").parent
    for folder in (here, program if program.name == "prog" else here.parent / "prog"):
        path = folder / name.replace("\\", "/")
        if os.path.exists(path):
            return path
    raise ParameterError(
        f"{parameter}: {excerpt(name, 260)} does not exist. Give its full path, or one "
        f"relative to {here}."
    )


def flash_table(parameters: Parameters, sound: str) -> str:
    """The parameter that gives ``sound`` to a flash, if any does."""
    tables = (name for name in _SOUND_TABLES if name in parameters)
    return next((name for name in tables if sound in parameters[name].values), "")


def parameter_naming(parameters: Parameters, sound: str) -> str:
    """The parameter in which the user will find ``sound``."""
    return flash_table(parameters, sound) or "TargetDefinitions"
