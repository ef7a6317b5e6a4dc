"""The bodies of messages. ``write_*`` returns a whole message, and ``read_*`` takes a body."""

from __future__ import annotations

import re

import numpy as np

from ...arrays import Floats
from ...encoding import decode
from ...errors import excerpt
from ...limits import MAX_BLOCK_SAMPLES, MAX_CHANNELS, MAX_STATE_BITS, MAX_STATE_BYTES
from ...module import SignalProperties, View
from ...parameter import Parameter
from ...prm_syntax import escape, format_parameter, parse_parameter, unescape
from ...states import State
from . import framing
from .framing import ProtocolError, frame, length_field, read_length

# From version 2.2 on, a local peer would hand over its signals in shared memory.
PROTOCOL_VERSION = frame(framing.VERSION, b"2.1\0")
END_OF_PARAMETERS = b"EndOfParameter\0"
END_OF_STATES = b"EndOfState\0"
RESET = b"Reset\0"
SUSPEND = b"Suspend\0"

# Status codes
PLAIN = 100
WARNING = 301
CONFIGURATION_ERROR = 408
RUNTIME_ERROR = 409

_MAIN_SIGNAL = b"\xff\0"  # a signal with any other name is a visualisation
_VISIBLE = 27  # among a window's settings
_FLOAT32 = 2
_FLOAT24 = np.dtype([("mantissa", "<i2"), ("exponent", "i1")])
_SAMPLE_TYPES = {0: np.dtype("<i2"), 1: _FLOAT24, _FLOAT32: np.dtype("<f4"), 3: np.dtype("<i4")}
_SHARED = 0x40
_STATE = re.compile(rb"(\S+) +(\d{1,2}) +(\d{1,20}) +(\d{1,20}) +(-?\d{1,9})\s*")
_STATE_VECTOR = re.compile(rb"(\d{1,9})\0(\d{1,9})\0")
_DIMENSION = rb"\s+(?:(\d{1,9})|\{([^}]*)\})"
_PROPERTIES = re.compile(re.escape(_MAIN_SIGNAL) + rb"\S+" + _DIMENSION * 2 + rb"\s")


def _malformed(what: str, body: bytes) -> ProtocolError:
    return ProtocolError(f"{excerpt(decode(body[:100]))} is not {what}.")


def write_command(command: bytes) -> bytes:
    return frame(framing.COMMAND, command)


def write_status(code: int, text: str) -> bytes:
    line = f"{code}: {text}".replace("\0", " ")
    return frame(framing.STATUS, line.encode("utf-8", "replace") + b"\0")


def write_parameter(parameter: Parameter) -> bytes:
    line = format_parameter(parameter)
    return frame(framing.PARAMETER, line.encode("utf-8", "replace") + b"\r\n")


def read_parameter(body: bytes) -> Parameter:
    return parse_parameter(decode(body))


def write_state(state: State) -> bytes:
    return frame(framing.STATE, f"{state.name} {state.bits} {state.value} 0 0\r\n".encode())


def read_state(kind: int, body: bytes) -> State:
    """A state with its place in the state vector, from either form of the message."""
    match = _STATE.fullmatch(body)
    if not match:
        raise _malformed("a state definition", body)
    numbers = [int(number) for number in match.groups()[1:]]
    if kind == framing.STATE_WITH_KIND:
        _, bits, value, position = numbers
    else:
        bits, value, byte, bit = numbers
        position = 8 * byte + bit
    if bits > MAX_STATE_BITS or not 0 <= position <= 8 * MAX_STATE_BYTES - bits:
        raise _malformed(f"a state within {MAX_STATE_BYTES:,} bytes", body)
    return State(decode(match[1]), bits, value, position)


def write_state_vector(length: int, data: bytes) -> bytes:
    return frame(framing.STATE_VECTOR, b"%d\0%d\0%b" % (length, len(data) // length, data))


def read_state_vector(body: bytes) -> tuple[int, bytes]:
    """The bytes that one sample takes, and the samples."""
    head = _STATE_VECTOR.match(body)
    if head:
        length, data = int(head[1]), body[head.end() :]
        if data and len(data) == length * int(head[2]):
            return length, data
    raise _malformed("a state vector", body)


def _addressed(window: str) -> bytes:
    return b"\xff%b\0" % window.encode()


def write_visible(window: str, is_visible: bool) -> bytes:
    return frame(framing.WINDOW_SETTING, b"%b%c%d\0" % (_addressed(window), _VISIBLE, is_visible))


def write_signal(signal: Floats, window: str = "") -> bytes:
    channels, elements = signal.shape
    counts = length_field(channels) + length_field(elements)
    values = signal.astype("<f4").tobytes()
    return frame(framing.SIGNAL, b"%b%c%b%b" % (_addressed(window), _FLOAT32, counts, values))


class SignalReader:
    """Reads blocks of one shape as read-only float64 arrays."""

    def __init__(self, properties: SignalProperties) -> None:
        self._shape = (len(properties.channels), properties.elements)
        self._head = b""
        self._type = _SAMPLE_TYPES[_FLOAT32]
        self._size = -1

    def read(self, body: bytes) -> Floats:
        if len(body) != self._size or not body.startswith(self._head):
            self._read_head(body)
        values = np.ndarray(self._shape, self._type, body, len(self._head))
        signal: Floats
        if self._type is _FLOAT24:
            signal = values["mantissa"] * 10.0 ** values["exponent"].astype(np.float64)
        else:
            with np.errstate(invalid="ignore"):  # casting a signalling NaN would warn
                signal = values.astype(np.float64)
        signal.setflags(write=False)
        return signal

    def _read_head(self, body: bytes) -> None:
        channels = read_length(body, 3)
        elements = channels and read_length(body, channels[1])
        if not (channels and elements and body.startswith(_MAIN_SIGNAL)):
            raise _malformed("a signal", body)
        if body[2] & _SHARED:
            raise ProtocolError("A signal came in shared memory, which this module did not offer.")
        if (channels[0], elements[0]) != self._shape:
            raise ProtocolError(
                f"A block of {channels[0]} x {elements[0]} came where "
                f"{self._shape[0]} x {self._shape[1]} was announced."
            )
        sample_type = _SAMPLE_TYPES.get(body[2])
        count = channels[0] * elements[0]
        if sample_type is None or len(body) != elements[1] + count * sample_type.itemsize:
            raise _malformed("a signal", body)
        self._head, self._type, self._size = body[: elements[1]], sample_type, len(body)


def write_properties(
    name: str,
    properties: SignalProperties,
    block_duration: float,
    is_eeg: bool = False,
    window: str = "",
    width: int = 0,
    height: float = 100.0,
) -> bytes:
    """Describe the main signal, or that of a window of the Operator, ``width`` samples wide.

    Values up to ``height``, either way from 0, fit into the window.
    """
    unit = "1e-06 V" if is_eeg else "1 %"
    channels, elements = len(properties.channels), properties.elements
    labels = " ".join(escape(label) for label in properties.channels)
    words = (
        escape(name),
        str(channels) if properties.channels == _numbers(channels) else f"{{ {labels} }}",
        f"{elements} float32",
        # Offset, gain, symbol and range: of the channels, the elements and the values.
        f"0 1 % 0 {channels - 1}",
        f"0 {block_duration / max(elements, 1)!r} s 0 {(width or elements) - 1}",
        f"{{0 {unit} {-height:g} {height:g} }}",  # the Operator stalls if a line end follows
    )
    return frame(framing.PROPERTIES, _addressed(window) + " ".join(words).encode())


def write_view(view: View) -> bytes:
    return write_properties(
        view.title, view.shape, view.seconds, True, view.window, height=view.microvolts
    )


def read_properties(body: bytes) -> SignalProperties:
    match = _PROPERTIES.match(body)
    if not match:
        raise _malformed("a description of a signal", body)
    labels = tuple(unescape(decode(word)) for word in (match[2] or b"").split())
    channels = int(match[1] or len(labels))
    elements = int(match[3] or len(match[4].split()))
    if channels > MAX_CHANNELS or elements > MAX_BLOCK_SAMPLES:
        raise ProtocolError(
            f"A signal of {channels:,} x {elements:,} was announced. The limits are "
            f"{MAX_CHANNELS:,} channels and {MAX_BLOCK_SAMPLES:,} elements."
        )
    return SignalProperties(labels or _numbers(channels), elements)


def _numbers(count: int) -> tuple[str, ...]:
    return tuple(str(number + 1) for number in range(count))
