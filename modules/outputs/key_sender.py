"""Sending keys to the program that has the focus, through pynput, on a thread of its own."""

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
from .keys import Chord

log = logging.getLogger(__name__)

VIRTUAL = "virtual key "  # and then the system's own number for it
_PAUSE = 0.01  # seconds between keys: programs drop faster ones, and the flashes get the processor
_LAST_KEYS = 5.0  # seconds that closing waits for keys that are still to be sent
_BACKLOG = 16  # selections that may wait


class KeySender:
    """Messages name the ``parameter`` that asks for the keys, and the ``way_out`` without them."""

    def __init__(self, parameter: str, way_out: str) -> None:
        self._name, self._way_out = parameter, way_out
        self._keyboard: _Keyboard | None = None
        self._sending: deque[Future[str]] = deque()

    @property
    def is_open(self) -> bool:
        """Whether keys can be sent."""
        return self._keyboard is not None

    def check(self) -> None:
        """Refuse a machine whose keyboard cannot be reached."""
        _Keyboard(self._name, self._way_out).close()

    def open(self) -> None:
        """Get ready, so that no flash waits for it."""
        self._keyboard = _Keyboard(self._name, self._way_out)
        if sys.platform == "linux" and os.environ.get("WAYLAND_DISPLAY"):
            log.warning("%s: under Wayland few programs get the keys. Log in with X11.", self._name)

    def send(self, chords: list[Chord]) -> None:
        """Return at once."""
        self.poll()
        if len(self._sending) >= _BACKLOG:
            self._warn("the system takes no keys, and a selection was left out")
        elif self._keyboard and chords:
            self._sending.append(self._keyboard.send(chords))

    def poll(self) -> None:
        """Warn of the keys that have failed."""
        while self._sending and self._sending[0].done():
            if failure := self._sending.popleft().result():
                self._warn(failure)

    def close(self) -> None:
        """Let go, after the last keys."""
        if self._keyboard:
            if wait(self._sending, _LAST_KEYS).not_done:
                self._warn("the last keys were not sent")
            self.poll()
            self._sending.clear()
            self._keyboard.close()
            self._keyboard = None

    def _warn(self, failure: str) -> None:
        log.warning(
            "%s: %s. Check the other program's text. If this goes on, press Set Config.",
            *(self._name, failure),
        )


class _Keyboard:
    def __init__(self, name: str, way_out: str) -> None:
        if not ("pynput" in sys.modules or importlib.util.find_spec("pynput")):
            raise ParameterError(
                f'{name}: needs pynput. Install it with pip install "p300kit[typing]", or '
                f"{way_out}."
            )
        try:
            from pynput import keyboard

            self._controller = keyboard.Controller()
            # Under X11 the first key would otherwise spend many milliseconds on reading this.
            getattr(self._controller, "keyboard_mapping", None)
        except Exception as error:  # noqa: BLE001 - each system's backend has its own kinds
            raise ParameterError(
                f"{name}: the keyboard cannot be reached ({_cause(error)}). Start BCI2000 on the "
                f"desktop, under Linux with X11 and DISPLAY set, or {way_out}."
            ) from None
        self._pynput: Any = keyboard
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
                        key = self._key(name)
                        self._controller.press(key)
                        held.callback(self._controller.release, key)
            except Exception as error:  # noqa: BLE001
                failure = failure or f"{excerpt('+'.join(chord))} was not typed ({_cause(error)})"
        return failure

    def _key(self, name: str) -> Any:
        if name.startswith(VIRTUAL):
            return self._pynput.KeyCode.from_vk(int(name[len(VIRTUAL) :]))
        return name if len(name) == 1 else self._pynput.Key[name]


def _cause(error: Exception) -> str:
    return f"{type(error).__name__}: {str(error).strip().partition(chr(10))[0][:200]}"
