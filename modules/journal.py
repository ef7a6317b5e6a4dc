"""What must outlast a crash or a power cut, in a file that an orderly end removes."""

from __future__ import annotations

import contextlib
import logging
import os
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path

from ..bci2000_bridge.errors import FileError
from ..bci2000_bridge.files import read_text, write_text
from ..bci2000_bridge.module import Declaration
from ..bci2000_bridge.parameters import Parameters
from .session_folder import has_place, personal_path

log = logging.getLogger(__name__)

DECLARATION = Declaration(
    (
        "Storage:Session int Resume= 1 1 0 1 // after a crash or a power cut, go on with this "
        "person's text and what adaptation had learnt (boolean)",
    )
)


class Journal:
    """One module's file for each person. A thread writes it, so that no block waits for the disk.

    ``suffix`` ends the file's name, and ``what`` says in a message what it holds.
    """

    def __init__(self, suffix: str, what: str) -> None:
        self._suffix, self._what = suffix, what
        self._path: Path | None = None
        self._own: set[Path] = set()  # what this process has run with, and so left no crash
        self._writer: ThreadPoolExecutor | None = None
        self._writing: Future[None] | None = None
        self._has_warned = False

    def left_over(self, parameters: Parameters) -> str:
        """What a process that ended in a crash last wrote for this person, if any did."""
        path = self._path_for(parameters)
        if path is None or path in self._own or not os.path.exists(path):
            return ""
        try:
            return read_text(path)
        except FileError as error:
            log.warning("%s of the interrupted run cannot be restored. %s", self._what, error)
            return ""

    def begin(self, parameters: Parameters) -> None:
        """A run starts."""
        self._path, self._has_warned = self._path_for(parameters), False
        self._own.update([self._path] if self._path else [])

    def write(self, text: str) -> None:
        """Replace the file's content, soon."""
        if self._path:
            if self._writing and not self._writing.cancel() and self._writing.done():
                self._check()
            self._writer = self._writer or ThreadPoolExecutor(1, "journal")
            self._writing = self._writer.submit(write_text, self._path, text)

    def end(self, is_orderly: bool) -> None:
        """A run stops. One that was cut short leaves its file to the next process."""
        self._check()
        if self._path and not is_orderly:
            self._own.discard(self._path)

    def close(self) -> None:
        """The module ends in good order."""
        self._check()
        if self._writer:
            self._writer.shutdown()
        for path in self._own:
            with contextlib.suppress(OSError):
                path.unlink()
        self._own, self._writer, self._path = set(), None, None

    def _check(self) -> None:
        writing, self._writing = self._writing, None
        error = writing.exception() if writing else None
        if error and not self._has_warned:
            self._has_warned = True
            log.warning("%s would not outlast a crash. %s", self._what, error)

    def _path_for(self, parameters: Parameters) -> Path | None:
        is_kept = parameters.flag("Resume") and has_place(parameters)
        return personal_path(parameters, self._suffix) if is_kept else None
