"""TCP connections to the Operator and the neighbouring modules."""

from __future__ import annotations

import contextlib
import select
import socket
import threading
import time

from ...errors import P300KitError, excerpt
from .framing import Message, Splitter

_CHUNK_BYTES = 65_536


class PeerLost(P300KitError):
    """The other end has closed the connection, or died."""


def split_address(address: str, default_port: int) -> tuple[str, int]:
    """Host and port from ``host`` or ``host:port``. No host means this machine."""
    host, colon, port = address.partition(":")
    if colon and not (port.isascii() and port.isdigit() and len(port) < 6 and int(port) < 2**16):
        raise P300KitError(f"{excerpt(address)} is not an address such as 127.0.0.1:4001.")
    return host or "127.0.0.1", int(port) if colon else default_port


def listen(address: tuple[str, int]) -> socket.socket:
    """A socket that waits for the previous module."""
    try:
        return socket.create_server(address)
    except (OSError, ValueError, TypeError) as error:  # the last two: a name that is no host name
        raise P300KitError(
            f"ListeningAddress: cannot listen on {excerpt(address[0])}: {error}."
        ) from None


class Connection:
    """Messages to and from one peer. Any thread may send."""

    def __init__(self, connected: socket.socket, peer: str) -> None:
        connected.settimeout(None)
        connected.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.socket = connected
        self._peer = peer
        self._splitter = Splitter()
        self._sending = threading.Lock()

    @classmethod
    def open(cls, address: tuple[str, int], peer: str, patience: float) -> Connection:
        """Connect, trying for ``patience`` seconds, as the peer may still be starting."""
        deadline = time.monotonic() + patience
        while True:
            attempt = socket.socket()  # BCI2000 listens on IPv4 only
            try:
                attempt.settimeout(patience)
                attempt.connect(address)
                return cls(attempt, peer)
            except (OSError, ValueError, TypeError) as error:
                attempt.close()
                if not isinstance(error, ConnectionRefusedError) or time.monotonic() > deadline:
                    raise P300KitError(
                        f"Cannot reach {peer} at {address[0]}:{address[1]}: {error}. "
                        "Is BCI2000 running?"
                    ) from None
            time.sleep(0.1)

    def send(self, data: bytes) -> None:
        """Send whole messages."""
        try:
            with self._sending:
                self.socket.sendall(data)
        except OSError:
            raise self._lost() from None

    def can_send(self) -> bool:
        """Whether the peer keeps up with reading, so that ``send`` would not wait for it."""
        return bool(select.select((), (self.socket,), (), 0)[1])

    def receive(self) -> list[Message]:
        """Read once from a socket that is ready, and return the messages now complete."""
        try:
            data = self.socket.recv(_CHUNK_BYTES)
        except OSError:
            raise self._lost() from None
        if not data:
            raise self._lost()
        return self._splitter.feed(data)

    def _lost(self) -> PeerLost:
        return PeerLost(f"Lost the connection to {self._peer}.")

    def close(self, patience: float = 0.0) -> None:
        """Close, after waiting up to ``patience`` seconds for the peer to read what was sent.

        Closing with unread input resets the connection, which can discard our last words.
        """
        deadline = time.monotonic() + patience
        with self.socket, contextlib.suppress(OSError):
            self.socket.shutdown(socket.SHUT_WR)
            while (remaining := deadline - time.monotonic()) > 0:
                self.socket.settimeout(remaining)
                if not self.socket.recv(_CHUNK_BYTES):
                    break
