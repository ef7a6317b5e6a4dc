"""The one reader of the texts and lists that people save from editors and spreadsheets."""

from __future__ import annotations

import contextlib
import csv
import functools
import logging
import re
from typing import NamedTuple

from striprtf.striprtf import rtf_to_text

from ...bci2000_bridge.encoding import decode_lines
from ...bci2000_bridge.errors import FileError
from ...bci2000_bridge.files import PathLike, read_text
from .code_pages import WESTERN, code_page

log = logging.getLogger(__name__)

DELIMITERS = "\t;|,"

_NOT_TEXT = {
    b"PK\x03\x04": "a Word, Excel or other zipped file",
    b"\xd0\xcf\x11\xe0": "a Word or Excel file",
    b"%PDF-": "a PDF file",
}
_MARKUP = re.compile(r"\s*<(?:!doctype html|html|\?xml)", re.IGNORECASE)
_SEPARATOR = re.compile(r'"?sep=(.)"?[ \t,;]*(?=\n|$)', re.IGNORECASE)
_REMEDY = "Save it as plain text or CSV, in UTF-8."


class Document(NamedTuple):
    """A file's plain text, and the delimiter that its ``sep=`` line names, which is left blank."""

    text: str
    delimiter: str | None


def read_document(path: PathLike) -> Document:
    """Read plain text in Unicode or a code page, or RTF."""
    text = read_text(path, functools.partial(_decode, path))
    if text.lstrip().startswith("{\\rtf"):
        text = _without_rtf(path, text)
    elif _MARKUP.match(text):
        raise FileError(f"{path}: is HTML or XML, whose markup is not words. {_REMEDY}")
    named = _SEPARATOR.match(text)
    return Document(text[named.end() :], named[1]) if named else Document(text, None)


def read_lines(path: PathLike) -> list[str]:
    """A text's lines. A spreadsheet's single column loses its quotes and its empty cells."""
    text, named = read_document(path)
    lines = text.split("\n")
    if named or str(path).lower().endswith((".csv", ".tsv")):
        for delimiter in named or DELIMITERS:
            rows = [list(filter(None, cells_of(line, delimiter))) for line in lines]
            is_used = delimiter in text or delimiter == (named or DELIMITERS[-1])
            if is_used and all(len(row) <= 1 for row in rows):
                return ["".join(row) for row in rows]
    return lines


def cells_of(line: str, delimiter: str) -> list[str]:
    """One line's cells, without their quotes and padding."""
    cells = line.split(delimiter)
    if '"' in line:
        with contextlib.suppress(csv.Error):
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    return [cell.strip() for cell in cells]


def _decode(path: PathLike, data: bytes) -> str:
    for start, kind in _NOT_TEXT.items():
        if data.startswith(start):
            raise FileError(f"{path}: is {kind}. {_REMEDY}")
    with contextlib.suppress(UnicodeDecodeError):
        return data.decode()
    page = WESTERN if b"\0" in data else code_page(data)  # read_text refuses binary data
    if page is None:
        raise FileError(f"{path}: is not UTF-8, and its code page cannot be told. {_REMEDY}")
    if page in ("utf-8", WESTERN):
        return decode_lines(data)
    log.warning("%s: is read in the code page %s. If that is wrong, save it as UTF-8.", path, page)
    return data.decode(page, "replace")


def _without_rtf(path: PathLike, markup: str) -> str:
    try:
        text: str = rtf_to_text(markup)  # type: ignore[no-untyped-call]
        # RTF spells a character beyond 16 bits as two surrogates.
        return text.encode("utf-16", "surrogatepass").decode("utf-16")
    except (ValueError, LookupError, TypeError):
        raise FileError(f"{path}: is RTF that cannot be read. {_REMEDY}") from None
