"""Following a ``.dat`` recording while it is being written."""

from __future__ import annotations

import os
from typing import Any, Iterator, Sequence

import numpy as np

from .arrays import Integers
from .dat import Recording, _decode
from .errors import FileError
from .files import PathLike, reading

_OVERLAP_BYTES = 512  # read twice, to tell that the file is still the same one


class ReplacedError(FileError):
    """A file no longer holds what was read from it."""


class GrowingRecording(Recording):
    """A recording that is read once, a piece at a time.

    ``samples`` counts those read so far. The last piece, from ``start`` on, is held in memory.
    The file is open for one plain read at a time, shared with its writer. It is never mapped,
    since Windows would then refuse to shorten or replace it.
    """

    def __init__(self, path: PathLike) -> None:
        super().__init__(path)
        self.start = self.samples = self.unread = 0
        self._held: Any = np.zeros(0, self._frame)
        self._seen = b""
        self.advance(1, 0)

    def advance(self, block: int, most: int) -> bool:
        """Read up to ``most`` further whole blocks of ``block`` samples; say if there were any.

        ``unread`` becomes the number of whole blocks that are left.
        """
        size = self._frame.itemsize
        position = self._offset + self.samples * size
        overlap = min(max(size, _OVERLAP_BYTES), position)
        with reading(self.path), open(self.path, "rb") as file:
            there = (os.fstat(file.fileno()).st_size - position) // (block * size)
            count = max(min(there, most), 0) * block
            file.seek(position - overlap)
            data = file.read(overlap + count * size)
        if len(data) < overlap + count * size or not data[:overlap].endswith(self._seen):
            raise self._replaced()
        self._seen, self.unread = data[-overlap:], there - count // block
        if count:
            before = min(self.samples, 1)  # AlignChannels mixes in the sample before
            self._held = np.frombuffer(data, self._frame, offset=overlap - before * size)
            self.start, self.samples = self.samples, self.samples + count
        return count > 0

    def piece_states(self, names: Sequence[str]) -> Integers:
        """The last piece's samples x ``names``."""
        frames = self._held[len(self._held) - (self.samples - self.start) :]
        values = np.empty((len(names), len(frames)), np.uint64)
        for name, row in zip(names, values):
            _decode(frames, self._definition(name), row)
        return values.T.view(np.int64)

    def _windows(self, start: int, stop: int) -> Iterator[tuple[int, Any]]:
        first = self.samples - len(self._held)
        if start >= first:
            yield start, self._held[start - first : stop - first]
            return
        size = self._frame.itemsize
        with reading(self.path), open(self.path, "rb") as file:
            file.seek(self._offset + start * size)
            data = file.read(max(stop - start, 0) * size)
        if len(data) < (stop - start) * size:
            raise self._replaced()
        yield start, np.frombuffer(data, self._frame)

    def _replaced(self) -> ReplacedError:
        return ReplacedError(f"{self.path}: was replaced while it was being read.")
