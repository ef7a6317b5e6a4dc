"""Decoding text that does not say whether it is UTF-8 or Windows-1252."""

from __future__ import annotations

import contextlib
import re

from .limits import MAX_LINES

# Windows-1252 is valid UTF-8 by accident where an accented letter comes before punctuation or a
# non-breaking space, as in „groß“. Â and Ã hardly ever do, and begin most UTF-8 accents.
_ACCIDENTAL = re.compile(rb"[\xc4-\xf4][\x85\x91-\x94\x96\x97\x9b\xa0\xab\xad\xb4\xbb]+")
_UTF8 = re.compile(rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}")
_STRAY_BYTES = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}


def decode(data: bytes) -> str:
    """Decode UTF-8, or else Windows-1252, or else Latin-1, which accepts any byte.

    Among UTF-8, only the stray bytes are taken for Windows-1252.
    """
    with contextlib.suppress(UnicodeDecodeError):
        return data.decode()
    if _holds_utf8(data):
        return data.decode(errors="surrogateescape").translate(_STRAY_BYTES)
    with contextlib.suppress(UnicodeDecodeError):
        return data.decode("cp1252")
    return data.decode("latin-1")


def decode_lines(data: bytes) -> str:
    """Decode each line by itself where need be: a file may be joined from several encodings."""
    with contextlib.suppress(UnicodeDecodeError):
        return data.decode()
    end = b"\n" if b"\n" in data else b"\r"
    return end.decode().join([decode(line) for line in data.split(end, MAX_LINES)])


def _holds_utf8(data: bytes) -> bool:
    return any(not _ACCIDENTAL.fullmatch(match[0]) for match in _UTF8.finditer(data))
