"""The Calibrate button's fit: which of a session's runs count, and where the model is kept."""

from __future__ import annotations

import itertools
import logging
import os
from pathlib import Path

from ..bci2000_bridge.dat import Recording
from ..bci2000_bridge.errors import FileError, P300KitError
from ..bci2000_bridge.files import writing
from ..bci2000_bridge.hosts.run_files import session_file, session_runs
from ..bci2000_bridge.parameters import Parameters
from ..offline.calibration.calibrate import Calibration, calibrate
from ..offline.recordings.dataset import Dataset
from ..offline.recordings.finding import natural_order
from ..offline.report import write_calibration_report

log = logging.getLogger(__name__)

_COPY_SPELLING = "2"  # InterpretMode
_USELESS = ("chance", "check-labels")


def fit(session: Parameters) -> Calibration:
    """Fit the session's copy-spelling runs that were recorded as the latest of them was."""
    usable = []
    for path in sorted(session_runs(session), key=natural_order):
        try:
            if not path.stat().st_size:  # BCI2000 reserves the next run's name so
                continue
            recording = Recording(path)
            if recording.parameters.text("InterpretMode", "") == _COPY_SPELLING:
                Dataset.read(path, labelled=True)
                usable.append(recording)
        except (P300KitError, OSError) as error:
            log.warning("Left out %s", error)
    if not usable:
        raise FileError(
            f"{session_file(session, '').parent}: holds no copy-spelling run of this session. "
            "Check SubjectName and SubjectSession, or press Record."
        )
    runs, latest = [], usable[-1]
    for one in usable:
        if (one.sampling_rate, one.channels) == (latest.sampling_rate, latest.channels):
            runs.append(one.path)
        else:
            log.warning("Left out %s: its rate or channels are not the latest run's.", one.path)
    return calibrate(runs)


def is_usable(calibration: Calibration) -> bool:
    """Whether the verdict allows spelling."""
    return calibration.verdict.status not in _USELESS


def keep(calibration: Calibration, session: Parameters) -> Path:
    """Write the model under a new name, and return that."""
    path = _reserve(session, ".prm")
    try:
        calibration.model.write(path)
    except P300KitError:
        path.unlink()
        raise
    calibration.model.name = str(path)
    return path


def write_report(calibration: Calibration, session: Parameters, model: Path | None) -> None:
    """Write the report beside the model, or for a useless fit on its own."""
    runs = [str(run.recording.path) for run in calibration.validation.dataset.runs]
    try:
        report = model.with_suffix(".html") if model else _reserve(session, ".html")
        command = ["p300kit", "calibrate", *runs, "--output", str(report.with_suffix(".prm"))]
        write_calibration_report(
            report, calibration, command=command, files=[model] if model else []
        )
    except (P300KitError, ImportError, MemoryError) as error:
        log.warning("No report was written: %s", str(error) or "there is not enough memory.")


def _reserve(session: Parameters, suffix: str) -> Path:
    """Create an empty file, so that a second press at the same time takes the next name."""
    for number in itertools.count(1):
        path = session_file(session, f"_model{number}{suffix}")
        if not any(os.path.lexists(path.with_suffix(one)) for one in (".prm", ".html")):
            with writing(path):
                try:
                    path.touch(exist_ok=False)
                    break
                except FileExistsError:
                    continue
    return path
