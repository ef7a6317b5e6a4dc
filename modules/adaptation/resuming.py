"""Going on with what an interrupted run had learnt.

A recording's header is written before the module could put that into it. So it is kept in a file
beside the recording, which the state ResumedState names.
"""

from __future__ import annotations

import logging
import zlib
from pathlib import Path

from ...bci2000_bridge.errors import FileError
from ...bci2000_bridge.files import write_text
from ...bci2000_bridge.parameters import Parameters
from ..session_folder import session_folder, text_folder

log = logging.getLogger(__name__)


def resumed_path(folder: Path, number: int) -> Path:
    """The file of a run whose ResumedState is ``number``."""
    return folder / f"ResumedState{number:08X}.txt"


def keep_resumed(parameters: Parameters, memory: str) -> int:
    """Write the AdaptedState that a run begins with, and return its ResumedState."""
    number = zlib.crc32(memory.encode()) or 1
    try:
        write_text(
            resumed_path(session_folder(parameters) or text_folder(parameters), number), memory
        )
    except FileError as error:
        log.warning("This run cannot be replayed, for its start was not saved. %s", error)
    log.warning(
        "The last run was interrupted, so adaptation goes on with what it had learnt. To begin "
        "with the loaded model, set Resume to 0."
    )
    return number
