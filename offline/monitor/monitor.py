"""Following a folder from run to run, and the state that the page and ``--once`` show."""

from __future__ import annotations

import contextlib
import math
import os
import time
from pathlib import Path
from typing import Any, Callable

from ...bci2000_bridge.dat_header import CutShortError
from ...bci2000_bridge.dat_tail import ReplacedError
from ...bci2000_bridge.errors import FileError, P300KitError
from ...bci2000_bridge.files import PathLike
from ..model import Model
from .folder import Folder, Sighting
from .run import Run
from .session import Session

_STOPPED_SECONDS, _STOPPED_BLOCKS = 2.0, 4  # without growth; the longer of the two
_LEAVE_SECONDS = 0.4  # a run that has grown since is not left for another file
_HEADER_SECONDS = 3.0  # a header may take so long to be written
_BEHIND_SECONDS = 2.0
_EARLIER_RUNS = 20
_NO_RUN: dict[str, Any] = {
    **dict.fromkeys(("file", "application", "alarm", "responses", "model", "selections")),
    **dict.fromkeys(("subject", "text", "asked"), ""),
    **dict.fromkeys(("standby", "feedback", "shared_fault"), False),
    **dict.fromkeys(("seconds", "flashes"), 0),
    **dict.fromkeys(("channels", "suggestions", "warnings", "notes"), ()),
}


class Monitor:
    """Follows the newest recording in and below a folder.

    Args:
        folder: a session's folder or the data directory. It need not exist yet.
        model: a ``.prm`` file, which is read again for each run.
        clock: gives the seconds since 1970.

    Attributes:
        grew: when the followed file last grew, by ``clock``.
    """

    def __init__(
        self,
        folder: PathLike,
        model: PathLike | None = None,
        clock: Callable[[], float] = time.time,
    ) -> None:
        if os.path.isfile(folder):
            raise FileError(f"{folder}: is a file. Give the folder that the runs are recorded in.")
        self._folder, self._clock = Folder(Path(os.path.abspath(folder))), clock
        self._model = Model.read(model) if model else None
        self._run: Run | None = None
        self._session: Session | None = None
        self._refused: dict[Path, tuple[Sighting, P300KitError, float]] = {}
        self._trouble = ""
        self._facts: dict[str, Any] | None = None
        self.grew = -math.inf

    def update(self, seconds: float = math.inf) -> bool:
        """Take in what is new, for about that long at most. Say whether work is left."""
        deadline = time.monotonic() + seconds
        self._read()  # first, to know whether the present run still grows
        self._choose()
        self._read()
        while time.monotonic() < deadline:
            is_behind = bool(self._run and self._run.recording.unread and not self._trouble)
            if self._session and self._session.work(not is_behind):
                continue
            if not (is_behind and self._read()):
                return False
        return True

    def once(self) -> dict[str, Any]:
        """The state after all that is there now has been read."""
        while self.update(1.0):
            pass
        return self.state()

    def state(self) -> dict[str, Any]:
        """What is known now, as JSON would hold it."""
        if self._facts is None:
            self._facts = {**_NO_RUN, **(self._run.facts() if self._run else {})}
        calibration, warnings = None, list(self._facts["warnings"])
        if self._run and self._session:
            calibration, more = self._session.facts(self._run)
            warnings += more
        status, message = self._status()
        return {
            "status": status,
            "message": message,
            "folder": str(self._folder.path),
            **self._facts,
            "calibration": calibration,
            "warnings": [*filter(None, [self._trouble]), *self._refusals(), *warnings],
        }

    def _read(self) -> bool:
        run, self._trouble = self._run, ""
        if run is None or self._session is None:
            return False
        was_at_end = not run.recording.unread and run.recording.samples > 0
        try:
            has_more = run.advance()
        except ReplacedError:
            self._run = self._session = self._facts = None
            return False
        except P300KitError as error:
            self._trouble = f"{error} The monitor keeps trying: check the disk or the network."
            return False
        if has_more:
            self._facts = None
            self.grew = self._clock() if was_at_end else max(self.grew, self._changed(run))
        is_over = not run.recording.unread and self._has_stopped(run)
        if is_over and run.spelling and run.spelling.finish():
            self._facts = None
        self._session.take(run)
        return has_more

    def _choose(self) -> None:
        """Go on to the newest file that can be read, unless the present one is still growing."""
        now, run = self._clock(), self._run
        newest = self._folder.look(now)
        if run and 0 <= now - self.grew < max(_LEAVE_SECONDS, 2 * run.block_seconds):
            self._refused.clear()
            return
        refused, self._refused = self._refused, {}
        for path in newest:
            if run and path == run.recording.path:
                return
            sighting, before = self._folder.files[path], refused.get(path)
            if before and before[0] == sighting and now - before[2] < _HEADER_SECONDS:
                self._refused[path] = before
                continue
            try:
                self._follow(Run(path, self._latest_model()))
            except P300KitError as error:
                self._refused[path] = (sighting, error, now)
            else:
                return

    def _follow(self, run: Run) -> None:
        old, session = self._run, self._session
        if old and session and session.includes(run):
            if old.recording.unread:
                session.catch_up(old.recording.path)
            elif old.spelling:
                old.spelling.finish()
            session.take(old)
        else:
            self._session = Session(run, self._folder.before(run.recording.path, _EARLIER_RUNS))
        self._run, self._facts, self._trouble = run, None, ""
        self.grew = self._changed(run)

    def _changed(self, run: Run) -> float:
        """When a file was last written to. A date in the future says nothing."""
        sighting = self._folder.files.get(run.recording.path)
        if sighting is None:
            return -math.inf
        is_plausible = sighting.modified <= self._clock() + 1
        return sighting.changed or (sighting.modified if is_plausible else -math.inf)

    def _latest_model(self) -> Model | None:
        if self._model:
            with contextlib.suppress(P300KitError):  # it is being written, or has been moved
                self._model = Model.read(self._model.name)
        return self._model

    def _has_stopped(self, run: Run) -> bool:
        patience = max(_STOPPED_SECONDS, _STOPPED_BLOCKS * run.block_seconds)
        return abs(self._clock() - self.grew) > patience  # the clock may have been put back

    def _refusals(self) -> list[str]:
        said = []
        for path, (sighting, error, _) in self._refused.items():
            if not (isinstance(error, CutShortError) or sighting.size < len("HeaderLen")):
                said.append(f"The newest file cannot be shown. {error}")
            elif abs(self._clock() - (sighting.changed or sighting.modified)) > _HEADER_SECONDS:
                said.append(
                    f"{path} ends inside its header, so that run recorded nothing. Check the "
                    "Operator's log and the disk's free space, and start the run again."
                )
        return said

    def _status(self) -> tuple[str, str]:
        run, folder = self._run, self._folder.path
        if run is None and not os.path.isdir(folder):
            return "waiting", f"{folder} does not exist yet. Start a run, or check DataDirectory."
        if run is None:
            return "waiting", f"Waiting for a run to be recorded in {folder}."
        behind = run.recording.unread * run.block_seconds
        if behind > _BEHIND_SECONDS and not self._trouble:
            return "reading", f"Catching up: this is the run as it was {_span(behind)} earlier."
        if self._has_stopped(run):
            quiet = self._clock() - self.grew
            since = f" for {_span(quiet)}" if 0 < quiet < math.inf else ""
            return "stopped", (
                f"Not recording: the file has not grown{since}. "
                "If the run should be going, check the Operator and the amplifier."
            )
        return "recording", "Recording."


def _span(seconds: float) -> str:
    for unit, size in (("days", 86_400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * size:
            return f"{seconds / size:.0f} {unit}"
    return f"{seconds:.0f} s"
