"""The speller's end of the worker process. Nothing here blocks unless it is asked to wait."""

from __future__ import annotations

import contextlib
import json
import os
import subprocess
import sys
import threading
from collections import OrderedDict
from typing import Any, Sequence

from ...interpreter import own_python

_KEPT_ANSWERS = 8192  # of about 10 kB each
_ENVIRONMENT = {
    "HF_HUB_DISABLE_TELEMETRY": "1",
    "HF_HUB_DISABLE_PROGRESS_BARS": "1",
    "TOKENIZERS_PARALLELISM": "false",
    "OMP_WAIT_POLICY": "PASSIVE",  # threads that spin would take the processor from the flashes
}


def worker_command() -> list[str]:
    """Runs the worker with this Python and its search path, even where BCPy2000 embeds it."""
    start = f"import sys; sys.path[:] = sys.argv[1:]; import {__package__}.worker as w; w.serve()"
    return [own_python() or sys.executable, "-c", start, *filter(None, sys.path)]


class Client:
    """Starts a worker, sends it ``greeting``, and then the latest text that has no answer.

    A thread does all the talking, so a worker that hangs or dies holds nobody up.
    """

    def __init__(self, command: Sequence[str], greeting: object) -> None:
        flags = 0
        if sys.platform == "win32":
            flags = subprocess.CREATE_NO_WINDOW | subprocess.BELOW_NORMAL_PRIORITY_CLASS
        self.process = subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, **_ENVIRONMENT},
            creationflags=flags,
        )
        self.is_alive = True
        self._changed = threading.Condition()
        self._answers: OrderedDict[str, bytes] = OrderedDict()
        self._wanted: str | None = None
        self._greeted: bytes | None = None
        self._thread = threading.Thread(target=self._talk, args=(greeting,), daemon=True)
        self._thread.start()

    def greeted(self, seconds: float) -> Any:
        """The reply to the greeting. Raises ``EOFError`` if none comes in that time."""
        with self._changed:
            self._changed.wait_for(lambda: self._greeted or not self.is_alive, seconds)
        if self._greeted is None:
            raise EOFError("it took too long" if self.is_alive else "its process ended")
        return json.loads(self._greeted)

    def ask(self, text: str) -> None:
        """Have ``text`` answered next, in place of any that still waits."""
        with self._changed:
            self._wanted = None if text in self._answers else text
            self._changed.notify_all()

    def is_settled(self, text: str) -> bool:
        """Whether the answer has come, or never will."""
        return text in self._answers or not self.is_alive

    def answer(self, text: str, seconds: float) -> dict[str, float] | None:
        """The answer to a text that was asked, if it comes in that time."""
        with self._changed:
            self._changed.wait_for(lambda: self.is_settled(text), seconds)
            if text not in self._answers:
                return None
            self._answers.move_to_end(text)
            table: dict[str, float] = json.loads(self._answers[text])
        return table

    def close(self) -> None:
        """End the worker."""
        self.process.kill()
        self._end()
        self._thread.join()

    def _end(self) -> None:
        with self._changed:
            self.is_alive = False
            self._changed.notify_all()

    def _talk(self, greeting: object) -> None:
        # Leaving the process's context closes its pipes and waits for it.
        with contextlib.suppress(OSError, EOFError), self.process:
            try:
                reply = self._exchange(greeting)
                with self._changed:
                    self._greeted = reply
                    self._changed.notify_all()
                while (text := self._next_text()) is not None:
                    self._keep(text, self._exchange(text))
            finally:
                self._end()

    def _next_text(self) -> str | None:
        with self._changed:
            self._changed.wait_for(lambda: self._wanted is not None or not self.is_alive)
            return self._wanted if self.is_alive else None

    def _keep(self, text: str, reply: bytes) -> None:
        with self._changed:
            self._answers[text] = reply
            if len(self._answers) > _KEPT_ANSWERS:
                self._answers.popitem(last=False)
            if self._wanted == text:
                self._wanted = None
            self._changed.notify_all()

    def _exchange(self, message: object) -> bytes:
        requests, replies = self.process.stdin, self.process.stdout
        assert requests is not None
        assert replies is not None
        requests.write(json.dumps(message).encode() + b"\n")
        requests.flush()
        reply = replies.readline()
        if not reply.endswith(b"\n"):
            raise EOFError
        return reply
