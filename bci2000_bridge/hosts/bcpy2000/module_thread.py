"""One thread for all of an application's calls."""

from __future__ import annotations

import functools
import queue
import threading
import traceback
from concurrent.futures import Future
from typing import Any, Callable, TypeVar

Result = TypeVar("Result")

_IDLE_SECONDS = 0.05


class ModuleThread:
    """Runs calls on one thread, and ``idle`` whenever none comes for a while.

    A window must be drawn and polled by the thread that opened it. BCPy2000's main thread
    calls no hook between runs, and its display thread does not see the blocks.
    """

    def __init__(self, idle: Callable[[], None]) -> None:
        self._idle = idle
        self._calls: queue.SimpleQueue[tuple[Callable[[], Any], Future[Any]] | None]
        self._calls = queue.SimpleQueue()
        self._thread = threading.Thread(target=self._serve, name="p300kit module", daemon=True)
        self._thread.start()

    def call(self, function: Callable[..., Result], *arguments: object) -> Result:
        """Wait for ``function`` to run on the thread; return its result or raise its error."""
        outcome: Future[Result] = Future()
        self._calls.put((functools.partial(function, *arguments), outcome))
        return outcome.result()

    def close(self) -> None:
        """End the thread."""
        self._calls.put(None)
        self._thread.join()

    def _serve(self) -> None:
        failure: BaseException | None = None
        while True:
            try:
                item = self._calls.get(timeout=_IDLE_SECONDS)
            except queue.Empty:
                if failure is None:
                    failure = _attempt(self._idle)
                continue
            if item is None:
                return
            function, outcome = item
            try:
                result = function()
            except BaseException as error:  # noqa: BLE001  raised again in the caller
                outcome.set_exception(error)
            else:
                # Nobody waits for ``idle``, so its error goes to the next caller.
                if failure is None:
                    outcome.set_result(result)
                else:
                    outcome.set_exception(failure)
            failure = None


def _attempt(function: Callable[[], None]) -> BaseException | None:
    try:
        function()
    except BaseException as error:  # noqa: BLE001
        traceback.print_exc()
        return error
    return None
