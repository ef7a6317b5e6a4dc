"""The text header of a ``.dat`` file, in formats 1.0 and 1.1."""

from __future__ import annotations

import logging
import os
import re
from dataclasses import dataclass

from .encoding import decode
from .errors import FileError, ParameterError, excerpt
from .files import PathLike, reading
from .limits import MAX_CHANNELS, MAX_LINES, MAX_STATE_BITS, MAX_STATE_BYTES, MAX_TEXT_BYTES
from .older_names import add_current_names
from .parameters import Parameters
from .prm import format_prm
from .prm_syntax import parse_parameter
from .states import State

log = logging.getLogger(__name__)

SAMPLE_TYPES = {"int16": "<i2", "int32": "<i4", "float32": "<f4"}

_STATE = re.compile(r"(\S+)\s+(\d{1,2})\s+(-?\d{1,20})\s+(\d{1,9})\s+(\d{1,9})", re.ASCII)
_SCALING = re.compile(r"\bSourceCh(Gain|Offset)\s*=", re.IGNORECASE)
_MAX_DAMAGED_LINES = 100


class CutShortError(FileError):
    """A recording ends inside its header, so it holds no samples."""


@dataclass(frozen=True)
class Header:
    """What precedes the samples. ``length`` is where they start."""

    version: str
    length: int
    channel_count: int
    state_bytes: int
    data_format: str
    states: tuple[State, ...]
    parameters: Parameters


def read_header(path: PathLike) -> Header:
    """Read and check the header of a recording."""
    with reading(path), open(path, "rb") as file:
        first_line = decode(file.readline(1024))
        fields = {key.lower(): value for key, value in re.findall(r"(\w+)=\s*(\S+)", first_line)}
        cut_short = CutShortError(f"{path}: ends inside its header. Copy the file again.")
        if first_line.startswith(("BCI2000V", "HeaderLen")) and not file.read(1):
            raise cut_short
        if "headerlen" not in fields:
            raise FileError(
                f"{path}: is not a BCI2000 recording: its first line has no HeaderLen. "
                "Give a .dat file that BCI2000 recorded."
            )
        length = _count(path, fields, "HeaderLen", MAX_TEXT_BYTES)
        if length > os.fstat(file.fileno()).st_size:
            raise cut_short
        file.seek(0)
        lines = _lines(path, file.read(length), file.read(2))
    version = fields.get("bci2000v", "1.0")
    if version not in ("1.0", "1.1"):
        raise FileError(f"{path}: has format {excerpt(version)}; only 1.0 and 1.1 can be read.")
    data_format = fields.get("dataformat", "int16").lower()
    if data_format not in SAMPLE_TYPES:
        raise FileError(
            f"{path}: has DataFormat {excerpt(data_format)}, not one of {', '.join(SAMPLE_TYPES)}."
        )
    channel_count = _count(path, fields, "SourceCh", MAX_CHANNELS)
    state_bytes = _count(path, fields, "StatevectorLen", MAX_STATE_BYTES, least=0)
    states, parameters = _definitions(path, lines, state_bytes)
    return Header(version, length, channel_count, state_bytes, data_format, states, parameters)


def _count(path: PathLike, fields: dict[str, str], name: str, limit: int, least: int = 1) -> int:
    text = fields.get(name.lower(), "")
    if not re.fullmatch(r"[0-9]{1,12}", text) or not least <= int(text) <= limit:
        raise FileError(
            f"{path}, line 1: {name} is {excerpt(text)}, and must be {least} to {limit:,}."
        )
    return int(text)


def _lines(path: PathLike, header: bytes, following: bytes) -> list[str]:
    """The header's lines. A wrong HeaderLen would shift every sample, so its end is checked."""
    text = header.rstrip(b" ")
    closed = text.endswith((b"\n\n", b"\n\r\n"))
    if not closed and (not text.endswith(b"\n") or following == b"\r\n"):
        raise FileError(
            f"{path}, line 1: HeaderLen is {len(header)}, but the header does not end there. "
            "If it was edited or its line ends were changed, go back to the original file."
        )
    if max(text.count(b"\n"), text.count(b"\r")) > MAX_LINES:
        raise FileError(f"{path}: a header may have up to {MAX_LINES:,} lines.")
    return [decode(line).strip("\0 \t") for line in text.splitlines()]


def _definitions(
    path: PathLike, lines: list[str], state_bytes: int
) -> tuple[tuple[State, ...], Parameters]:
    states, parameters, section, damaged = [], Parameters(), "", []
    for number, line in enumerate(lines[1:], 2):
        if line.startswith("["):
            section = line.lower()
        elif line and "state" in section:
            states.append(_state(path, number, line, state_bytes))
        elif line:
            try:
                parameters.add(parse_parameter(line, f"{path}, line {number}"))
            except ParameterError as error:
                damaged.append((number, error))
                if _SCALING.search(line) or len(damaged) > _MAX_DAMAGED_LINES:
                    raise FileError(f"{path}, line {number}: {error}") from None
    # The samples cannot be recorded again, so a line that they do not depend on is only left out.
    for number, cause in damaged:
        log.warning("%s, line %d is left out: %s", path, number, cause)
    add_current_names(parameters)
    return tuple(state for state in states if state.bits), parameters


def _state(path: PathLike, number: int, line: str, state_bytes: int) -> State:
    match = _STATE.fullmatch(line)
    if match:
        bits, value, byte, bit = map(int, match.groups()[1:])
        if bits <= MAX_STATE_BITS and byte * 8 + bit + bits <= state_bytes * 8:
            return State(match[1], bits, value, byte * 8 + bit)
    raise FileError(
        f"{path}, line {number}: {excerpt(line)} does not define a state of up to {MAX_STATE_BITS} "
        f"bits within the {state_bytes} bytes of the state vector. The header is damaged."
    )


def format_header(
    channel_count: int,
    state_bytes: int,
    data_format: str,
    states: tuple[State, ...],
    parameters: Parameters,
) -> bytes:
    """Return a header in format 1.1."""
    rest = (
        f" SourceCh= {channel_count} StatevectorLen= {state_bytes} DataFormat= {data_format}\r\n"
        "[ State Vector Definition ] \r\n"
        + "".join(
            f"{name} {bits} {value} {position // 8} {position % 8}\r\n"
            for name, bits, value, position in states
        )
        + f"[ Parameter Definition ] \r\n{format_prm(parameters)}\r\n"
    ).encode()
    start = b"BCI2000V= 1.1 HeaderLen= "
    length = len(start) + len(rest)
    length += len(str(length + len(str(length))))
    return start + str(length).encode() + rest
