"""A module's windows in the Operator."""

from __future__ import annotations

from typing import Callable

import numpy as np

from ...arrays import Floats
from ...module import View
from . import messages

_LARGEST = float(np.finfo(np.float32).max)


class Views:
    """Keeps each window's latest values until the block has been passed on.

    ``can_send`` says whether the Operator is reading. While it is not, later values replace
    earlier ones, and no block waits.
    """

    def __init__(self, send: Callable[[bytes], None], can_send: Callable[[], bool]) -> None:
        self._send, self._can_send = send, can_send
        self._waiting: dict[View, Floats] = {}
        self._open: set[str] = set()

    def show(self, view: View, values: Floats) -> None:
        """Have channels x elements drawn."""
        self._waiting[view] = values

    def forget(self) -> None:
        """Begin a Set Config."""
        self._waiting.clear()

    def announce(self) -> None:
        """End a Set Config: open the windows that were shown during it, and close the others."""
        earlier, self._open = self._open, {view.window for view in self._waiting}
        parts = [messages.write_visible(window, False) for window in earlier - self._open]
        for view, values in self._waiting.items():
            parts += [messages.write_view(view), _drawing(view, values)]
            parts.append(messages.write_visible(view.window, True))
        self._waiting.clear()
        self._send(b"".join(parts))

    def flush(self) -> None:
        """Send what waits, as far as the Operator takes it."""
        while self._waiting and self._can_send():
            self._send(_drawing(*self._waiting.popitem()))


def _drawing(view: View, values: Floats) -> bytes:
    return messages.write_signal(np.clip(values, -_LARGEST, _LARGEST), view.window)
