"""The syntax of one parameter line, shared by ``.prm`` files, ``.dat`` headers and the wire."""

from __future__ import annotations

import math
import re
from dataclasses import replace

from .errors import ParameterError, excerpt
from .files import decode
from .limits import MAX_NESTING, MAX_VALUES
from .parameter import Parameter, Value

_CLOSING = {"{": "}", "[": "]", "(": ")", "<": ">"}
_WORD = re.compile(r"[^ \t\r\n]+")
_HEAD = re.compile(r"\s*([^\s=]+)\s+([^\s=]+)\s+([^\s=]+)\s*=")
_COMMENT = re.compile(r"(?:^|[ \t])//")
_TYPE = re.compile(r"(int|float|string|bool|longint|variant)?(list|matrix)?", re.IGNORECASE)
_ESCAPED = re.compile(rb"%(%|[0-9a-fA-F]{0,2})")
_UNSAFE = re.compile(r"[^!-~]|[%{}\[\]]|(?<=/)/")
_UNSAFE_IN_LABEL = re.compile(r"[^!-~]|[%{}\[\]()<>]|(?<=/)/")
_MAX_PADDING = 1000  # missing trailing entries, which BCI2000 reads as empty


def unescape(token: str) -> str:
    """Undo percent escapes. The bytes are UTF-8 or Windows-1252; a lone ``%`` is empty."""
    if "%" not in token:
        return token

    def byte(match: re.Match[bytes]) -> bytes:
        code = 37 if match[1] == b"%" else int(match[1] or b"0", 16)
        return bytes([code]) if code else b""

    return decode(_ESCAPED.sub(byte, token.encode("utf-8", "replace")))


def escape(text: str, unsafe: re.Pattern[str] = _UNSAFE) -> str:
    """Spell ``text`` as one ASCII word that :func:`unescape` and BCI2000 read back unchanged."""
    escaped = unsafe.sub(
        lambda match: "".join(f"%{byte:02X}" for byte in match[0].encode("utf-8", "replace")), text
    )
    return escaped or "%"


def parse_parameter(line: str) -> Parameter:
    """Parse ``Section type Name= [dimensions] values [default low high] [// comment]``."""
    head = _HEAD.match(line)
    if not head:
        raise ParameterError(
            f"{excerpt(line.strip())} is not a parameter line: expected 'Section type Name= value'."
        )
    section, kind, full_name = head.groups()
    path, slash, name = unescape(full_name).rpartition("/")
    body, comment = [*_COMMENT.split(line[head.end() :], maxsplit=1), ""][:2]
    reader = _Reader(name, _WORD.findall(body))
    content = reader.content(kind.lower())
    default, low, high = reader.remainder(content)
    return replace(
        content,
        name=name,
        path=path + slash,
        section=unescape(section),
        default=default,
        low=low,
        high=high,
        comment=comment.strip(),
    )


def format_parameter(parameter: Parameter) -> str:
    """Return the line for ``parameter``, without a line end."""
    return " ".join(
        [
            escape(parameter.section or "Parameters"),
            parameter.type,
            f"{parameter.path}{escape(parameter.name)}=",
            *_content_words(parameter),
            *(escape(text) for text in (parameter.default, parameter.low, parameter.high)),
            "//",
            re.sub(r"[\r\n\0]", " ", parameter.comment),
        ]
    ).rstrip()


def _content_words(parameter: Parameter) -> list[str]:
    words = []
    for size, labels in zip(parameter.shape, (*parameter.labels, (), ())):
        if labels:
            words += ["{", *(escape(label, _UNSAFE_IN_LABEL) for label in labels), "}"]
        else:
            words.append(str(size))
    for value in parameter.values:
        if isinstance(value, str):
            words.append(escape(value))
        else:
            words += ["{", value.type, *_content_words(value), "}"]
    return words


class _Reader:
    """Consumes the words that follow ``Name=``."""

    def __init__(self, name: str, words: list[str]) -> None:
        self._name = name
        self._words = words[::-1]
        self._budget = MAX_VALUES
        self._padding = _MAX_PADDING

    def _error(self, cause: str) -> ParameterError:
        return ParameterError(f"{self._name}: {cause}")

    def content(self, kind: str, depth: int = 0) -> Parameter:
        if depth > MAX_NESTING:
            raise self._error(f"matrices may be nested up to {MAX_NESTING} deep.")
        rank = 2 if "matrix" in kind else 1 if "list" in kind else 0
        if rank == 1 and not depth and self._lacks_count():
            self._words.append(str(len(self._words)))
        dimensions = [self._dimension() for _ in range(rank)]
        shape = tuple(size for size, _ in dimensions)
        count = math.prod(shape)
        self._budget -= max((count, *shape))
        if self._budget < 0:
            raise self._error(f"a parameter may have up to {MAX_VALUES:,} entries.")
        values: list[Value] = []
        while len(values) < count and self._words and not (depth and self._words[-1] == "}"):
            values.append(self._value(depth))
        missing = count - len(values)
        self._padding -= missing
        # BCI2000's own defaults leave trailing text entries out. Missing numbers are a mistake.
        if rank and missing and (self._padding < 0 or not depth):
            raise self._error(
                f"announces {' x '.join(map(str, shape))} values but has {len(values)}. "
                "The count comes first, as in 'TransmitChList= 3 5 6 7'."
            )
        labels = tuple(labels for _, labels in dimensions)
        return Parameter("", kind, (*values, *[""] * missing), shape, labels)

    def remainder(self, content: Parameter) -> tuple[str, str, str]:
        rest = [unescape(word) for word in self._words[::-1]]
        if content.shape and any(rest[3:]):
            raise self._error(
                f"announces {' x '.join(map(str, content.shape))} values, and {len(rest)} more "
                "follow. The count comes first, as in 'TransmitChList= 3 5 6 7'."
            )
        default, low, high = [*rest, "", "", ""][:3]
        return default, low, high

    def _lacks_count(self) -> bool:
        first = self._words[-1] if self._words else ""
        return not (first[:1] in _CLOSING or (first.isascii() and first.isdigit()))

    def _dimension(self) -> tuple[int, tuple[str, ...]]:
        word = self._words.pop() if self._words else ""
        if word.isascii() and word.isdigit():
            return (int(word) if len(word) < 12 else MAX_VALUES + 1), ()
        if word[:1] not in _CLOSING:
            raise self._error(f"expected a count or {{ labels }}, found {excerpt(word)}.")
        closing, word, labels = _CLOSING[word[0]], word[1:], []
        while closing not in word:
            labels.append(word)
            if not self._words:
                raise self._error(f"the labels lack their closing '{closing}'.")
            word = self._words.pop()
        last, _, rest = word.partition(closing)
        if rest:
            self._words.append(rest)
        found = tuple(unescape(label) for label in [*labels, last] if label)
        return len(found), found

    def _value(self, depth: int) -> Value:
        word = self._words.pop()
        if word[0] == "{":
            kind = word[1:] or (self._words[-1] if self._words else "")
            if kind and _TYPE.fullmatch(kind):
                if word == "{":
                    self._words.pop()
                return self._nested(kind.lower(), depth + 1)
        if depth and len(word) > 1 and word.endswith("}"):
            bare = word.rstrip("}") or "}"
            self._words += ["}"] * (len(word) - len(bare))
            word = bare
        return unescape(word)

    def _nested(self, kind: str, depth: int) -> Parameter:
        content = self.content(kind, depth)
        while self._words and not self._words[-1].endswith("}"):
            self._words.pop()  # its default and range, which mean nothing here
        if not self._words:
            raise self._error("a nested matrix lacks its closing '}'.")
        closers = self._words.pop()
        self._words += ["}"] * (len(closers) - len(closers.rstrip("}")) - 1)
        return content
