"""Which recording in a folder is the newest, without looking at all of them each time."""

from __future__ import annotations

import contextlib
import heapq
import itertools
import os
from collections import deque
from pathlib import Path
from typing import NamedTuple

from ..recordings.finding import natural_order

_DEPTH = 3  # of folders below the one given
_LATEST, _IN_TURN = 4, 40  # files looked at each time: the newest, and some of the others
_FOLDERS_IN_TURN = 200


class Sighting(NamedTuple):
    """When a file was last seen to change, by our clock (0 if never), and what it was then."""

    changed: float
    modified: float
    size: int


class Folder:
    """The ``.dat`` files in and below ``path``, which need not exist yet.

    A file that was seen to change is newer than any other, whatever their dates say: the clock
    of a file server may be wrong.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self.files: dict[Path, Sighting] = {}
        self._folders: dict[Path, int | None] = {path: None}
        self._files_due: deque[Path] = deque()
        self._folders_due: deque[Path] = deque()
        self._latest: list[Path] = []
        self._looks, self._now, self._is_sorted = 0, 0.0, True

    def look(self, now: float) -> list[Path]:
        """The few newest files, newest first. ``now`` is in seconds since 1970."""
        self._now = now if self._looks else 0.0
        near = [self.path, *(path.parent for path in self._latest)]
        turn = _take(self._folders_due, list(self._folders), _FOLDERS_IN_TURN)
        # Some file systems keep no folder dates, so the likeliest ones are read again anyway.
        forced = near[self._looks % len(near)] if self._looks % 3 == 2 else None
        for folder in dict.fromkeys([*near, *turn]):
            self._read(folder, folder == forced)
        for path in {*self._latest, *_take(self._files_due, self.files, _IN_TURN)}:
            self._see(path)
        if not self._is_sorted:
            self._latest = heapq.nlargest(_LATEST, self.files, key=self._rank)
        self._looks, self._is_sorted = self._looks + 1, True
        return self._latest

    def before(self, run: Path, most: int) -> list[Path]:
        """The newest ``most`` of the other files in a run's own folder, oldest first."""
        others = (path for path in self.files if path.parent == run.parent and path != run)
        return sorted(others, key=self._rank)[-most:]

    def _rank(self, path: Path) -> tuple[float, float, list[tuple[int, str]]]:
        return (*self.files[path][:2], natural_order(path))

    def _read(self, folder: Path, anyway: bool = False) -> None:
        try:
            stamp = os.stat(folder).st_mtime_ns
            if stamp == self._folders.get(folder) and not anyway:
                return
            with os.scandir(folder) as listing:
                entries = [entry for entry in listing if not entry.name.startswith(".")]
        except OSError:
            self._folders.pop(folder, None)
            return
        self._folders[folder] = stamp
        may_descend = len(folder.parts) - len(self.path.parts) < _DEPTH
        for entry in entries:
            path = folder / entry.name
            with contextlib.suppress(OSError):
                if entry.is_dir():
                    if may_descend and path not in self._folders:
                        self._read(path)
                elif path.suffix.lower() == ".dat" and entry.is_file() and path not in self.files:
                    self._see(path)

    def _see(self, path: Path) -> None:
        known = self.files.get(path)
        try:
            # Not the listing's size: Windows lets that go stale while a file is open.
            found = os.stat(path)
        except OSError:
            self._is_sorted &= self.files.pop(path, None) is None
            return
        if known is None or known[1:] != (found.st_mtime, found.st_size):
            self.files[path] = Sighting(self._now, found.st_mtime, found.st_size)
            self._is_sorted &= [path] == self._latest[:1]


def _take(due: deque[Path], every: list[Path] | dict[Path, Sighting], most: int) -> list[Path]:
    """The next few of ``every``, round and round."""
    if not due:
        due.extend(every)
    return [due.popleft() for _ in itertools.repeat(None, min(most, len(due)))]
