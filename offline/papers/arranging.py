"""The roles and conditions of a folder's runs, as the papers' protocols have them.

The papers calibrate without feedback and test with it, which a run's header records. And Frye et
al. test with the plain checkerboard in both conditions: only the calibration tells them apart.
"""

from __future__ import annotations

import logging
from collections import defaultdict
from typing import NamedTuple

from ...bci2000_bridge.dat import Recording
from ...bci2000_bridge.errors import P300KitError
from ..study.runs import TEST, TRAIN, Run

log = logging.getLogger(__name__)

_PLAIN, _SUPPRESSED = "checkerboard ", "suppressed "


class _Header(NamedTuple):
    session: str = ""
    has_feedback: bool | None = None


def arrange(runs: list[Run]) -> list[Run]:
    """A role that a file's name gives is kept."""
    people = defaultdict(list)
    for run in runs:
        people[run.person].append(run)
    return [run for own in people.values() for run in _arranged(own)]


def _arranged(runs: list[Run]) -> list[Run]:
    headers = [_header(run) for run in runs]
    is_named = any(run.role for run in runs)
    if not is_named and {header.has_feedback for header in headers} >= {True, False}:
        roles = {True: TEST, False: TRAIN, None: ""}
        runs = [run._replace(role=roles[own.has_feedback]) for run, own in zip(runs, headers)]
    calibrations = {
        (own.session, run.condition) for run, own in zip(runs, headers) if run.role == TRAIN
    }
    for run, header in zip(runs, headers):
        if run.condition.startswith(_SUPPRESSED) and run.role != TEST and header.has_feedback:
            log.warning(
                "%s: counts as a suppressed calibration, but was recorded with DisplayResults 1, "
                "with which nothing is suppressed.",
                run.path,
            )
    return [
        _with_its_calibration(run, header.session, calibrations)
        for run, header in zip(runs, headers)
    ]


def _with_its_calibration(run: Run, session: str, calibrations: set[tuple[str, str]]) -> Run:
    if run.role != TEST or not run.condition.startswith(_PLAIN):
        return run
    alike = {run.condition, _SUPPRESSED + run.condition[len(_PLAIN) :]}
    same_day = {condition for when, condition in calibrations if when == session} & alike
    possible = same_day or {condition for _, condition in calibrations} & alike
    if len(possible) > 1:
        log.warning(
            "%s: its session does not show whether it tests the suppressed or the plain "
            "calibration, and it counts as the plain one's. If that is wrong, correct a copy of "
            "runs.csv and give that in place of the folder.",
            run.path,
        )
    return run._replace(condition=min(possible, default=run.condition))


def _header(run: Run) -> _Header:
    try:
        text = Recording(run.path).parameters.text
        feedback = {"0": False, "1": True}.get(text("DisplayResults", "").strip())
        return _Header(text("SubjectSession", ""), feedback)
    except P300KitError:
        return _Header()  # the cause is reported when the file is inspected
