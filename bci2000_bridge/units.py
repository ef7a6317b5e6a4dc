"""Numbers as BCI2000 parameters spell them: ``800ms``, ``3/4s``, ``0.1muV``, ``1:30s``."""

from __future__ import annotations

import math
import re

from .errors import ExpressionError, excerpt
from .expression import Expression

_PREFIXES = {
    "mu": 1e-6,
    "MU": 1e-6,
    "u": 1e-6,
    "U": 1e-6,
    "\N{MICRO SIGN}": 1e-6,
    "\N{GREEK SMALL LETTER MU}": 1e-6,
    "f": 1e-15,
    "p": 1e-12,
    "n": 1e-9,
    "m": 1e-3,
    "k": 1e3,
    "K": 1e3,
    "M": 1e6,
    "G": 1e9,
    "T": 1e12,
}
_DECIMAL_COMMA = re.compile(r"[-+]?(\d*),(\d+)([eE][-+]?\d+)?")
_SEXAGESIMAL = re.compile(r"\d+(:[0-5]?\d){1,2}(\.\d*)?")


def parse_number(text: str) -> float:
    """Return the finite value of a number or a constant expression. A decimal comma is allowed."""
    try:
        value = float(text)
    except ValueError:
        value = _parse_unusual(text.strip())
    if not math.isfinite(value):
        raise ExpressionError(f"{excerpt(text)} is not a finite number")
    return value


def _parse_unusual(text: str) -> float:
    comma = _DECIMAL_COMMA.fullmatch(text)
    if comma:
        whole, fraction, exponent = comma.groups()
        if len(fraction) == 3 and 0 < len(whole) <= 3 and whole[0] != "0" and not exponent:
            raise ExpressionError(
                f"{excerpt(text)} could mean {text.replace(',', '.')} or "
                f"{text.replace(',', '')}: write one of these"
            )
        return float(text.replace(",", "."))
    if _SEXAGESIMAL.fullmatch(text):
        return sum(float(part) * 60.0**power for power, part in enumerate(text.split(":")[::-1]))
    try:
        return float(Expression(text).evaluate())
    except ExpressionError as error:
        if re.search(r"[-+*/^(]", text[1:]):
            raise
        raise ExpressionError(f"{excerpt(text)} is not a number") from error


def parse_quantity(text: str, symbol: str) -> tuple[float, bool]:
    """Return a value and whether it carried the unit ``symbol``, with any SI prefix applied."""
    text = text.strip()
    if not symbol or not text.lower().endswith(symbol.lower()):
        return parse_number(text), False
    number, factor = text[: -len(symbol)], 1.0
    for prefix, scale in _PREFIXES.items():
        if number.endswith(prefix):
            number, factor = number[: -len(prefix)], scale
            break
    if factor == _PREFIXES["M"] and symbol in ("s", "V"):
        raise ExpressionError(f"{excerpt(text)} has the prefix for mega: write m{symbol} for milli")
    value = parse_number(number) * factor
    if not math.isfinite(value):
        raise ExpressionError(f"{excerpt(text)} is not a finite number")
    return value, True
