"""The App Connector's input: lines over UDP that set states and elements of the signal."""

from __future__ import annotations

import fnmatch
import logging
import math
import re
import socket

from ...arrays import Floats
from ...errors import P300KitError, ParameterError, excerpt
from ...parameters import Parameters
from ...states import States
from ...udp import address_of
from ..connector import FILTER, INPUT

log = logging.getLogger(__name__)

_MOST_LINES = 256  # in one block, so that a flood holds no stimulus up
_DATAGRAM_BYTES = 65_536
_LINE = re.compile(r"\s*(\S{1,80})[ \t]+([-+.0-9eE]{1,64})\s*")
_LONGEST_LINE = 256
_ELEMENT = re.compile(r"Signal\(([0-9]{1,9}),([0-9]{1,9})\)")


class ConnectorInput:
    """Listens from ``open`` to ``close``. A line that cannot be obeyed is skipped."""

    def __init__(self, parameters: Parameters) -> None:
        text = parameters.text(INPUT).strip()
        self._address = address_of(re.sub(r"^\*:", "0.0.0.0:", text), INPUT) if text else None
        self._allowed = [
            re.compile(fnmatch.translate(pattern.replace("[^", "[!")), re.IGNORECASE)
            for pattern in parameters.texts(FILTER)
            if pattern
        ]
        self._socket: socket.socket | None = None
        self._unread = b""
        self._said: set[str] = set()

    def check(self) -> None:
        """Refuse an address at which nothing can listen."""
        if self._address:
            self._listen().close()
            if not self._allowed:
                log.warning("%s is empty, so all that comes to %s is ignored.", FILTER, INPUT)

    def open(self) -> None:
        """Begin a run, which goes on without input if the port has been taken since Set Config."""
        self._unread, self._said = b"", set()
        try:
            self._socket = self._listen() if self._address else None
        except ParameterError as error:
            log.warning("%s This run takes no input.", error)

    def apply(self, signal: Floats, states: States) -> Floats:
        """Obey the lines that have come, and return the signal as they leave it."""
        if self._socket is None:
            return signal
        changed = signal.copy()
        for line in self._lines(self._socket):
            if line.strip():
                self._obey(line[: _LONGEST_LINE + 1].decode("latin-1"), changed, states)
        changed.setflags(write=False)
        return changed

    def close(self) -> None:
        """End a run."""
        if self._socket:
            self._socket.close()
        self._socket = None

    def _listen(self) -> socket.socket:
        listener = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        try:
            listener.bind(self._address or ())
        except OSError as error:
            listener.close()
            raise ParameterError(
                f"{INPUT}: cannot listen there ({error.strerror}). Give an address of this "
                "computer, with a port that no other program listens on."
            ) from None
        listener.setblocking(False)
        return listener

    def _lines(self, listener: socket.socket) -> list[bytes]:
        """As in BCI2000, a line may go on in the next datagram, if that comes in the same block."""
        parts, room = [self._unread], _MOST_LINES - self._unread.count(b"\n")
        while room > 0:
            try:
                parts.append(listener.recv(_DATAGRAM_BYTES))
            except OSError:  # nothing more has come
                break
            room -= 1 + parts[-1].count(b"\n", 0, -1) + len(parts[-1]) // _LONGEST_LINE
        *lines, self._unread = b"".join(parts).split(b"\n", _MOST_LINES)
        if len(lines) == _MOST_LINES or room <= 0:
            self._warn("flood", "more comes than a block can take, so lines are late or lost")
        if len(lines) < _MOST_LINES and (room > 0 or len(self._unread) > _LONGEST_LINE):
            if self._unread.strip():
                shown = excerpt(self._unread[:_LONGEST_LINE].decode("latin-1"))
                self._warn("end", f"{shown} was ignored, for it does not end with a newline")
            self._unread = b""
        return lines

    def _obey(self, line: str, signal: Floats, states: States) -> None:
        match = _LINE.fullmatch(line) if len(line) <= _LONGEST_LINE else None
        value = _number(match[2]) if match else math.nan
        if not (match and math.isfinite(value)):
            self._warn("form", f"{excerpt(line)} was ignored. Send a name, a space and a number")
            return
        name = match[1]
        if not any(pattern.match(name) for pattern in self._allowed):
            return
        if element := _ELEMENT.fullmatch(name):
            try:
                signal[int(element[1]), int(element[2])] = value
            except IndexError:
                shape = "{} x {}".format(*signal.shape)
                self._warn("place", f"{name} was ignored. The signal is {shape}, counted from 0")
        elif name not in states:
            self._warn("name", f"{excerpt(name)} was ignored, for there is no such state")
        else:
            try:
                states[name] = int(value)
            except P300KitError:
                self._warn("value", f"{excerpt(line)} was ignored, for the state cannot hold that")

    def _warn(self, kind: str, text: str) -> None:
        if kind not in self._said:
            self._said.add(kind)
            log.warning("%s: %s. This is said once a run.", INPUT, text)


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan
