"""The syntax of one parameter line, shared by ``.prm`` files, ``.dat`` headers and the wire."""

from __future__ import annotations

import contextlib
import logging
import math
import re

from .encoding import decode
from .errors import ParameterError, excerpt
from .limits import MAX_NAME_LENGTH, MAX_NESTING, MAX_VALUES
from .parameter import Parameter, Value

log = logging.getLogger(__name__)

_CLOSING = {"{": "}", "[": "]"}
_HEAD = re.compile(r"\s*(\S*[^\s=])\s+([^\s=]+)\s+([^\s=]*[^\s=/])\s*=")
_COMMENT = re.compile(r"//(?<!\S//)")
_LAST_COMMENT = re.compile(r".*\s(?=//)", re.DOTALL)
_SLASHED_VALUE = re.compile(r"\s*//(\S+|(?=\s+//))")  # a network path, for instance
_TYPE = re.compile(r"(int|float|string|bool|longint|variant)?(list|matrix)?", re.IGNORECASE)
_NESTED = re.compile(r"[{\[]\s*(int|float|string|bool|longint|variant|list|matrix)", re.IGNORECASE)
_UNIT = re.compile(r"(mu|[umk\N{MICRO SIGN}])?(s|sec|hz|v)", re.IGNORECASE)
_ESCAPES = re.compile(r"%[%0-9a-fA-F]*")
_ESCAPE = re.compile(rb"%(%|[0-9a-fA-F]{0,2})")
_UNSAFE = re.compile(r"[^!-~]|[%{}\[\]]|(?<=/)/")
_UNSAFE_IN_HEAD = re.compile(_UNSAFE.pattern + "|[=#]")
_UNSAFE_IN_COMMENT = re.compile("[\0-\x1f\ud800-\udfff]")
_MAX_PADDING = 1000  # missing trailing entries, which BCI2000 reads as empty
_MAX_BLANKS = MAX_VALUES + 100_000  # leaves room for counts, labels and the comment
_COUNT_HINT = "The count comes first: channels 5, 6 and 7 are written '3 5 6 7'."


def unescape(token: str) -> str:
    """Undo percent escapes. The bytes are UTF-8 or Windows-1252; a lone ``%`` is empty."""
    if "%" not in token:
        return token
    return "" if token == "%" else _ESCAPES.sub(_unescape_run, token)


def _unescape_run(run: re.Match[str]) -> str:
    return decode(_ESCAPE.sub(_escaped_byte, run[0].encode()))


def _escaped_byte(match: re.Match[bytes]) -> bytes:
    code = 37 if match[1] == b"%" else int(match[1] or b"0", 16)
    return bytes([code]) if code else b""


def escape(text: str, unsafe: re.Pattern[str] = _UNSAFE) -> str:
    """Spell ``text`` as one ASCII word that :func:`unescape` and BCI2000 read back unchanged."""
    escaped = unsafe.sub(
        lambda match: "".join(f"%{byte:02X}" for byte in match[0].encode("utf-8", "replace")), text
    )
    return escaped or "%"


def parse_parameter(line: str, where: str = "") -> Parameter:
    """Parse ``Section type Name= [dimensions] values [default low high] [// comment]``.

    ``where`` is the file and line that a warning is to name.
    """
    line = line.rstrip("\0")
    head = _HEAD.match(line)
    if not head or "\0" in line:
        raise ParameterError(
            f"{excerpt(line.strip())} is not a parameter line: expected 'Section type Name= value'."
        )
    section, kind, full_name = head.groups()
    path, slash, name = unescape(full_name).rpartition("/")
    if not 0 < len(name) <= MAX_NAME_LENGTH:
        raise ParameterError(
            f"{excerpt(line.strip())} needs a name of 1 to {MAX_NAME_LENGTH} characters."
        )
    if len(line) > _MAX_BLANKS and line.count(" ") + line.count("\t") > _MAX_BLANKS:
        raise _too_many(name)
    content, rest, comment = _parse_body(name, kind.lower(), line[head.end() :])
    if _has_surplus(content, rest):
        log.warning(
            "%s%s: announces %s values, and more follow. As in BCI2000, those are ignored: %s. "
            "If they are meant, correct the count, which comes first.",
            *(where and f"{where}: ", name, " x ".join(map(str, content.shape))),
            excerpt(" ".join(rest)),
        )
        rest = []
    default, low, high = (unescape(word) for word in [*rest[:3], "", "", ""][:3])
    return Parameter(
        name,
        content.type,
        content.values,
        content.shape,
        content.labels,
        section=unescape(section),
        default=default,
        low=low,
        high=high,
        comment=comment.strip(),
        path=path + slash,
    )


def _parse_body(name: str, kind: str, body: str) -> tuple[Parameter, list[str], str]:
    """The content, the words that follow it, and the comment.

    BCI2000 does not escape a value that starts with ``//``, so the first ``//`` starts the
    comment only if the values before it are complete.
    """

    def up_to(end: int) -> tuple[Parameter, list[str], str]:
        reader = _Reader(name, body[:end])
        content = reader.content(kind)
        return content, reader.remainder(content), body[end + 2 :]

    value = None if _rank(kind) else _SLASHED_VALUE.match(body)
    first = _COMMENT.search(body, value.end() if value else 0)
    try:
        return up_to(first.start() if first else len(body))
    except ParameterError:
        last = _LAST_COMMENT.match(body)
        if first and last and last.end() > first.start():
            with contextlib.suppress(ParameterError):
                content, rest, comment = up_to(last.end())
                if not _has_surplus(content, rest):
                    return content, rest, comment
        raise


def _has_surplus(content: Parameter, rest: list[str]) -> bool:
    """Whether more follows the values than a default and a range."""
    return bool(content.shape) and content.values != ("auto",) and bool(set(rest[3:]) - {"%"})


def _rank(kind: str) -> int:
    return 2 if "matrix" in kind else 1 if "list" in kind else 0


def _is_count(word: str) -> bool:
    return word.isascii() and word.isdigit()


def _too_many(name: str) -> ParameterError:
    return ParameterError(f"{name}: a parameter may have up to {MAX_VALUES:,} entries.")


def format_parameter(parameter: Parameter) -> str:
    """Return the line for ``parameter``, without a line end."""
    return " ".join(
        [
            escape(parameter.section or "Parameters", _UNSAFE_IN_HEAD),
            parameter.type,
            escape(parameter.path + parameter.name, _UNSAFE_IN_HEAD) + "=",
            *_content_words(parameter),
            *(escape(text) for text in (parameter.default, parameter.low, parameter.high)),
            "//",
            _UNSAFE_IN_COMMENT.sub(" ", parameter.comment),
        ]
    ).rstrip()


def _content_words(parameter: Parameter) -> list[str]:
    words = []
    for size, labels in zip(parameter.shape, (*parameter.labels, (), ())):
        if labels:
            words += ["{", *(escape(label) for label in labels), "}"]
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

    def __init__(self, name: str, text: str) -> None:
        self._name = name
        self._words = text.split()[::-1]
        self._flat = not _NESTED.search(text)
        self._budget = MAX_VALUES
        self._padding = _MAX_PADDING

    def _error(self, cause: str) -> ParameterError:
        return ParameterError(f"{self._name}: {cause}")

    def content(self, kind: str, depth: int = 0, closing: str = "") -> Parameter:
        if depth > MAX_NESTING:
            raise self._error(f"matrices may be nested up to {MAX_NESTING} deep.")
        rank = _rank(kind)
        if rank == 1 and not depth:
            self._supply_count()
        dimensions = [self._dimension() for _ in range(rank)]
        shape = tuple([size for size, _ in dimensions])
        count = math.prod(shape)
        self._budget -= max((count, *shape))
        if self._budget < 0:
            raise _too_many(self._name)
        words = self._words
        values: list[Value] = []
        if count and not depth and self._flat:
            values += [unescape(word) if "%" in word else word for word in words[: -count - 1 : -1]]
            del words[-count:]
        while len(values) < count and words and words[-1] != closing:
            values.append(self._value(words.pop(), depth, closing))
        missing = count - len(values)
        self._padding -= missing
        # BCI2000's own defaults leave out the last entries of nested matrices.
        if rank and missing and (self._padding < 0 or not depth):
            raise self._miscounted(shape, f" but has {len(values)}")
        labels = tuple([labels for _, labels in dimensions])
        return Parameter("", kind, (*values, *[""] * missing), shape, labels)

    def remainder(self, content: Parameter) -> list[str]:
        """The words left: default, low and high. They can show that the values were misread."""
        rest = self._words[::-1]
        if len(content.shape) == 2 and _has_surplus(content, rest):
            # Whole rows are left over from a longer matrix. Anything else garbles every row.
            width = content.shape[1]
            if width < 2 or all((len(rest) - declared) % width for declared in (0, 3)):
                raise self._miscounted(content.shape, f", and {len(rest)} more follow")
        if len(content.shape) == 1 and rest and not content.labels[0]:
            self._refuse_ascending([str(len(content.values)), *content.values, *rest])
        if content.type in ("int", "float") and rest and _UNIT.fullmatch(unescape(rest[0])):
            raise self._error(f"leave out the space before the unit {excerpt(rest[0])}.")
        return rest

    def _miscounted(self, shape: tuple[int, ...], found: str) -> ParameterError:
        hint = _COUNT_HINT if len(shape) == 1 else "The numbers of rows and columns come first."
        return self._error(f"announces {' x '.join(map(str, shape))} values{found}. {hint}")

    def _refuse_ascending(self, words: list[Value]) -> None:
        """``1 2 3 4`` would pass for one value, 2, with a default of 3 and a minimum of 4."""
        previous = 0
        for word in words:
            if not (isinstance(word, str) and _is_count(word) and len(word) < 12):
                return
            if int(word) <= previous:
                return
            previous = int(word)
        raise self._error(f"looks like a list without its count. {_COUNT_HINT}")

    def _supply_count(self) -> None:
        """Count a list whose first word cannot be a count."""
        words = self._words
        if words and (words[-1][0] in _CLOSING or _is_count(words[-1])):
            return
        unused = 3 if words[:3] == ["%"] * 3 else 0
        if "%" in words[unused:]:
            raise self._error(f"lacks its count, so its end is unclear. {_COUNT_HINT}")
        words.append(str(len(words) - unused))

    def _dimension(self) -> tuple[int, tuple[str, ...]]:
        word = self._words.pop() if self._words else ""
        if _is_count(word):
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

    def _value(self, word: str, depth: int, closing: str) -> Value:
        if word[0] in _CLOSING:
            kind = word[1:] or (self._words[-1] if self._words else "")
            if kind and _TYPE.fullmatch(kind):
                if len(word) == 1:
                    self._words.pop()
                return self._nested(kind.lower(), depth + 1, _CLOSING[word[0]])
        if word[-1] == closing:
            bare = word.rstrip(closing) or closing
            self._words += [closing] * min(len(word) - len(bare), depth)
            word = bare
        return unescape(word)

    def _nested(self, kind: str, depth: int, closing: str) -> Parameter:
        content = self.content(kind, depth, closing)
        for _ in range(4):  # its default and range, which mean nothing here, then the bracket
            word = self._words.pop() if self._words else ""
            if word.endswith(closing):
                self._words += [closing] * (min(len(word) - len(word.rstrip(closing)), depth) - 1)
                return content
        raise self._error(
            f"a nested matrix lacks its closing '{closing}', or has more values than it announces."
        )
