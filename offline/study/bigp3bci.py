"""Person, session, phase and condition from the paths of bigP3BCI.

They are like ``StudyA/A_01/SE001/Train/CB/A_01_SE001_CB_Train01.edf``.
"""

from __future__ import annotations

import logging
import re
from collections import defaultdict
from pathlib import Path
from typing import Iterable, NamedTuple

from .runs import TEST, TRAIN, Run

log = logging.getLogger(__name__)

_FOLDERS = re.compile(
    r"(?:^|/)(?P<person>[^/]+)/SE(?P<session>\d+)/(?P<role>train|test)/(?P<condition>[^/]+)$",
    re.IGNORECASE,
)
_NAME = re.compile(
    r"(?P<person>.+?)_SE(?P<session>\d+)_(?P<condition>.+)_(?P<role>train|test)\d*", re.IGNORECASE
)


class Place(NamedTuple):
    """Where a run belongs."""

    path: Path
    person: str
    session: str
    role: str
    condition: str


def place_of(path: Path) -> Place | None:
    """From an EDF file's folders, even those above the study's, or else from its name."""
    found = _FOLDERS.search(path.parent.as_posix()) or _NAME.fullmatch(path.stem)
    if not found or path.suffix.lower() != ".edf":
        return None
    return Place(path, found["person"], found["session"], found["role"].lower(), found["condition"])


def placed_runs(places: Iterable[Place], by_session: bool) -> list[Run]:
    """The runs, each under every condition that it serves."""
    sessions = defaultdict(list)
    for one in places:
        sessions[one.person, one.session].append(one)
    groups: dict[tuple[str, str], list[Place]] = defaultdict(list)
    for (person, session), own in sessions.items():
        is_whole = by_session or len({one.role for one in own}) == 2
        groups[person, session if is_whole else ""] += own
    runs, crossed = [], {}
    for (person, session), own in groups.items():
        for train, test in _pairs(own):
            name = train if train == test else f"{train} then {test}"
            if train != test:
                crossed[name] = train, test
            name = f"session {session} {name}" if by_session else name
            chosen = [one for one in own if one.condition == (test if one.role == TEST else train)]
            runs += [Run(person, name, one.path, one.role) for one in chosen]
    for name, (train, test) in crossed.items():
        log.warning(
            "The folders Train and Test name different conditions. %r is calibrated on Train/%s "
            "and tested on Test/%s. To pair them otherwise, list the runs in a CSV file.",
            *(name, train, test),
        )
    return runs


def _pairs(places: list[Place]) -> list[tuple[str, str]]:
    """A condition that only one phase has goes with each condition of the other phase."""
    trains, tests = (
        sorted({one.condition for one in places if one.role == role}) for role in (TRAIN, TEST)
    )
    if not (trains and tests):
        return [(name, name) for name in trains or tests]
    return [(a, b) for a in trains for b in tests if a == b or a not in tests or b not in trains]
