"""The App Connector's output: each block's states and signal over UDP, one line a datagram."""

from __future__ import annotations

import logging
import queue
import socket
import threading
from typing import Sequence, Tuple

import numpy as np

from ...arrays import Floats
from ...parameters import Parameters
from ...states import States
from ...udp import address_of
from ..connector import OUTPUT

log = logging.getLogger(__name__)

_BACKLOG = 1024  # blocks that may wait
_LAST_BLOCKS_SECONDS = 1.0

_Block = Tuple[Sequence[int], Floats]


class ConnectorOutput:
    """Sends on a thread of its own from ``open`` to ``close``, so that no block waits for it."""

    def __init__(self, parameters: Parameters, names: Sequence[str]) -> None:
        self._peers = {text: address_of(text, OUTPUT) for text in parameters.text(OUTPUT).split()}
        self._names = tuple(names)
        self._thread: threading.Thread | None = None
        self._failure, self._has_warned = "", False

    def open(self) -> None:
        """Begin a run."""
        self._failure, self._has_warned = "", False
        if self._peers:
            self._blocks: queue.SimpleQueue[_Block | None] = queue.SimpleQueue()
            self._thread = threading.Thread(
                target=self._serve, args=(self._blocks,), name="p300kit connector", daemon=True
            )
            self._thread.start()

    def send(self, signal: Floats, states: States) -> None:
        """Hand a block in."""
        if self._thread is None:
            return
        if self._blocks.qsize() < _BACKLOG:
            self._blocks.put(([states[name] for name in self._names], signal.copy()))
        else:
            self._failure = "blocks come faster than they can be sent, and some were left out"
        self._warn()

    def close(self) -> None:
        """End a run, after its last blocks have left."""
        if self._thread:
            self._blocks.put(None)
            self._thread.join(_LAST_BLOCKS_SECONDS)
            if self._thread.is_alive():
                self._failure = "the run's last blocks have not left yet"
            self._warn()
        self._thread = None

    def _serve(self, blocks: queue.SimpleQueue[_Block | None]) -> None:
        try:
            with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as sender:
                sender.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
                sender.setblocking(False)  # or a peer that is gone would hold the others up
                for values, signal in iter(blocks.get, None):
                    self._deliver(sender, _lines(self._names, values, signal))
        except OSError as error:
            self._failure = f"nothing can be sent ({error.strerror})"

    def _deliver(self, sender: socket.socket, lines: Sequence[bytes]) -> None:
        for text, address in self._peers.items():
            try:
                for line in lines:
                    sender.sendto(line, address)
            except OSError as error:
                self._failure = f"a block was not sent to {text} ({error.strerror})"

    def _warn(self) -> None:
        if self._failure and not self._has_warned:
            self._has_warned = True
            log.warning("%s: %s. This is said once a run.", OUTPUT, self._failure)


def _lines(names: Sequence[str], values: Sequence[int], signal: Floats) -> list[bytes]:
    lines = [f"{name} {value}\n" for name, value in zip(names, values)]
    lines += [f"Signal({at[0]},{at[1]}) {value:g}\n" for at, value in np.ndenumerate(signal)]
    return [line.encode() for line in lines]
