"""Printing: text, tables, JSON, warnings and progress. Only results go to stdout."""

from __future__ import annotations

import contextlib
import json
import logging
import os
import re
import sys
import threading
import time
from typing import Any, Callable, Iterable, Iterator, Sequence, TextIO, cast

_QUIET_SECONDS = 1.0  # work that is over by then shows no progress
_LIVE_SECONDS = 0.1  # between redrawings on a terminal
_LOG_SECONDS, _SAME_LOG_SECONDS = 2.0, 10.0  # between lines elsewhere: with news, and without
_BAR_WIDTH = 24


def printable(text: str) -> str:
    """Text from a file, with its control codes spelled out so that none acts on the terminal."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", lambda match: repr(match[0])[1:-1], text)


def say(text: str = "", file: TextIO | None = None) -> None:
    """Print a line, whatever the terminal's encoding."""
    stream = file or sys.stdout
    encoding = getattr(stream, "encoding", None) or "utf-8"
    with _METER.aside():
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
            with _METER.aside():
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


class _Meter:
    """The one line of progress. A thread draws it, so that it shows during a long step too."""

    def __init__(self) -> None:
        self.is_on = False
        self.step: tuple[str, int, int] = ("Working", 0, 0)
        self._lock = threading.RLock()
        self._is_live, self._drawn, self._news = False, 0, ""
        self._started = self._due = self._repeat_due = 0.0

    @contextlib.contextmanager
    def running(self) -> Iterator[None]:
        self._is_live, self._news = sys.stderr.isatty(), ""
        self._started = time.monotonic()
        self._due = self._started + _QUIET_SECONDS
        ended = threading.Event()

        def keep_drawing() -> None:
            while not ended.wait(_LIVE_SECONDS):
                self._draw()

        try:
            self.is_on = True
            threading.Thread(target=keep_drawing, daemon=True).start()
            yield
        finally:
            self.is_on = False
            ended.set()
            with self._lock:
                self._erase()

    @contextlib.contextmanager
    def aside(self) -> Iterator[None]:
        """Make way for other text."""
        with self._lock:
            self._erase()
            yield
            self._due = time.monotonic() + _QUIET_SECONDS

    def show(self, task: str, done: int, total: int) -> None:
        self.step = task, done, total
        self._draw()

    def _draw(self) -> None:
        with self._lock:
            now, (task, done, total) = time.monotonic(), self.step
            if not self.is_on or now < self._due:
                return
            share = done / max(total, 1)
            bar = f"[{'#' * round(share * _BAR_WIDTH):<{_BAR_WIDTH}}] {share:.0%}"
            bar = bar if total else "..."
            if not self._is_live and task + bar == self._news and now < self._repeat_due:
                return
            line = f"{printable(task)} ({now - self._started:.0f} s) {bar}"
            self._write(line.ljust(self._drawn) + ("\r" if self._is_live else "\n"))
            self._drawn, self._news = len(line) * self._is_live, task + bar
            self._due = now + (_LIVE_SECONDS if self._is_live else _LOG_SECONDS)
            self._repeat_due = now + _SAME_LOG_SECONDS

    def _erase(self) -> None:
        if self._drawn:
            self._write(" " * self._drawn + "\r")
            self._drawn = 0

    def _write(self, text: str) -> None:
        with contextlib.suppress(OSError):  # the work matters more than its progress
            sys.stderr.write(text)
            sys.stderr.flush()


_METER = _Meter()


@contextlib.contextmanager
def progress_on_stderr() -> Iterator[Callable[[str, int, int], None]]:
    """Yield a function of a task, its steps done and its steps in all, which shows long work.

    The time taken shows even if it is never called, or with 0 steps in all for work of unknown
    length. Nested uses share one line and one clock.
    """
    outer = _METER.step
    with contextlib.nullcontext() if _METER.is_on or not sys.stderr else _METER.running():
        try:
            yield _METER.show
        finally:
            _METER.step = outer
