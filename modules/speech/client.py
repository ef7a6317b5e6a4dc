"""The speller's end of the process that speaks. In a run, its thread only queues text."""

from __future__ import annotations

import base64
import contextlib
import json
import logging
import subprocess
import tempfile
import threading
from collections import deque
from typing import Any

from ...bci2000_bridge.errors import excerpt
from .audio import SpeechError
from .launch import launch
from .voice import Choice

log = logging.getLogger(__name__)

BACKLOG = 8  # utterances that may wait
_LONGEST_START = 600.0  # seconds, with a download
_PATIENCE, _SECONDS_A_CHARACTER = 30.0, 0.5  # for an utterance, before the worker counts as hung
_LAST_WORDS = 5.0  # seconds that closing waits for what is still to be said


class Speaker:
    """Says texts in their order. A worker that hangs or dies is replaced for the next one.

    What happened is kept for :meth:`report`, since only the module's thread may tell the Operator.
    """

    def __init__(self, choice: Choice) -> None:
        self.choice = choice
        self.is_troubled = False
        self._process: subprocess.Popen[bytes] | None = None
        self._printed = tempfile.TemporaryFile()  # noqa: SIM115 - it lasts until close
        self._talking = threading.Lock()
        self._changed = threading.Condition()
        self._waiting: deque[str] = deque()
        self._is_busy = self._is_closed = False
        self._news: deque[tuple[int, str]] = deque()
        self._known_causes: set[str] = set()
        self._thread = threading.Thread(target=self._serve, name="p300kit speech", daemon=True)
        self._thread.start()

    def start(self) -> None:
        """Wait until the voice is loaded and tried."""
        self._ask("", "", "Nothing can be spoken.")

    def render(self, text: str) -> bytes | None:
        """Wait for ``text`` as the content of a WAV file."""
        wav = self._ask("render", text, f"{excerpt(text)} stays silent.").get("wav")
        return base64.b64decode(wav) if wav else None

    def say(self, text: str) -> None:
        """Return at once. If too much is waiting, the oldest gives way."""
        with self._changed:
            if len(self._waiting) >= BACKLOG:
                self._warn(
                    f"{excerpt(self._waiting.popleft())} was not spoken.",
                    "Speech cannot keep up. Raise SpeechRate, or choose a faster Voice.",
                )
            self._waiting.append(text)
            self._changed.notify_all()

    def wait(self, seconds: float) -> bool:
        """Whether everything was said, or has failed, within that time."""
        with self._changed:
            return self._changed.wait_for(lambda: not (self._waiting or self._is_busy), seconds)

    def report(self) -> None:
        """Log what has happened since the last call."""
        while self._news:
            level, message = self._news.popleft()
            log.log(level, "%s", message)

    def forget_warnings(self) -> None:
        """Warn again of causes that were already named."""
        self._known_causes.clear()

    def close(self) -> None:
        """End the worker, after a moment for its last words."""
        if not self.wait(_LAST_WORDS):
            self._warn("Speech was cut off.", "The speller was closed or given another voice.")
        with self._changed:
            self._is_closed = True
            self._changed.notify_all()
        while self._thread.is_alive():
            if process := self._process:
                process.kill()
            self._thread.join(0.05)
        self._end_worker()
        self._printed.close()
        self.report()

    def _serve(self) -> None:
        while True:
            with self._changed:
                self._is_busy = False
                self._changed.notify_all()
                self._changed.wait_for(lambda: self._waiting or self._is_closed)
                if self._is_closed:
                    return
                text, self._is_busy = self._waiting.popleft(), True
            if self._ask("say", text, f"{excerpt(text)} was not spoken.").get("played"):
                self._news.append((logging.INFO, f"Spoke: {' '.join(text.split())}"))
                self.forget_warnings()

    def _ask(self, task: str, text: str, loss: str) -> dict[str, Any]:
        with self._talking:
            try:
                is_running = self._process is not None and self._process.poll() is None
                reply = {} if is_running else self._start_worker()
                if task:
                    seconds = _PATIENCE + _SECONDS_A_CHARACTER * len(text)
                    reply = self._exchange([(task, text)], seconds)
            except SpeechError as error:
                reply = {"error": str(error)}
        if "error" in reply:
            self._warn(loss, reply["error"])
        return reply

    def _start_worker(self) -> dict[str, Any]:
        """A voice that takes its process down with it gives way to the system's."""
        if self.choice.name:
            try:
                return self._start_with(self.choice)
            except SpeechError as error:
                if self._is_closed:
                    raise
                name = excerpt(self.choice.name, 260)
                self._warn(f"The voice {name} cannot be used, so the system's speaks.", str(error))
        return self._start_with(self.choice._replace(name=""))

    def _start_with(self, choice: Choice) -> dict[str, Any]:
        self._end_worker()
        self._printed.seek(0)
        self._printed.truncate()
        self._process = launch(self._printed)
        return self._exchange([choice, ("check", "")], _LONGEST_START if choice.name else _PATIENCE)

    def _exchange(self, messages: list[Any], seconds: float) -> dict[str, Any]:
        process, line = self._process, b""
        assert process is not None
        assert process.stdin is not None
        assert process.stdout is not None
        watchdog = threading.Timer(seconds, process.kill)
        watchdog.daemon = True
        watchdog.start()
        with contextlib.suppress(OSError):
            process.stdin.write("".join(f"{json.dumps(one)}\n" for one in messages).encode())
            process.stdin.flush()
            line = process.stdout.readline()
        watchdog.cancel()
        if not line.endswith(b"\n"):
            self._end_worker()
            self._printed.seek(0)
            last = self._printed.read().decode(errors="replace").strip().rpartition("\n")[2]
            raise SpeechError(
                f"The voice's process ended or hung ({last[:200] or 'no cause given'}). "
                "Try the voice with p300kit speak hello."
            )
        reply: dict[str, Any] = json.loads(line)
        for warning in reply["warnings"]:
            self._warn("", warning)
        return reply

    def _end_worker(self) -> None:
        process, self._process = self._process, None
        if process:
            with contextlib.suppress(OSError), process:  # closes its pipes and waits for it
                process.kill()

    def _warn(self, loss: str, cause: str) -> None:
        self.is_troubled = True
        if cause not in self._known_causes and not self._is_closed:
            self._known_causes.add(cause)
            self._news.append((logging.WARNING, f"Speech: {f'{loss} {cause}'.strip()}"))
