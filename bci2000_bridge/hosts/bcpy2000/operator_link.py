"""The Operator's Telnet port, for what BCPy2000 cannot carry: warnings and nested matrices."""

from __future__ import annotations

import os
import socket
import threading
from typing import Any, Mapping
from urllib.parse import quote

from ...encoding import decode
from ...errors import P300KitError
from ...limits import MAX_MESSAGE_BYTES
from ...parameter import Parameter
from ...prm_syntax import parse_parameter
from ..native.connection import split_address

_ADDRESS_VARIABLE = "BCI2000TelnetAddress"  # BCI2000Shell has the Operator listen there
_DEFAULT_PORT = 3999
_PATIENCE_SECONDS = 2.0
_IDENTITY = "SignalSourcePort"  # differs between Operators that run side by side


class OperatorLink:
    """A connection that may be absent. Then no parameter is found, and reports go nowhere."""

    def __init__(self) -> None:
        self._socket: socket.socket | None = None
        self._asking = threading.Lock()

    def open(self, parameters: Mapping[str, Any]) -> None:
        """Connect, if the Operator that sent ``parameters`` is listening."""
        if self._socket or _IDENTITY not in parameters:
            return
        try:
            address = split_address(os.environ.get(_ADDRESS_VARIABLE, ""), _DEFAULT_PORT)
            self._socket = socket.create_connection(address, _PATIENCE_SECONDS)
        except (OSError, P300KitError):
            return
        self._ask(None)
        identity = self.parameter(_IDENTITY)
        if identity is None or identity.values != (parameters[_IDENTITY],):
            self.close()

    def parameter(self, name: str) -> Parameter | None:
        """A parameter as the Operator holds it."""
        try:
            return parse_parameter(self._ask(f"List parameter {quote(name)}") or "")
        except P300KitError:
            return None

    def report(self, text: str, is_warning: bool) -> None:
        """Add a line to the Operator's log."""
        # Escaped, nothing in the text can act as a command or a variable.
        escaped = quote(text, safe="", errors="replace")
        self._ask(f"{'Warn' if is_warning else 'Log'} {escaped}")

    def close(self) -> None:
        if self._socket:
            self._socket.close()
        self._socket = None

    def _ask(self, command: str | None) -> str | None:
        with self._asking:
            if self._socket is None:
                return None
            answer = bytearray(b"\n")
            try:
                if command:
                    self._socket.sendall(command.encode() + b"\r\n")
                while not answer.endswith(b"\n>"):
                    more = self._socket.recv(65_536)
                    if not more or len(answer) > MAX_MESSAGE_BYTES:
                        raise ConnectionError
                    answer += more
            except OSError:
                self.close()
                return None
            return decode(bytes(answer[:-1])).strip()
