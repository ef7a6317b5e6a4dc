"""Telling that two files are one recording, which would let a model be tested on its own data."""

from __future__ import annotations

import hashlib
import os

from ...bci2000_bridge.files import PathLike, reading

_TAIL_BYTES = 4096


def file_digest(path: PathLike) -> str:
    """The SHA-256 of a whole file, in hexadecimal."""
    digest = hashlib.sha256()
    with reading(path), open(path, "rb") as file:
        while piece := file.read(2**20):
            digest.update(piece)
    return digest.hexdigest()


class Copies:
    """Remembers files. Only those that agree in their size and their end are read whole."""

    def __init__(self) -> None:
        self._seen: dict[tuple[int, bytes], list[PathLike]] = {}

    def fault(self, path: PathLike) -> str:
        """A message if ``path`` has the content of an earlier file, and otherwise nothing."""
        with reading(path), open(path, "rb") as file:
            size = file.seek(0, os.SEEK_END)
            file.seek(max(size - _TAIL_BYTES, 0))
            alike = self._seen.setdefault((size, file.read()), [])
        digest = file_digest(path) if alike else ""
        for earlier in alike:
            if file_digest(earlier) == digest:
                return f"{path}: is the same recording as {earlier}."
        alike.append(path)
        return ""
