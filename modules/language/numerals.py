"""A column of counts, with the thousands separators and the decimal mark of any country."""

from __future__ import annotations

import math
import re
from typing import Sequence

_SPACED = re.compile(r"\d{1,3}(?:[ \xa0\u2009\u202f'’]\d{3})+(?:[.,]\d+)?")
_GROUPED = {
    mark: re.compile(rf"[1-9]\d{{0,2}}(?:(?:[{mark}]\d\d)*[{mark}]\d{{3}})+(?:[{other}]\d+)?")
    for mark, other in (".,", ",.")
}
_EITHER = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_PLAIN = re.compile(r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")


def numbers(cells: Sequence[str]) -> list[float]:
    """Each cell's value, or NaN. ``1.200`` is 1200 unless the column has decimal points."""
    cells = [cell.lstrip("'+").rstrip("% \xa0\u202f") for cell in cells]
    cells = [re.sub(r"[^\d.,]", "", cell) if _SPACED.fullmatch(cell) else cell for cell in cells]
    decimals = {
        mark: [cell for cell in cells if mark in cell and not grouped.fullmatch(cell)]
        for mark, grouped in _GROUPED.items()
    }
    is_padded = {
        mark: any(cell.endswith("0") or cell[-4:-3] == mark for cell in found)
        for mark, found in decimals.items()
    }
    values = []
    for cell in cells:
        either = _EITHER.fullmatch(cell)
        if either and decimals[either[1]]:
            # Beside 7.5, 1.200 may be either: a decimal would have lost its zeros.
            is_clear = is_padded[either[1]] or not cell.endswith("0")
            values.append(float(cell.replace(",", ".")) if is_clear else math.nan)
        else:
            values.append(_number(cell))
    return values


def _number(cell: str) -> float:
    for mark, grouped in _GROUPED.items():
        if grouped.fullmatch(cell):
            cell = cell.replace(mark, "")
            break
    cell = cell.replace(",", ".")
    return float(cell) if _PLAIN.fullmatch(cell) else math.nan
