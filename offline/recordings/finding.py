"""From what was typed on a command line to a list of recordings."""

from __future__ import annotations

import glob
import os
import re
from pathlib import Path
from typing import Iterable

from ...bci2000_bridge.errors import FileError
from ...bci2000_bridge.files import RECORDING_SUFFIXES, PathLike, reading


def find_recordings(given: PathLike | Iterable[PathLike]) -> list[Path]:
    """Expand folders and wildcards, which Windows leaves to the program. No file comes twice."""
    found: dict[str, Path] = {}
    for item in [given] if isinstance(given, (str, os.PathLike)) else given:
        for path in _expand(Path(item)):
            found.setdefault(identity(path), path)
    if not found:
        raise FileError("No recordings were given. Name one or more .dat or .edf files.")
    return list(found.values())


def identity(path: PathLike) -> str:
    """What all spellings of one path share."""
    return os.path.normcase(os.path.realpath(path))


def natural_order(path: Path) -> list[tuple[int, str]]:
    """A sorting key that puts R2 before R10."""
    parts = re.findall(r"\d{1,18}|\D+", str(path).lower())
    return [(int(part), "") if part.isdecimal() else (-1, part) for part in parts]


def without_exports(paths: list[Path]) -> list[Path]:
    """An EDF file beside a ``.dat`` file of its name is the same run, which must count once."""
    originals = {one.with_suffix("") for one in paths if one.suffix.lower() == ".dat"}
    return [p for p in paths if p.suffix.lower() == ".dat" or p.with_suffix("") not in originals]


def _expand(path: Path) -> list[Path]:
    with reading(path):
        if os.path.isdir(path):
            inside = [one for one in path.iterdir() if _is_recording(one)]
            inside = inside or [one for one in path.rglob("*") if _is_recording(one)]
            if not inside:
                raise FileError(f"{path}: holds no .dat files, nor any .edf. Check the folder.")
            return without_exports(sorted(inside, key=natural_order))
        if os.path.exists(path) or not re.search(r"[*?\[]", str(path)):
            return [path]
    # Brackets are commoner in folder names than in patterns.
    patterns = (str(path).replace("[", "[[]"), str(path))
    matches = next(filter(None, (glob.glob(one, recursive=True) for one in patterns)), [])
    paths = sorted(map(Path, matches), key=natural_order)
    recordings = without_exports([one for one in paths if _is_recording(one)])
    recordings = recordings or [
        one for folder in paths if folder.is_dir() for one in _expand(folder)
    ]
    if not recordings:
        raise FileError(f"{path}: matches no .dat file, nor any .edf. Check the pattern.")
    return recordings


def _is_recording(path: Path) -> bool:
    is_named = path.suffix.lower() in RECORDING_SUFFIXES and not path.name.startswith("._")
    return is_named and path.is_file()
