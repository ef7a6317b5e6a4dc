"""The whole phrases that a carer keeps in a text file."""

from __future__ import annotations

import logging
import os
import unicodedata
from typing import Sequence

from ...bci2000_bridge.errors import FileError, ParameterError, excerpt
from ...bci2000_bridge.files import write_text
from ...bci2000_bridge.module import Declaration
from ...bci2000_bridge.parameters import Parameters
from ..language.documents import read_lines
from ..session_folder import chosen_path
from .layout import Menu

log = logging.getLogger(__name__)

DECLARATION = Declaration(
    (
        "Application:Speller string PhrasesFile= % % % % // a phrase on each line, for the cells "
        "<PHRASE1> and so on; auto for the person's own; empty for the built-in ones (inputfile)",
    )
)

BUILT_IN = (
    *("Yes.", "No.", "Thank you.", "Please wait, I am typing."),
    *("I am in pain.", "It is hard to breathe.", "I need suction.", "Please move me."),
    *("I am thirsty.", "I need the toilet.", "I am too cold.", "I am too hot."),
    *("Please wipe my eyes.", "The cap hurts.", "I want to rest.", "Please stay with me."),
)
_HEADING = "# One phrase on each line. Lines that begin with # are left out."
_LONGEST = 300  # characters


def read_phrases(parameters: Parameters, menus: Sequence[Menu], warn: bool) -> tuple[str, ...]:
    """The phrases for these menus' cells. A person's own file begins with the built-in ones."""
    held = [cell.phrase for menu in menus for cell in menu.cells if cell.phrase is not None]
    path = chosen_path(parameters, "PhrasesFile", "phrases.txt") if held else ""
    if not path:
        return BUILT_IN if held else ()
    try:
        if path != parameters.text("PhrasesFile") and not os.path.exists(path):
            write_text(path, os.linesep.join((_HEADING, *BUILT_IN, "")), "utf-8-sig")
            log.info("The phrases are in %s. Edit that file to change them.", path)
        lines = [unicodedata.normalize("NFC", " ".join(line.split())) for line in read_lines(path)]
    except FileError as error:
        raise ParameterError(f"PhrasesFile: {error}") from None
    phrases = [line for line in lines if line and not line.startswith("#")]
    for phrase in phrases:
        if len(phrase) > _LONGEST:
            raise ParameterError(
                f"PhrasesFile: in {path}, {excerpt(phrase)} has {len(phrase)} characters, and a "
                f"phrase may have {_LONGEST}. Put each phrase on a line of its own."
            )
    omitted = [phrase for index, phrase in enumerate(phrases) if index not in held]
    if warn and not phrases:
        log.warning("PhrasesFile: %s holds no phrase. Write one on each line.", path)
    elif warn and omitted:
        log.warning(
            "PhrasesFile: the menus have no cell for %d of the phrases in %s, from %s on.",
            *(len(omitted), path, excerpt(omitted[0])),
        )
    return tuple(phrases)
