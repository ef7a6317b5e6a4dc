"""A serial port that is written from a thread of its own."""

from __future__ import annotations

import contextlib
import logging
import queue
import sys
import threading
import time
from typing import TYPE_CHECKING, Iterable, NamedTuple

from ...bci2000_bridge.errors import ParameterError, excerpt

if TYPE_CHECKING:
    import serial

log = logging.getLogger(__name__)

LOOPBACK = "loop://"
_WRITE_TIMEOUT = 1.0
_DRAIN_TIMEOUT = 2.0

# pyserial's own errors are OSErrors, but it lets those of loop:// and termios through.
_PORT_ERRORS: tuple[type[Exception], ...] = (OSError, ValueError, NotImplementedError, queue.Full)
if sys.platform != "win32":
    import termios

    _PORT_ERRORS += (termios.error,)


class Write(NamedTuple):
    """Bytes to send, and the seconds for which the line then stays quiet."""

    data: bytes
    pause: float = 0.0


class Port(NamedTuple):
    """The device that ``parameter`` names, and what it must be sent once it is open."""

    parameter: str
    device: str
    baud_rate: int
    opening: tuple[Write, ...] = ()

    def open(self) -> serial.Serial:
        """Open the device with 8 data bits, no parity, one stop bit and no flow control."""
        import serial

        try:
            # pyserial's other URLs reach the network or write files.
            if "://" in self.device and self.device != LOOPBACK:
                raise ValueError(f"the only URL allowed is {LOOPBACK}")
            return serial.serial_for_url(
                self.device, self.baud_rate, timeout=0, write_timeout=_WRITE_TIMEOUT
            )
        except _PORT_ERRORS as error:
            raise ParameterError(
                f"{self.parameter}: {excerpt(self.device)} cannot be opened ({error}). Plug it in "
                f"and close other programs that use it, or leave this empty. "
                f"Ports found: {_found()}."
            ) from None


def _found() -> str:
    try:
        from serial.tools.list_ports import comports

        return ", ".join(sorted(port.device for port in comports())) or "none"
    except (ImportError, AttributeError, OSError):  # as under Wine
        return "they cannot be listed"


class SerialLine:
    """Sends writes in order and never makes the caller wait. After a failure it drops them."""

    def __init__(self, port: Port) -> None:
        self.port = port
        self._device = port.open()
        self._jobs: queue.SimpleQueue[Write | threading.Event | None] = queue.SimpleQueue()
        self._failure: Exception | None = None
        self._reported = False
        self._closing = False
        self._thread = threading.Thread(target=self._serve, name=port.parameter, daemon=True)
        self._thread.start()
        self.send(port.opening)

    @property
    def failed(self) -> bool:
        """Whether the device has stopped taking data."""
        return self._failure is not None

    def send(self, writes: Iterable[Write]) -> None:
        """Queue ``writes``."""
        for write in writes:
            self._jobs.put(write)

    def report(self) -> None:
        """Warn of a failure once. The thread cannot: hosts take messages from one thread only."""
        if self.failed and not self._reported:
            self._reported = True
            log.warning(
                "%s: %s stopped working (%s). The run goes on without it, and the next run "
                "tries it again.",
                *(self.port.parameter, self.port.device, str(self._failure) or "it is full"),
            )

    def drain(self) -> None:
        """Wait, though not for long, until all that is queued has been written."""
        done = threading.Event()
        self._jobs.put(done)
        done.wait(_DRAIN_TIMEOUT)

    def close(self) -> None:
        """Write what is queued, and release the device."""
        self.drain()
        self._closing = True
        self._jobs.put(None)
        self._thread.join(2 * _WRITE_TIMEOUT)

    def _serve(self) -> None:
        for job in iter(self._jobs.get, None):
            if isinstance(job, threading.Event):
                job.set()
            elif not self.failed and not self._closing:
                try:
                    self._device.write(job.data)
                except _PORT_ERRORS as error:
                    # A device that is still held would come back under another name.
                    self._release()
                    self._failure = error
                else:
                    time.sleep(job.pause)
        self._release()

    def _release(self) -> None:
        with contextlib.suppress(*_PORT_ERRORS):
            self._device.close()
