"""The typed text on disk: a copy that is always current, and <SAVE> and <RETR>."""

from __future__ import annotations

import logging
from pathlib import Path

from ...bci2000_bridge.errors import FileError, ParameterError
from ...bci2000_bridge.files import check_output, read_text, write_text
from ...bci2000_bridge.module import Declaration
from ...bci2000_bridge.parameters import Parameters
from ..session_folder import has_place, new_path, text_folder

log = logging.getLogger(__name__)

DECLARATION = Declaration(
    (
        "Application:Text%20Window string TextWindowFilePath= % % % % "
        "// folder for <SAVE> and <RETR>; empty for the session's folder (directory)",
        "Application:Speller int KeepTypedText= 1 1 0 1 "
        "// after every selection, write the run's text to a file in that folder (boolean)",
    )
)

_POINTER = "LastFile.txt"  # as in BCI2000, it names the file saved last


def check_folder(parameters: Parameters) -> None:
    """Refuse a folder in which text could not be saved."""
    folder = parameters.text("TextWindowFilePath")
    if folder:
        try:
            check_output(Path(folder.replace("\\", "/"), _POINTER))
        except FileError as error:
            raise ParameterError(f"TextWindowFilePath: {error}") from None


class TextFiles:
    """One run's files. A failure to write is a warning: the text is still on the screen."""

    def __init__(self, parameters: Parameters) -> None:
        self._parameters = parameters
        self._keeps = has_place(parameters) and parameters.flag("KeepTypedText")
        self._copy: Path | None = None
        self._kept = ""
        self._warned = False

    def keep(self, text: str) -> None:
        """Bring the run's copy of the text up to date."""
        if self._keeps and text != self._kept:
            self._copy = self._copy or new_path(text_folder(self._parameters), "Typed", ".txt")
            try:
                write_text(self._copy, text)
                self._kept = text
            except FileError as error:
                if not self._warned:
                    log.warning("The typed text is not being kept. %s", error)
                self._warned = True

    def save(self, text: str) -> bool:
        """Write the text to a new file, and say whether that worked."""
        path = new_path(text_folder(self._parameters), "Text", ".txt")
        try:
            write_text(path, text)
            write_text(path.with_name(_POINTER), path.name + "\n")
        except FileError as error:
            log.warning("<SAVE> failed, and the text stays on the screen. %s", error)
            return False
        return True

    def retrieve(self) -> str | None:
        """The text saved last."""
        try:
            name = read_text(text_folder(self._parameters) / _POINTER).strip().replace("\\", "/")
            return read_text(text_folder(self._parameters) / name.rsplit("/", 1)[-1])
        except FileError as error:
            log.warning("<RETR> found no saved text. %s", error)
            return None
