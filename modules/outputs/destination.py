"""Selections sent to another program over UDP, as P3Speller sends them."""

from __future__ import annotations

import logging
import socket
from typing import Any

from ...bci2000_bridge.module import Declaration
from ...bci2000_bridge.parameters import Parameters
from ...bci2000_bridge.udp import resolve
from .output import Entry, Media, Output

log = logging.getLogger(__name__)


class Destination(Output):
    """Sends one datagram a selection: ``P3Speller_Output``, a space, its Enter value, a newline."""

    def __init__(self) -> None:
        self._socket: socket.socket | None = None
        self._address: Any = None
        self._warned = False

    def declare(self) -> Declaration:
        return Declaration(
            [
                "Application:Speller string DestinationAddress= % % % % "
                "// host:port that is told of each selection over UDP; empty for none"
            ]
        )

    def preflight(self, parameters: Parameters, media: Media) -> None:
        resolve(parameters, "DestinationAddress")

    def initialize(self, parameters: Parameters, media: Media) -> None:
        self.close()
        self._address = resolve(parameters, "DestinationAddress")
        if self._address:
            self._socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
            self._socket.setblocking(False)

    def start_run(self) -> None:
        self._warned = False

    def enter(self, entry: Entry) -> None:
        if self._socket is None:
            return
        message = f"P3Speller_Output {entry.enter}\n".encode(errors="replace")
        try:
            self._socket.sendto(message, self._address)
        except OSError as error:
            if not self._warned:
                log.warning("DestinationAddress: a selection was not sent (%s).", error)
            self._warned = True

    def close(self) -> None:
        if self._socket:
            self._socket.close()
            self._socket = None
