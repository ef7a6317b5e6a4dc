"""The speller's text, typed into the program that has the focus."""

from __future__ import annotations

import logging

from ...bci2000_bridge.module import Declaration
from ...bci2000_bridge.parameters import Parameters
from ..keyboard.layout import read_menus
from .key_sender import KeySender
from .keys import Translator, check_key
from .output import Entry, Media, Output

log = logging.getLogger(__name__)

_NAME = "TypeIntoPrograms"


class Keystrokes(Output):
    """Sends each selection's keys to the system."""

    def __init__(self) -> None:
        self._sender = KeySender(_NAME, "set this to 0")
        self._translator = Translator()

    def declare(self) -> Declaration:
        return Declaration(
            [
                f"Application:Speller int {_NAME}= 0 0 0 1 "
                "// also type the text and the <KEY> cells into the window in focus (boolean)"
            ]
        )

    def preflight(self, parameters: Parameters, media: Media) -> None:
        if not _is_on(parameters):
            return
        menus = read_menus(parameters) if "TargetDefinitions" in parameters else ()
        for step in (step for menu in menus for cell in menu.cells for step in cell.steps):
            if step.command == "KEY":
                check_key(step.argument)
        self._sender.check()

    def initialize(self, parameters: Parameters, media: Media) -> None:
        self.close()
        if _is_on(parameters):
            self._sender.open()
        elif parameters.flag(_NAME):
            log.info("%s: nothing is typed in a calibration.", _NAME)

    def start_run(self) -> None:
        self._translator = Translator()

    def enter(self, entry: Entry) -> None:
        if self._sender.is_open:
            self._sender.send(self._translator.chords(entry))

    def poll(self) -> None:
        self._sender.poll()

    def stop_run(self) -> None:
        self.poll()

    def close(self) -> None:
        self._sender.close()


def _is_on(parameters: Parameters) -> bool:
    """Never in a calibration, whose selections mean nothing."""
    acts = [name for name in ("InterpretMode", "DisplayResults") if name in parameters]
    return parameters.flag(_NAME) and all(map(parameters.integer, acts))
