"""Typing into the program that has the focus."""

from __future__ import annotations

import contextlib
import importlib.util
import logging
import os
import sys
import time
from collections import deque
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Any

from ...bci2000_bridge.errors import ParameterError, excerpt
from ...bci2000_bridge.module import Declaration
from ...bci2000_bridge.parameters import Parameters
from ..keyboard.layout import read_menus
from .keys import Chord, Translator, check_key
from .output import Entry, Media, Output

log = logging.getLogger(__name__)

_NAME = "TypeIntoPrograms"
_PAUSE = 0.01  # seconds between keys: programs drop faster ones, and the flashes get the processor
_LAST_KEYS = 5.0  # seconds that closing waits for keys that are still to be sent
_BACKLOG = 16  # selections that may wait


class Keystrokes(Output):
    """Sends each selection's keys through pynput, on a thread of its own."""

    def __init__(self) -> None:
        self._keyboard: _Keyboard | None = None
        self._translator = Translator()
        self._sending: deque[Future[str]] = deque()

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
        _Keyboard().close()

    def initialize(self, parameters: Parameters, media: Media) -> None:
        self.close()
        if not _is_on(parameters):
            if parameters.flag(_NAME):
                log.info("%s: nothing is typed in a calibration.", _NAME)
            return
        self._keyboard = _Keyboard()
        if sys.platform == "linux" and os.environ.get("WAYLAND_DISPLAY"):
            log.warning("%s: under Wayland few programs get the keys. Log in with X11.", _NAME)

    def start_run(self) -> None:
        self._translator = Translator()

    def enter(self, entry: Entry) -> None:
        chords = self._translator.chords(entry) if self._keyboard else []
        self.poll()
        if len(self._sending) >= _BACKLOG:
            _warn("the system takes no keys, and a selection was left out")
        elif self._keyboard and chords:
            self._sending.append(self._keyboard.send(chords))

    def poll(self) -> None:
        while self._sending and self._sending[0].done():
            if failure := self._sending.popleft().result():
                _warn(failure)

    def stop_run(self) -> None:
        self.poll()

    def close(self) -> None:
        if self._keyboard:
            if wait(self._sending, _LAST_KEYS).not_done:
                _warn("the last keys were not sent")
            self.poll()
            self._sending.clear()
            self._keyboard.close()
            self._keyboard = None


class _Keyboard:
    def __init__(self) -> None:
        if not ("pynput" in sys.modules or importlib.util.find_spec("pynput")):
            raise ParameterError(
                f'{_NAME}: needs pynput. Install it with pip install "p300kit[typing]", or set '
                "this to 0."
            )
        try:
            from pynput import keyboard

            self._controller = keyboard.Controller()
            # Under X11 the first key would otherwise spend many milliseconds on reading this.
            getattr(self._controller, "keyboard_mapping", None)
        except Exception as error:  # noqa: BLE001 - each system's backend has its own kinds
            raise ParameterError(
                f"{_NAME}: the keyboard cannot be reached ({_cause(error)}). Start BCI2000 on the "
                "desktop, under Linux with X11 and DISPLAY set, or set this to 0."
            ) from None
        self._named: Any = keyboard.Key
        self._is_closed = False
        self._thread = ThreadPoolExecutor(1, "p300kit keys")
        self._thread.submit(int).result()  # starts the thread before any flash

    def send(self, chords: list[Chord]) -> Future[str]:
        """The result is the first failure, if any."""
        return self._thread.submit(self._type, chords)

    def close(self) -> None:
        self._is_closed = True
        self._thread.shutdown(wait=False)

    def _type(self, chords: list[Chord]) -> str:
        failure = ""
        for chord in chords:
            time.sleep(_PAUSE)
            if self._is_closed:
                break
            try:
                with contextlib.ExitStack() as held:
                    for name in chord:
                        key = name if len(name) == 1 else self._named[name]
                        self._controller.press(key)
                        held.callback(self._controller.release, key)
            except Exception as error:  # noqa: BLE001
                failure = failure or f"{excerpt('+'.join(chord))} was not typed ({_cause(error)})"
        return failure


def _is_on(parameters: Parameters) -> bool:
    """Never in a calibration, whose selections mean nothing."""
    acts = [name for name in ("InterpretMode", "DisplayResults") if name in parameters]
    return parameters.flag(_NAME) and all(map(parameters.integer, acts))


def _cause(error: Exception) -> str:
    return f"{type(error).__name__}: {str(error).strip().partition(chr(10))[0][:200]}"


def _warn(failure: str) -> None:
    log.warning(
        "%s: %s. Check the other program's text. If this goes on, press Set Config.", _NAME, failure
    )
