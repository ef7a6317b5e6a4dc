"""The one place where a file is opened as a recording."""

from __future__ import annotations

import os
from pathlib import Path

from ...bci2000_bridge.dat import Recording
from ...bci2000_bridge.files import PathLike
from .edf import read_edf


def open_recording(path: PathLike) -> Recording:
    """An EDF file if its name says so, and otherwise one of BCI2000's."""
    return read_edf(Path(path)) if os.fspath(path).lower().endswith(".edf") else Recording(path)
