"""Finding the files that parameters name."""

from __future__ import annotations

import os
from pathlib import Path

from ...bci2000_bridge.errors import ParameterError, excerpt
from ...bci2000_bridge.parameters import Parameters

_SOUND_TABLES = ("AudioStimuliRowsFiles", "AudioStimuliColsFiles")


def find(parameter: str, name: str) -> Path:
    """The file or folder ``name``, which is relative to the working directory as in BCI2000.

    Backslashes separate folders on every system, since most parameter files come from Windows.
    """
    path = os.path.join(os.getcwd(), name.replace("\\", "/"))
    if not os.path.exists(path):
        raise ParameterError(
            f"{parameter}: {excerpt(name, 260)} does not exist. Give its full path, or one "
            f"relative to {os.getcwd()}."
        )
    return Path(path)


def parameter_naming(parameters: Parameters, sound: str) -> str:
    """The parameter in which the user will find ``sound``."""
    for name in _SOUND_TABLES:
        if name in parameters and sound in parameters[name].values:
            return name
    return "TargetDefinitions"
