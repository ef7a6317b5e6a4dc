"""Starting the process that speaks, also where BCPy2000 embeds Python."""

from __future__ import annotations

import os
import subprocess
import sys
from typing import IO

from ..interpreter import own_python
from .audio import SpeechError

_ENVIRONMENT = {
    "HF_HUB_DISABLE_TELEMETRY": "1",
    "HF_HUB_DISABLE_PROGRESS_BARS": "1",
    "OPENBLAS_NUM_THREADS": "1",
}


def launch(errors: IO[bytes]) -> subprocess.Popen[bytes]:
    """Start it with this Python's search path. What it prints goes to ``errors``."""
    python = own_python()
    if python is None:
        raise SpeechError(
            f"There is no Python program in {sys.prefix}. Give BCPy2000 a whole Python as its home."
        )
    start = f"import sys; sys.path[:] = sys.argv[1:]; import {__package__}.worker as w; w.serve()"
    flags = 0
    if sys.platform == "win32":
        flags = subprocess.CREATE_NO_WINDOW | subprocess.BELOW_NORMAL_PRIORITY_CLASS
    try:
        return subprocess.Popen(
            [python, "-c", start, *filter(None, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=errors,
            env={**os.environ, **_ENVIRONMENT},
            creationflags=flags,
        )
    except OSError as error:
        raise SpeechError(f"{python} cannot be started ({error}). Repair that Python.") from None
