"""The session's ``.applog`` and summary, in P3Speller's wording, which labs' scripts read."""

from __future__ import annotations

import logging
import time
from collections import defaultdict, deque
from concurrent.futures import Future, ThreadPoolExecutor, wait
from pathlib import Path

from ...bci2000_bridge.arrays import Floats
from ...bci2000_bridge.errors import P300KitError
from ...bci2000_bridge.files import writing
from ...bci2000_bridge.hosts.run_files import session_file
from ...bci2000_bridge.parameters import Parameters
from ...bci2000_bridge.states import States
from ..processing.averaging import Averaging
from .settings import SpellerSettings
from .typist import Decision, Typist

log = logging.getLogger(__name__)

_FLASHING = 2  # PhaseInSequence
_SELECTIONS_A_LINE = 10
_PATIENCE_SECONDS = 2.0  # for the disk, at the end of a run
_VERSIONS = {
    "OperatorVersion": "Operator",
    "EEGSourceVersion": "EEGSource",
    "SignalProcessingVersion": "Signal Processing",
    "ApplicationVersion": "Application",
}


class _Appender:
    """Appends on a thread of its own, so that a slow disk holds no flash up."""

    def __init__(self) -> None:
        self._worker = ThreadPoolExecutor(1)
        self._pending: deque[Future[None]] = deque()
        self.said: set[str] = set()

    def append(self, path: Path, text: str) -> None:
        self._pending.append(self._worker.submit(_append, path, text))

    def check(self, patience: float = 0.0) -> None:
        """Warn of each new kind of failure, on the caller's thread."""
        if patience:
            wait(self._pending, patience)
        while self._pending and self._pending[0].done():
            error = self._pending.popleft().exception()
            if error and str(error) not in self.said:
                self.said.add(str(error))
                log.warning("%s The speller goes on, but this log is incomplete.", error)

    def close(self) -> None:
        self._worker.shutdown()


def _append(path: Path, text: str) -> None:
    with writing(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        with open(path, "a", encoding="utf-8", errors="replace") as file:
            file.write(text)


class AppLog:
    """Follows the speller's life cycle. Where no source names a session, it writes nothing."""

    def __init__(self) -> None:
        self._summary_ending = time.strftime("_%b%d%y_%H%M_summary.txt")
        self._appender = _Appender()
        self._paths: tuple[Path, ...] = ()
        self._runs = 0

    def initialize(self, settings: SpellerSettings) -> None:
        """Note a Set Config."""
        self._settings = settings
        self._open("Initialize")
        self._appender.check(_PATIENCE_SECONDS)

    def start_run(self) -> None:
        """Describe the run that begins."""
        self._runs += 1
        self._scores: dict[int, list[float]] = defaultdict(list)
        self._selected: list[str] = []
        self._last: Decision | None = None
        self._phase = self._trials = self._resting_blocks = 0
        self._open("StartRun")
        if not self._paths:
            return
        settings, parameters = self._settings, self._settings.parameters
        mode, kind = ("online", "free")
        if parameters.integer("InterpretMode") != 1:
            mode, kind = ("offline", "copy")
        lines = [
            *_describe_system(parameters),
            f"*** START OF RUN {self._runs} IN {mode.upper()} MODE ***",
            time.strftime("Date = %b/%d/%y\t\tTime = %H:%M"),
            f"Num of Sequences = {parameters.integer('NumberOfSequences')}",
            "MATRIX SIZE(s)",
            *(f"{menu.grid.rows} x {menu.grid.columns}" for menu in settings.menus),
        ]
        self._write([f"Start of run {self._runs} in {mode} ({kind}) mode"], lines)

    def follow(self, signal: Floats, states: States, typist: Typist, trials: int) -> None:
        """Take in a block that the speller has dealt with. ``trials`` have ended so far."""
        if not self._paths:
            return
        self._appender.check()
        self._resting_blocks += typist.board.is_resting
        phase = states["PhaseInSequence"]
        if phase == _FLASHING != self._phase:
            self._scores.clear()  # those that came too late for the trial before
        self._phase = phase
        if "StimulusCodeRes" in states and states["StimulusCodeRes"] and signal.size:
            self._scores[states["StimulusCodeRes"]].append(float(signal[0, 0]))
        if trials == self._trials:
            return
        self._trials, lines = trials, self._describe_scores()
        if typist.decisions and typist.decisions[-1] is not self._last:
            self._last = typist.decisions[-1]
            self._selected.append(_command(self._last))
            lines.append(f"Selected command: {self._selected[-1]}")
        self._write(lines, [])

    def stop_run(self) -> None:
        """Sum the run up."""
        if not self._paths:
            return
        settings = self._settings
        pause = int(self._resting_blocks * settings.timing.block_duration)
        lines = [
            "*** RUN SUMMARY ***",
            f"System Pause Duration (in seconds): {pause}",
            f"Number of Selections = {len(self._selected)}",
        ]
        if settings.goal is not None:
            lines.append(f"Expected Copy Spelling Characters: {settings.goal}")
        selections = (
            f"{text} " + "\n" * (count % _SELECTIONS_A_LINE == 0)
            for count, text in enumerate(self._selected, 1)
        )
        self._write(["*" * 30], [*lines, "".join(selections)])
        self._appender.check(_PATIENCE_SECONDS)

    def close(self) -> None:
        """Finish writing."""
        self._appender.close()

    def _open(self, occasion: str) -> None:
        parameters, self._paths = self._settings.parameters, ()
        self._appender.said.clear()
        if "DataDirectory" not in parameters or "SubjectSession" not in parameters:
            return
        try:
            endings = (".applog", self._summary_ending)
            self._paths = tuple(session_file(parameters, ending) for ending in endings)
        except P300KitError as error:
            log.warning("%s No .applog is written.", error)
        for path in self._paths:
            self._appender.append(path, f"{path.name}@{occasion}\n{time.asctime()}\n\n")

    def _write(self, to_applog: list[str], to_summary: list[str]) -> None:
        for path, lines in zip(self._paths, (to_applog, to_summary)):
            if lines:
                self._appender.append(path, "".join(f"{line}\n" for line in lines))

    def _describe_scores(self) -> list[str]:
        averaging = Averaging.read(self._settings.parameters)
        flashes = sum(map(len, self._scores.values())) * (
            1 if averaging.single else averaging.epochs
        )
        return [
            f"This is the end of this sequence: {flashes} total intensifications",
            "Mean responses for each stimulus:",
            *(
                f"Response for Stimulus Code {code}: {sum(scores) / len(scores):.2f}"
                for code, scores in sorted(self._scores.items())
            ),
        ]


def _command(decision: Decision) -> str:
    """The cell's Enter column, but for a suggestion or a phrase the text that it added."""
    text = decision.definition.enter
    if decision.definition.command.command in ("WORD", "PHRASE"):
        text = decision.after[len(decision.before) :]
    return " ".join(text.splitlines())


def _describe_system(parameters: Parameters) -> list[str]:
    names = ("System", "Amp", "Montage")
    lines = ["\t".join(f"{name} ID = {parameters.text(f'ID_{name}', 'N/A')}" for name in names)]
    lines += ["", "SW Versions:"]
    for name, title in _VERSIONS.items():
        if name in parameters:
            version = parameters[name]
            revision = dict(zip(next(iter(version.labels), ()), version.values)).get(
                "Revision", "N/A"
            )
            lines += [f"{title}:", f"\t{revision}"]
        elif name == "ApplicationVersion":
            lines += [f"{title}:", "\tp300kit"]
    lines += ["", "-" * 51]
    if "Classifier" in parameters:
        rows = parameters["Classifier"].rows()
        lines += ["Classifier Matrix:", *("".join(f"{value} " for value in row) for row in rows)]
    return lines
