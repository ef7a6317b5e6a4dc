"""From what was typed on a command line to a list of ``.dat`` files."""

from __future__ import annotations

import glob
import os
import re
from pathlib import Path
from typing import Iterable

from ...bci2000_bridge.errors import FileError
from ...bci2000_bridge.files import PathLike, reading


def find_recordings(given: PathLike | Iterable[PathLike]) -> list[Path]:
    """Expand folders and wildcards, which Windows leaves to the program. No file comes twice."""
    found: dict[str, Path] = {}
    for item in [given] if isinstance(given, (str, os.PathLike)) else given:
        for path in _expand(Path(item)):
            found.setdefault(identity(path), path)
    if not found:
        raise FileError("No recordings were given. Name one or more .dat files.")
    return list(found.values())


def identity(path: PathLike) -> str:
    """What all spellings of one path share."""
    return os.path.normcase(os.path.realpath(path))


def natural_order(path: Path) -> list[tuple[int, str]]:
    """A sorting key that puts R2 before R10."""
    parts = re.findall(r"\d{1,18}|\D+", str(path).lower())
    return [(int(part), "") if part.isdecimal() else (-1, part) for part in parts]


def _expand(path: Path) -> list[Path]:
    with reading(path):
        if os.path.isdir(path):
            inside = [one for one in path.iterdir() if _is_recording(one)]
            inside = inside or [one for one in path.rglob("*") if _is_recording(one)]
            if not inside:
                raise FileError(f"{path}: holds no .dat files. Check the folder.")
            return sorted(inside, key=natural_order)
        if os.path.exists(path) or not re.search(r"[*?\[]", str(path)):
            return [path]
    # Brackets are commoner in folder names than in patterns.
    patterns = (str(path).replace("[", "[[]"), str(path))
    matches = next(filter(None, (glob.glob(one, recursive=True) for one in patterns)), [])
    paths = sorted(map(Path, matches), key=natural_order)
    recordings = [one for one in paths if _is_recording(one)]
    recordings = recordings or [
        one for folder in paths if folder.is_dir() for one in _expand(folder)
    ]
    if not recordings:
        raise FileError(f"{path}: matches no .dat file. Check the pattern.")
    return recordings


def _is_recording(path: Path) -> bool:
    return path.suffix.lower() == ".dat" and not path.name.startswith("._") and path.is_file()
