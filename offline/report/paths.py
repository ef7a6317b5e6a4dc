"""Where a report goes."""

from __future__ import annotations

from pathlib import Path
from typing import Iterable

from ...bci2000_bridge.errors import FileError
from ...bci2000_bridge.files import PathLike, check_output

_SUFFIXES = (".html", ".htm")


def beside(model: PathLike, run: PathLike | None = None) -> Path:
    """``model.html`` for a calibration, and ``model-run.html`` for an evaluation."""
    path = Path(model)
    stem = path.name if path.suffix.lower() in _SUFFIXES else path.stem
    return path.parent / (f"{stem}.html" if run is None else f"{stem}-{Path(run).stem}.html")


def check_report(path: PathLike, inputs: Iterable[PathLike]) -> None:
    """Refuse, before any long work, a path that is an input, or at which no report can stand."""
    check_output(path, inputs)
    if Path(path).suffix.lower() not in _SUFFIXES:
        raise FileError(f"{path}: a report's name must end in .html. Choose another name.")
