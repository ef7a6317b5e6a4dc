"""Printing: text, tables, JSON, warnings and progress. Only results go to stdout."""

from __future__ import annotations

import contextlib
import json
import logging
import os
import re
import sys
import time
from typing import Any, Callable, Iterable, Iterator, Sequence, TextIO, cast

_QUIET_SECONDS = 1.0  # work that is over by then shows no progress
_LOG_SECONDS = 10.0  # between lines of progress where stderr is not a terminal
_BAR_WIDTH = 24


def printable(text: str) -> str:
    """Text from a file, with its control codes spelled out so that none acts on the terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", lambda match: repr(match[0])[1:-1], text)


def say(text: str = "", file: TextIO | None = None) -> None:
    """Print a line, whatever the terminal's encoding."""
    stream = file or sys.stdout
    encoding = getattr(stream, "encoding", None) or "utf-8"
    print(printable(text).encode(encoding, "backslashreplace").decode(encoding), file=stream)


def complain(text: str) -> None:
    """Print a line on stderr."""
    say(f"p300kit: {text}", sys.stderr)


def print_json(facts: object) -> None:
    """Print strict JSON."""
    print(json.dumps(facts, indent=2, allow_nan=False))


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a table. Its cells are text, and are never read as markup."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, show_header=any(headings))
    for heading in headings:
        table.add_column(Text(printable(heading)), overflow="fold")
    console = Console(width=None if sys.stdout.isatty() else 200)
    for row in rows:
        texts = (
            printable(cell(value)).encode(console.encoding, "backslashreplace") for value in row
        )
        table.add_row(*(Text(text.decode(console.encoding)) for text in texts))
    with console.capture() as capture:
        console.print(table)
    print(re.sub(r" +\n", "\n", capture.get()), end="")


def cell(value: object) -> str:
    """A value as a person would write it."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.4g}" if abs(value) < 1e4 else f"{value:.0f}"
    if isinstance(value, dict):
        return ", ".join(f"{name} {cell(own)}" for name, own in value.items())
    if isinstance(value, (list, tuple)):
        return " ".join(map(cell, value))
    return "-" if value is None else str(value)


class GuardedStream:
    """Writes at once, and keeps a failure for later so that no file goes unwritten for it."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self.error: OSError | None = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        try:
            self._stream.write(text)
            self._stream.flush()
        except OSError as error:
            self.error = self.error or error
            with open(os.devnull, "wb") as nowhere:  # or Python fails again as it exits
                os.dup2(nowhere.fileno(), self._stream.fileno())
        return len(text)


@contextlib.contextmanager
def guarded_stdout() -> Iterator[GuardedStream]:
    """Let a command finish though its output is a closed pipe, a full disk or absent."""
    with open(os.devnull, "w", encoding="utf-8") as nowhere:
        stream = GuardedStream(sys.stdout or nowhere)
        with contextlib.redirect_stdout(cast(TextIO, stream)):
            yield stream


class _Warnings(logging.Handler):
    """Prints each warning once."""

    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self._seen: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        if record.getMessage() not in self._seen:
            self._seen.add(record.getMessage())
            complain(f"warning: {record.getMessage()}")


@contextlib.contextmanager
def warnings_on_stderr() -> Iterator[None]:
    """Show what the library warns of."""
    logger, handler = logging.getLogger("p300kit"), _Warnings()
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)


@contextlib.contextmanager
def progress_on_stderr() -> Iterator[Callable[[str, int, int], None]]:
    """Yield a function of a task, its steps done and its steps in all, which shows long work."""
    is_live, due, drawn = sys.stderr.isatty(), time.monotonic() + _QUIET_SECONDS, 0
    due += 0 if is_live else _LOG_SECONDS / 2

    def show(task: str, done: int, total: int) -> None:
        nonlocal due, drawn
        if time.monotonic() < due:
            return
        share = done / max(total, 1)
        line = f"{printable(task)} [{'#' * round(share * _BAR_WIDTH):<{_BAR_WIDTH}}] {share:.0%}"
        print(line.ljust(drawn), end="\r" if is_live else "\n", file=sys.stderr, flush=True)
        due, drawn = time.monotonic() + (0.1 if is_live else _LOG_SECONDS), len(line) * is_live

    try:
        yield show
    finally:
        if drawn:
            print(" " * drawn, end="\r", file=sys.stderr)
