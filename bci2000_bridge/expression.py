"""BCI2000's arithmetic expressions, parsed here and evaluated over numbers or arrays."""

from __future__ import annotations

import math
import re
from typing import Any, Callable, Mapping, NamedTuple

import numpy as np

from .errors import ExpressionError, excerpt
from .limits import MAX_EXPRESSION_DEPTH, MAX_EXPRESSION_TOKENS

_Node = Callable[[Mapping[Any, Any]], Any]

SIGNAL = re.compile(
    r"""\b(?i:signal)\s*\(\s*([0-9]{1,6}|"[^"]+"|'[^']+')\s*(?:,\s*([0-9]{1,6})\s*)?\)"""
)
_TOKEN = re.compile(
    rf"\s*({SIGNAL.pattern}|"
    r"0[xX][0-9a-fA-F]{1,16}|(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|[A-Za-z_]\w*"
    r"|\"\w+\"|'\w+'|&&|\|\||[=!~<>]=|[-+*/^!~<>?:(),])",
    re.ASCII,
)
# Binary operators, loosest first. BCI2000 gives && and || the same precedence.
_LEVELS: tuple[dict[str, Callable[..., Any]], ...] = (
    {"&&": np.logical_and, "||": np.logical_or},
    {
        "==": np.equal,
        "!=": np.not_equal,
        "~=": np.not_equal,
        "<": np.less,
        ">": np.greater,
        "<=": np.less_equal,
        ">=": np.greater_equal,
    },
    {"+": np.add, "-": np.subtract},
    {"*": np.multiply, "/": np.divide},
)
_UNARY: dict[str, Callable[..., Any]] = {
    "-": np.negative,
    "+": np.positive,
    "!": np.logical_not,
    "~": np.logical_not,
}
_CONSTANTS = {
    "pi": math.pi,
    "e": math.e,
    "inf": math.inf,
    "nan": math.nan,
    "true": 1.0,
    "false": 0.0,
}
_FUNCTIONS: dict[str, tuple[int, Callable[..., Any]]] = {
    **{
        name: (1, getattr(np, name))
        for name in (
            *("sqrt", "fabs", "abs", "floor", "ceil", "exp", "log", "log10"),
            *("sin", "cos", "tan", "sinh", "cosh", "tanh"),
        )
    },
    **{name: (1, getattr(np, "arc" + name[1:])) for name in ("asin", "acos", "atan")},
    "atan2": (2, np.arctan2),
    "min": (2, np.minimum),
    "max": (2, np.maximum),
    "fmod": (2, np.fmod),
    "mod": (2, np.fmod),
    "pow": (2, np.power),
    "bit": (2, lambda value, bit: np.floor(value / np.exp2(bit)) % 2),
    "bits": (3, lambda value, bit, count: np.floor(value / np.exp2(bit)) % np.exp2(count)),
}


class Place(NamedTuple):
    """What ``Signal()`` reads: a channel's name or number, and a block's element from 1.

    Without an element it is the sample at which the expression is evaluated.
    """

    channel: str
    element: int | None

    @classmethod
    def of(cls, match: re.Match[str]) -> Place:
        """From a match of ``SIGNAL``."""
        channel = str(int(match[1])) if match[1].isdecimal() else match[1][1:-1]
        return cls(channel, int(match[2]) if match[2] else None)

    def __str__(self) -> str:
        is_bare = self.channel.isdecimal() and not self.channel.startswith("0")
        quote = "" if is_bare else "'" if '"' in self.channel else '"'
        element = "" if self.element is None else f",{self.element}"
        return f"Signal({quote}{self.channel}{quote}{element})"


class Expression:
    """BCI2000's arithmetic, parsed once.

    Args:
        text: such as ``StimulusBegin>0``.
        allows_signal: whether it may read ``Signal(channel)`` and ``Signal(channel, element)``.

    Attributes:
        names: the states that it reads.
        places: where it reads the signal.
    """

    def __init__(self, text: str, allows_signal: bool = False) -> None:
        parser = _Parser(text, allows_signal)
        self._root = parser.parse()
        self.text = text
        self.names = tuple(parser.names)
        self.places = tuple(dict.fromkeys(parser.places))

    def evaluate(self, values: Mapping[Any, Any] | None = None) -> Any:
        """The expression's value. Truth is 1.0 or 0.0.

        Args:
            values: a number or an array for each of ``names`` and ``places``. Arrays broadcast.
        """
        given = values or {}
        missing = [name for name in (*self.names, *self.places) if name not in given]
        if missing:
            raise ExpressionError(f"{excerpt(self.text)}: {missing[0]} is not a known name")
        with np.errstate(all="ignore"):
            return self._root(given)


def _apply(function: Callable[..., Any], *arguments: _Node) -> _Node:
    return lambda values: np.asarray(function(*[node(values) for node in arguments]), dtype=float)


class _Parser:
    """Recursive descent that turns the text into nested closures."""

    def __init__(self, text: str, allows_signal: bool) -> None:
        self._text, self._allows_signal = text, allows_signal
        self.places: list[Place] = []
        self._depth = 0
        self._tokens: list[str] = []
        self.names: list[str] = []
        position, end = 0, len(text.rstrip().rstrip("; "))
        while position < end:
            match = _TOKEN.match(text, position)
            if not match:
                raise self._error(f"unexpected {excerpt(text[position:].strip(), 12)}")
            if len(self._tokens) == MAX_EXPRESSION_TOKENS:
                raise self._error(f"it has more than {MAX_EXPRESSION_TOKENS} parts")
            self._tokens.append(match.group(1))
            position = match.end()
        self._tokens = ["", *reversed(self._tokens)]

    def parse(self) -> _Node:
        node = self._conditional()
        if self._tokens[-1]:
            raise self._error(f"unexpected {excerpt(self._tokens[-1])}")
        return node

    def _error(self, cause: str) -> ExpressionError:
        return ExpressionError(f"{excerpt(self._text)} is not a valid expression: {cause}")

    def _accept(self, token: str) -> bool:
        found = self._tokens[-1] == token
        if found:
            self._tokens.pop()
        return found

    def _expect(self, token: str) -> None:
        if not self._accept(token):
            raise self._error(f"'{token}' is missing")

    def _nested(self, rule: Callable[[], _Node]) -> _Node:
        self._depth += 1
        if self._depth > MAX_EXPRESSION_DEPTH:
            raise self._error(f"it is nested more than {MAX_EXPRESSION_DEPTH} deep")
        node = rule()
        self._depth -= 1
        return node

    def _conditional(self) -> _Node:
        node = self._binary(0)
        while self._accept("?"):  # BCI2000 groups a chain of these from the left, unlike C
            if_true = self._nested(self._conditional)
            self._expect(":")
            node = _apply(np.where, node, if_true, self._binary(0))
        return node

    def _binary(self, level: int) -> _Node:
        if level == len(_LEVELS):
            return self._unary()
        node = self._binary(level + 1)
        while self._tokens[-1] in _LEVELS[level]:
            operator = _LEVELS[level][self._tokens.pop()]
            node = _apply(operator, node, self._binary(level + 1))
        return node

    def _unary(self) -> _Node:
        if self._tokens[-1] in _UNARY:
            operator = _UNARY[self._tokens.pop()]
            return _apply(operator, self._nested(self._unary))
        base = self._atom()
        return _apply(np.power, base, self._nested(self._unary)) if self._accept("^") else base

    def _atom(self) -> _Node:
        if self._accept("("):
            node = self._nested(self._conditional)
            self._expect(")")
            return node
        token = self._tokens[-1]
        if not re.match(r"[\w.]", token):
            raise self._error(f"unexpected {excerpt(token)}" if token else "it ends too early")
        self._tokens.pop()
        if token[0] in "0123456789.":
            number = float(int(token, 16)) if token[:2].lower() == "0x" else float(token)
            return lambda values: number
        if signal := SIGNAL.fullmatch(token):
            return self._signal(Place.of(signal))
        if self._accept("("):
            return self._call(token.lower())
        if token in _CONSTANTS:
            return lambda values: _CONSTANTS[token]
        return self._state(token)

    def _state(self, name: str) -> _Node:
        if name not in self.names:
            self.names.append(name)
        return lambda values: np.asarray(values[name], dtype=float)

    def _signal(self, place: Place | None) -> _Node:
        if not self._allows_signal:
            raise self._error("Signal() is not supported here, only states are")
        if place is None:
            raise self._error(
                "Signal() takes a channel's number or its name in quotes, and perhaps an "
                "element's number"
            )
        self.places.append(place)
        return lambda values: np.asarray(values[place], dtype=float)

    def _call(self, name: str) -> _Node:
        if name == "state":
            state = self._tokens[-1].strip("\"'")
            if not state.isidentifier():
                raise self._error("State() needs the name of a state")
            self._tokens.pop()
            self._expect(")")
            return self._state(state)
        if name == "signal":
            return self._signal(None)
        if name not in _FUNCTIONS:
            raise self._error(f"there is no function {excerpt(name)}")
        count, function = _FUNCTIONS[name]
        arguments = [self._nested(self._conditional)]
        while self._accept(","):
            arguments.append(self._nested(self._conditional))
        self._expect(")")
        if len(arguments) != count:
            raise self._error(f"{name} takes {count} argument(s), not {len(arguments)}")
        return _apply(function, *arguments)
