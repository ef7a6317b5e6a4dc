"""Tables as CSV files that a spreadsheet opens without running or reinterpreting their text."""

from __future__ import annotations

import csv
import io
import math
import numbers
import re
from typing import Iterable, Sequence

import numpy as np

from ...bci2000_bridge.files import PathLike, write_text

_MONTH = (
    "(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    "|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)"
)
_REINTERPRETED = re.compile(
    rf"""
    ['\t\r\n]                       # our own mark, and what hides a formula
    | \s*(?:
        [=+\-@\#＝＋－＠]           # formulas and error values
        | [($€£¥.,\s]*\d            # numbers, money, dates and times
        | {_MONTH}[\s.,/\-]*\d
        | (?:true|false)\s*$
    )
    """,
    re.IGNORECASE | re.VERBOSE,
)


def write_csv(path: PathLike, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write a table atomically, as UTF-8 with the byte-order mark that Excel needs.

    Numbers are written bare and in full, True and False as 1 and 0, None and NaN as empty cells.
    Text is quoted. Quotes do not stop a spreadsheet from reading ``=A1`` as a formula, ``007`` as
    a number or ``MAR1`` as a date, so such text gets a leading apostrophe, and so does text that
    starts with one. Removing one leading apostrophe restores any text.
    """
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow([_cell(heading) for heading in headings])
    writer.writerows([_cell(value) for value in row] for row in rows)
    write_text(path, text.getvalue(), "utf-8-sig")


def _cell(value: object) -> int | float | str:
    if isinstance(value, (numbers.Integral, np.bool_)):
        return int(value)
    if isinstance(value, numbers.Real):
        return "" if math.isnan(value) else float(value)
    if value is None:
        return ""
    # File names may hold bytes that are not text, and the csv module refuses NUL before 3.11.
    text = str(value).encode(errors="replace").decode().replace("\0", "?")
    return f"'{text}" if _REINTERPRETED.match(text) else text
