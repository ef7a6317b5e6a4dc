"""One monitor for a folder, however often it is started."""

from __future__ import annotations

import contextlib
import hashlib
import json
import os
import sys
import time
from pathlib import Path
from typing import IO, NamedTuple

from ...bci2000_bridge.files import PathLike
from ..recordings.finding import identity

_PATIENCE = 5.0  # seconds for which a monitor that is just starting is waited for
_LOCKED_BYTE = 1 << 20  # beyond the content, since Windows lets nobody else read what is locked


class Running(NamedTuple):
    """A monitor's port, and the identity of its model's file; empty without one."""

    port: int
    model: str


class Claim:
    """A locked file in the user's cache. The system unlocks it however its holder ends.

    ``other`` is the monitor that holds it already, if any. Where no such file can be made, every
    start is the first.
    """

    def __init__(self, folder: PathLike) -> None:
        self.other: Running | None = None
        self._file: IO[bytes] | None = None
        name = hashlib.sha256(os.fsencode(identity(folder))).hexdigest()[:20]
        with contextlib.suppress(OSError, RuntimeError):
            cache = os.environ.get("LOCALAPPDATA" if os.name == "nt" else "XDG_CACHE_HOME")
            place = Path(cache or Path.home() / ".cache") / "p300kit"
            place.mkdir(parents=True, exist_ok=True)
            self._take(place / f"monitor-{name}.json")

    def announce(self, running: Running) -> None:
        """Tell later starts where this monitor is."""
        if self._file:
            with contextlib.suppress(OSError):
                self._file.write(json.dumps(running).encode())

    def close(self) -> None:
        """Let the next start be the first."""
        if self._file:
            with contextlib.suppress(OSError), self._file:
                self._file.truncate(0)

    def _take(self, path: Path) -> None:
        deadline = time.monotonic() + _PATIENCE
        while self.other is None and time.monotonic() < deadline:
            file = open(path, "ab", buffering=0)  # noqa: SIM115 (closed by close)
            if _lock(file):
                self._file = file
                file.truncate(0)
                return
            file.close()
            time.sleep(0.1)  # by now the holder has wiped what a killed one left
            with contextlib.suppress(ValueError, TypeError):
                port, model = json.loads(path.read_bytes())
                self.other = Running(int(port), str(model))


def _lock(file: IO[bytes]) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            file.seek(_LOCKED_BYTE)
            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError:
        return False
    return True
