"""Where a run's files go."""

from __future__ import annotations

import contextlib
import itertools
import os
import re
import time
from pathlib import Path

from ..bci2000_bridge.parameters import Parameters


def has_place(parameters: Parameters) -> bool:
    """Whether the set-up names any folder. Without BCI2000 it need not."""
    return "DataDirectory" in parameters or bool(parameters.text("TextWindowFilePath", ""))


def session_folder(parameters: Parameters) -> Path | None:
    """The folder of BCI2000's recordings, or else its DataDirectory, if either exists."""
    text = parameters.text
    data = Path(text("DataDirectory", "").replace("\\", "/"))
    session = data / (text("SubjectName", "") + text("SubjectSession", ""))
    folders = (session, data) if "DataDirectory" in parameters else ()
    return next((folder for folder in folders if os.path.isdir(folder)), None)


def text_folder(parameters: Parameters) -> Path:
    """TextWindowFilePath, or else the session's folder."""
    given = parameters.text("TextWindowFilePath", "").replace("\\", "/")
    return Path(given) if given else session_folder(parameters) or Path()


def new_path(folder: Path, stem: str, suffix: str) -> Path:
    """A name with the date and time that no file has yet."""
    stem += time.strftime("%Y%m%d_%H%M%S")
    names = itertools.chain([stem], (f"{stem}_{number}" for number in itertools.count(2)))
    paths = (folder / f"{name}{suffix}" for name in names)
    return next(path for path in paths if not os.path.exists(path))


def personal_path(parameters: Parameters, suffix: str) -> Path:
    """A file of this person's that outlasts sessions: their name and ``suffix``."""
    given = parameters.text("TextWindowFilePath", "") or parameters.text("DataDirectory", "")
    name = parameters.text("SubjectName", "")
    safe = re.sub(r'[\x00-\x1f"%*/:<>?\\|]', lambda match: f"%{ord(match[0]):02X}", name)
    return Path(given.replace("\\", "/"), f"{safe}-{suffix}" if safe else suffix)


def chosen_path(parameters: Parameters, name: str, suffix: str) -> str:
    """The file that the parameter ``name`` gives, where ``auto`` is the person's own.

    Without a folder for it there is none.
    """
    given = parameters.text(name)
    if given.strip().lower() != "auto":
        return given
    if not has_place(parameters):
        return ""
    path = personal_path(parameters, suffix)
    with contextlib.suppress(OSError):  # whoever uses the file says why it cannot
        path.parent.mkdir(parents=True, exist_ok=True)
    return str(path)
