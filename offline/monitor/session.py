"""The runs of one sitting, which a calibration would take together."""

from __future__ import annotations

from collections import deque
from pathlib import Path
from typing import Any, Sequence

from ...bci2000_bridge.errors import P300KitError
from ...modules.quality import is_other_scale, of_scale
from .run import Run
from .sufficiency import NO_RESPONSE, Sufficiency


class Session:
    """The runs in ``first``'s folder with its person, channels and rate.

    ``earlier`` are the folder's other files. They are read a step at a time, when nothing is new.
    """

    def __init__(self, first: Run, earlier: Sequence[Path]) -> None:
        self._kind = _kind(first)
        self._earlier = deque(earlier)
        self._reading: Run | None = None
        self._sufficiency: Sufficiency | None = None
        self._levels: dict[Path, float] = {}

    def includes(self, run: Run) -> bool:
        """Whether the run belongs to it."""
        return _kind(run) == self._kind

    def catch_up(self, path: Path) -> None:
        """Have a run read again later, for it was left before its end."""
        self._earlier.append(path)

    def take(self, run: Run) -> None:
        """Learn from the copy spelling that a run has finished since the last time."""
        spelling = run.spelling
        while spelling and spelling.labelled:
            if self._sufficiency is None:
                self._sufficiency = Sufficiency(spelling.responses.times, len(spelling.markers))
            self._sufficiency.left_out |= spelling.markers
            self._sufficiency.add(*spelling.labelled.popleft())
            self._levels[run.recording.path] = spelling.level

    def work(self, is_idle: bool) -> bool:
        """Take one small step, and say whether there was any. ``is_idle`` allows the long jobs."""
        is_read = not (self._reading or self._earlier)
        if self._sufficiency and self._sufficiency.work(is_idle and is_read):
            return True
        if is_read or not is_idle:
            return False
        try:
            self._read_earlier()
        except P300KitError:  # calibrate names such a file; here it only adds nothing
            self._reading = None
        return True

    def facts(self, run: Run) -> tuple[dict[str, Any] | None, list[str]]:
        """How far the calibration is, and the warnings about it while ``run`` is followed."""
        if self._sufficiency is None:
            return None, []
        facts, warnings = self._sufficiency.facts(), []
        level = run.spelling.level if run.spelling else 0.0
        others = (pair for pair in self._levels.items() if pair[0] != run.recording.path)
        path, usual = next(others, (run.recording.path, 0.0))
        if usual and is_other_scale(level / usual) and not run.electrodes.shared:
            warnings.append(of_scale(level / usual, f"in {path.name}"))
        if facts["status"] == "chance" and not run.electrodes.shared:
            warnings.append(NO_RESPONSE)
        return facts, warnings

    def _read_earlier(self) -> None:
        run = self._reading
        if run is None:
            run = Run(self._earlier.popleft(), scores=False)
            is_free = run.recording.parameters.text("InterpretMode", "").strip() == "1"
            self._reading = run if self.includes(run) and not is_free else None
            return
        if not run.advance():
            self._reading = None
            if run.spelling:
                run.spelling.finish()
        self.take(run)


def _kind(run: Run) -> tuple[object, ...]:
    recording = run.recording
    person = recording.parameters.text("SubjectName", "")
    return recording.path.parent, person, recording.channels, recording.sampling_rate
