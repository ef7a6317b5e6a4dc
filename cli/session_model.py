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
    """Write the report, and the model if it is usable, under a new name. Return the model's."""
    path = _reserve(session)
    report, is_kept = path.with_suffix(".html"), False
    try:
        if is_usable(calibration):
            calibration.model.write(path)
            calibration.model.name, is_kept = str(path), True
    finally:
        if not is_kept:
            path.unlink()
    runs = [str(run.recording.path) for run in calibration.validation.dataset.runs]
    try:
        command = ["p300kit", "calibrate", *runs, "--output", str(path)]
        write_calibration_report(report, calibration, command=command, files=[path] * is_kept)
    except (P300KitError, ImportError, MemoryError) as error:
        log.warning("No report was written: %s", str(error) or "there is not enough memory.")
    return path


def _reserve(session: Parameters) -> Path:
    """Create an empty file, so that a second press at the same time takes the next name."""
    for number in itertools.count(1):
        path = session_file(session, f"_model{number}.prm")
        if not os.path.lexists(path.with_suffix(".html")):
            with writing(path):
                try:
                    path.touch(exist_ok=False)
                    break
                except FileExistsError:
                    continue
    return path
