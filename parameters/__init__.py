"""Ready ``.prm`` files: a preset for each paradigm, and the modes of spelling."""

from __future__ import annotations

from pathlib import Path

from ..bci2000_bridge.errors import P300KitError, excerpt, suggestion
from ..bci2000_bridge.parameters import Parameters
from ..bci2000_bridge.prm import read_prm

__all__ = ["preset_names", "read_preset"]

_FOLDER = Path(__file__).parent
SELF_CALIBRATING = _FOLDER / "mode-self-calibrating.prm"


def preset_names() -> list[str]:
    """The presets that ship, each a layout with its paradigm and timing."""
    return sorted(path.stem for path in _FOLDER.glob("*.prm") if not path.stem.startswith("mode-"))


def read_preset(name: str) -> Parameters:
    """The parameters of a preset.

    Args:
        name: one of ``preset_names()``, or the path of a lab's own ``.prm`` file.
    """
    names = preset_names()
    if Path(name).is_file():
        return read_prm(name)
    stem = name.lower()[:-4] if name.lower().endswith(".prm") else name.lower()
    if stem not in names:
        raise P300KitError(
            f"There is no preset or file {excerpt(name)}{suggestion(name, names)}. "
            f"The presets are {', '.join(names)}."
        )
    return read_prm(_FOLDER / f"{stem}.prm")
