"""Person, role and condition from names in the Brain Imaging Data Structure, as on OpenNeuro.

They are like ``sub-01/ses-train/eeg/sub-01_ses-train_task-rc_run-2_eeg.dat``.
"""

from __future__ import annotations

import re
from pathlib import Path

from .runs import ROLES, Run

_NAME = re.compile(r"sub-[a-z0-9]+(_[a-z]+-[a-z0-9]+)*_eeg", re.IGNORECASE)
_PARADIGM = re.compile(r".*? \d+x\d+")  # with which a header's condition begins


def with_bids_names(runs: list[Run], root: Path, condition: str) -> list[Run]:
    """The runs of a folder, with those so named regrouped. ``condition`` is as in ``find_runs``.

    Where the tasks differ they are the conditions, since a header may not tell them apart.
    """
    named = {
        run.path: dict(part.split("-") for part in run.path.stem.split("_")[:-1])
        for run in runs
        if _NAME.fullmatch(run.path.stem)
    }
    has_tasks = len({parts.get("task") for parts in named.values()} - {None}) > 1

    def renamed(run: Run, parts: dict[str, str]) -> Run:
        person, session, task = run.path.stem.split("_")[0], parts.get("ses", ""), parts.get("task")
        role = ROLES.get(session.lower()) or ROLES.get((task or "").lower(), run.role)
        paradigm = _PARADIGM.match(run.condition)
        if condition == "session":
            name = f"session {session or 'unknown'}"
        elif has_tasks and (task or "").lower() not in ROLES:
            name = task or "no task"
        else:
            name = paradigm[0] if paradigm else "unknown"
        folders = run.path.parent.relative_to(root).parts
        above = folders[: folders.index(person)] if person in folders else folders
        return Run("/".join([*above, person]), name, run.path, role)

    return [renamed(run, named[run.path]) if run.path in named else run for run in runs]
