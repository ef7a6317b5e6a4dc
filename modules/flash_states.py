"""The states by which a recording explains itself, beyond those of BCI2000's P3Speller."""

from __future__ import annotations

import json
from collections import deque
from typing import Iterable, NamedTuple, Sequence

import numpy as np

from ..bci2000_bridge.arrays import Booleans, Integers
from ..bci2000_bridge.states import State, States

MAX_CELLS = 256
CELL_STATES = tuple(f"FlashCells{number + 1}" for number in range(MAX_CELLS // 32))

STATES = (
    *(State(name, 32) for name in CELL_STATES),
    State("FlashSequence", 16),
    State("TargetCell", 16),
    State("OpenRegion", 8),
    State("SpellerSeed", 32),
    State("SpellerNote", 32),
)


def cell_states(cells: int) -> tuple[str, ...]:
    """The states that a matrix of this size uses: 32 cells each, the first in the lowest bit."""
    return CELL_STATES[: (cells + 31) // 32]


def write_cells(states: States, names: Sequence[str], cells: Iterable[int]) -> None:
    """Mark ``cells`` as lit, and the others as dark."""
    mask = sum(1 << cell for cell in cells)
    for index, name in enumerate(names):
        states[name] = mask >> 32 * index & 0xFFFFFFFF


def read_cells(words: Integers, cells: int) -> Booleans:
    """Turn flashes x states into flashes x cells."""
    packed = np.ascontiguousarray(words, "<u4").view(np.uint8)
    return np.unpackbits(packed, axis=1, bitorder="little")[:, :cells].astype(bool)


class Note(NamedTuple):
    """What has changed on the screen that no selection accounts for.

    ``words`` are the suggestions now shown. If earlier letters were revised, the text was cut to
    ``keep`` characters and continued with ``add``.
    """

    words: tuple[str, ...] = ()
    keep: int | None = None
    add: str = ""


class NoteWriter:
    """Sends notes through the state SpellerNote: lines of JSON, four UTF-8 bytes a block."""

    def __init__(self) -> None:
        self._queue: deque[int] = deque()

    def send(self, note: Note) -> None:
        """Queue a note."""
        fields = list(note) if note.keep is not None else [note.words]
        data = json.dumps(fields, ensure_ascii=False, separators=(",", ":")).encode() + b"\n"
        self._queue.extend(
            int.from_bytes(data[at : at + 4], "little") for at in range(0, len(data), 4)
        )
        self._queue.append(0)

    def step(self, states: States) -> None:
        """Called once a block."""
        if self._queue:
            states["SpellerNote"] = self._queue.popleft()


class NoteReader:
    """Puts the notes together again."""

    def __init__(self) -> None:
        self._line = b""

    def step(self, value: int) -> Note | None:
        """Take one block's SpellerNote, and return the note that it completes, if it is whole."""
        if not value:
            self._line = b""
            return None
        self._line += value.to_bytes(4, "little")
        if b"\n" not in self._line[-4:]:
            return None
        line, self._line = self._line.rstrip(b"\0"), b""
        try:
            words, *revision = json.loads(line)
            keep, add = (int(revision[0]), str(revision[1])) if len(revision) == 2 else (None, "")
            return Note(tuple(str(word) for word in words), keep, add)
        except (ValueError, TypeError, OverflowError, RecursionError):
            return None  # the recording was paused in the middle of it
