"""The Python program for a helper process, also where BCPy2000 embeds Python."""

from __future__ import annotations

import os
import re
import sys
from pathlib import Path


def own_python() -> str | None:
    """One of this very version, which can use this ``sys.path``; None if there is none.

    When embedded, ``sys.executable`` is PythonApplication or any Python on the PATH, and
    ``sys.prefix`` may be that one's. The standard library then shows the true home.
    """
    own = f"bin/python{sys.version_info[0]}.{sys.version_info[1]}"
    places = [Path(sys.prefix, name) for name in ("python.exe", "Scripts/python.exe", own)]
    for place in (*places, Path(os.__file__).parent.parent.parent / own):
        if place.is_file():
            return str(place)
    is_python = re.fullmatch(r"python[\d.]*[tw]?(\.exe)?", Path(sys.executable or "").name.lower())
    return sys.executable if is_python else None
