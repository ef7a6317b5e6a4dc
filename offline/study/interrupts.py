"""Keeping Ctrl-C out of the moments in which worker processes start and end."""

from __future__ import annotations

import contextlib
import signal
import sys
import threading
from typing import Iterator


@contextlib.contextmanager
def interrupt_deferred() -> Iterator[None]:
    """A Ctrl-C takes effect only once the block has ended."""
    handler, caught = signal.getsignal(signal.SIGINT), []
    if not callable(handler) or threading.current_thread() is not threading.main_thread():
        yield
        return
    signal.signal(signal.SIGINT, lambda *arguments: caught.append(arguments))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if caught:
            handler(*caught[0])


@contextlib.contextmanager
def shielding_children() -> Iterator[None]:
    """Processes started in the block never get a Ctrl-C, and this one gets it afterwards.

    A terminal sends it to them all, and a worker would print a traceback for as long as it is
    still importing and cannot yet ignore it.
    """
    with interrupt_deferred(), _inherited_shield():
        yield


@contextlib.contextmanager
def _inherited_shield() -> Iterator[None]:
    if sys.platform == "win32":
        import ctypes

        # Windows cannot hold a Ctrl-C back, so one that comes in this instant is lost.
        ctypes.windll.kernel32.SetConsoleCtrlHandler(None, True)
        try:
            yield
        finally:
            ctypes.windll.kernel32.SetConsoleCtrlHandler(None, False)
    else:
        from multiprocessing import resource_tracker

        from joblib.externals.loky.backend import resource_tracker as loky_tracker

        # Starting either of these may lift the mask, so it must not be left to the first worker.
        resource_tracker.ensure_running()
        loky_tracker.ensure_running()
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            yield
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
