"""Passing what a module logs on to the operator."""

from __future__ import annotations

import contextlib
import logging
from typing import Callable, Iterator

from ..module import Module

Report = Callable[[str, bool], None]


class Forwarder(logging.Handler):
    """Calls ``report(text, is_warning)`` for each record."""

    def __init__(self, report: Report) -> None:
        super().__init__(logging.INFO)
        self._report = report

    def emit(self, record: logging.LogRecord) -> None:
        self._report(record.getMessage(), record.levelno >= logging.WARNING)


@contextlib.contextmanager
def forwarding_log(module: Module, report: Report) -> Iterator[None]:
    """Call ``report(text, is_warning)`` for each record logged meanwhile.

    Warnings come from any logger; info records from this package's and the module's own.
    """
    with contextlib.ExitStack() as stack:
        for origin in (__name__, type(module).__module__):
            logger = logging.getLogger(origin.partition(".")[0])
            if not logger.isEnabledFor(logging.INFO):
                stack.callback(logger.setLevel, logger.level)
                logger.setLevel(logging.INFO)
        handler = Forwarder(report)
        logging.root.addHandler(handler)
        stack.callback(logging.root.removeHandler, handler)
        yield
