"""The envelope of BCI2000's messages: two type bytes, a length and a body."""

from __future__ import annotations

import struct
from typing import Tuple

from ...errors import P300KitError
from ...limits import MAX_MESSAGE_BYTES

# Each kind is its two type bytes read as a little-endian number.
VERSION = 0x0000
STATUS = 0x0001
PARAMETER = 0x0002
STATE = 0x0003
STATE_WITH_KIND = 0x0103
SIGNAL = 0x0104
PROPERTIES = 0x0304
WINDOW_SETTING = 0xFF04
STATE_VECTOR = 0x0005
COMMAND = 0x0006

Message = Tuple[int, bytes]

_HEAD = struct.Struct("<HH")
_LONG = 0xFFFF  # announces a length in decimal digits, ended by NUL
_MAX_DIGITS = 20


class ProtocolError(P300KitError):
    """Bytes from a peer that are not BCI2000's protocol, or that come out of order."""


def length_field(length: int) -> bytes:
    """A length or count as BCI2000 writes it."""
    return length.to_bytes(2, "little") if length < _LONG else b"\xff\xff%d\0" % length


def read_length(data: bytes | bytearray, start: int) -> tuple[int, int] | None:
    """The length field at ``start`` and where it ends, or nothing if it is not all there."""
    if len(data) < start + 2:
        return None
    length = data[start] | data[start + 1] << 8
    if length != _LONG:
        return length, start + 2
    digits, ended, _ = data[start + 2 : start + 3 + _MAX_DIGITS].partition(b"\0")
    if len(digits) > _MAX_DIGITS or ((digits or ended) and not digits.isdigit()):
        raise ProtocolError(f"A message has {bytes(digits)!r} where its length should be.")
    return (int(digits), start + 3 + len(digits)) if ended else None


def frame(kind: int, body: bytes) -> bytes:
    """One whole message."""
    if len(body) < _LONG:
        return _HEAD.pack(kind, len(body)) + body
    return kind.to_bytes(2, "little") + length_field(len(body)) + body


class Splitter:
    """Cuts a stream into messages, however its bytes were grouped on the way."""

    def __init__(self) -> None:
        self._pending = bytearray()

    def feed(self, data: bytes) -> list[Message]:
        """Take more bytes, and return the messages that they complete."""
        pending = self._pending
        pending += data
        messages, start, size = [], 0, len(pending)
        while size - start >= 4:
            kind, length = _HEAD.unpack_from(pending, start)
            body = start + 4
            if length == _LONG:
                field = read_length(pending, start + 2)
                if field is None:
                    break
                length, body = field
                if length > MAX_MESSAGE_BYTES:
                    raise ProtocolError(
                        f"A message announces {length:,} bytes, and may have up to "
                        f"{MAX_MESSAGE_BYTES >> 20} MB."
                    )
            if body + length > size:
                break
            start = body + length
            messages.append((kind, bytes(pending[body:start])))
        del pending[:start]
        return messages
