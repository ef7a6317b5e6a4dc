"""What a BCI2000 folder holds."""

from __future__ import annotations

from pathlib import Path

from ..errors import FileError
from ..files import reading


def programs(folder: Path) -> set[str]:
    """The names of the programs in ``prog``, which must include the Operator."""
    prog = folder / "prog"
    with reading(prog):
        paths = list(prog.iterdir()) if prog.is_dir() else []
    names = {path.stem for path in paths if path.suffix.lower() in ("", ".exe", ".app")}
    if "Operator" not in names:
        raise FileError(f"{folder}: has no prog/Operator. Give the folder that holds BCI2000.")
    return names
