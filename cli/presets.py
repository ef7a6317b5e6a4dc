"""Presets as the commands take them: by name, or as a lab's own file."""

from __future__ import annotations

from ..bci2000_bridge.errors import FileError
from ..bci2000_bridge.parameters import Parameters
from ..parameters import preset_names, read_preset


def choices() -> str:
    """For ``--help``."""
    return f"A .prm file, or one of {', '.join(preset_names())}"


def read(name: str) -> Parameters:
    """Refuse a model, which would pass for a preset that leaves all at the defaults."""
    preset = read_preset(name)
    if "ModelFormat" in preset and "TargetDefinitions" not in preset and "Paradigm" not in preset:
        raise FileError(f"{name}: is a model. Give a preset, such as row-column-6x6.")
    return preset
