"""From a study's runs to its rows, and the work that each row needs."""

from __future__ import annotations

import hashlib
import logging
import os
from collections import defaultdict
from importlib.metadata import version
from pathlib import Path
from typing import Mapping, NamedTuple, Sequence

from ...bci2000_bridge.errors import FileError
from ..calibration.recipe import Recipe
from ..progress import Progress
from ..recordings.copies import Copies
from ..recordings.finding import natural_order
from .measuring import Further, Outcome, Task
from .results import Row
from .runs import FAILED, OK, TEST, TRAIN, UNLABELLED, Contents, Run, inspect

log = logging.getLogger(__name__)


class Planned(NamedTuple):
    """A row's first columns, and its task, or its outcome if there is nothing to compute."""

    columns: Row
    work: Task | Outcome


def make_plan(
    runs: Sequence[Run], recipes: Mapping[str, Recipe], further: Further, progress: Progress
) -> tuple[list[Planned], list[Row]]:
    """The rows, in an order that does not depend on that of ``runs``, and the table of runs."""
    paths, contents = list(dict.fromkeys(run.path for run in runs)), {}
    for index, path in enumerate(paths):
        progress("Reading runs", index, len(paths))
        contents[path] = inspect(path)
    groups = defaultdict(list)
    for run in sorted(runs, key=_order):
        groups[run.person, run.condition].append(run)
    plan, table, release = [], [], version("p300kit")
    for (person, condition), group in groups.items():
        checked = _without_copies(_with_roles(group), contents)
        table += [_reported(run, held) for run, held in checked]
        usable = [(run, held) for run, held in checked if held.status == OK]
        columns: Row = {"person": person, "condition": condition, "runs": len(usable)}
        columns["runs_left_out"] = len(checked) - len(usable)
        columns["method"] = "test runs" if checked[-1][0].role == TEST else "cross-validation"
        train, test = (
            tuple(str(run.path) for run, _ in usable if (run.role == TEST) == is_test)
            for is_test in (False, True)
        )
        for name, recipe in recipes.items():
            inputs = release, _settings(recipe), [(run.role, held.digest) for run, held in usable]
            fingerprint = hashlib.sha256(ascii(inputs + further.inputs).encode()).hexdigest()[:24]
            work = _obstacle(checked) or Task(train, test, recipe, f"sha{fingerprint}", further)
            plan.append(Planned({**columns, "classifier": name}, work))
    return plan, table


def _order(run: Run) -> list[object]:
    names = (run.person, run.condition, str(run.path))
    return [(natural_order(Path(name)), name) for name in names]


def _with_roles(group: list[Run]) -> list[Run]:
    """Train runs and then test runs, or no roles at all if the group lacks one kind."""
    roles = {run.role for run in group}
    if len(roles) == 1:
        return [run._replace(role="") for run in group]
    lacking = TRAIN if TEST in roles else TEST
    filled = [run._replace(role=run.role or lacking) for run in group]
    return sorted(filled, key=lambda run: run.role == TEST)


def _without_copies(
    group: list[Run], contents: Mapping[Path, Contents]
) -> list[tuple[Run, Contents]]:
    """A copy would let a model be tested on what it was fitted to."""
    checked = []
    copies = Copies()
    for run in group:
        held = contents[run.path]
        try:
            fault = copies.fault(run.path) if held.status == OK else ""
        except FileError as error:
            fault = str(error)
        if fault:
            held = Contents(FAILED, fault)
        checked.append((run, held))
    return checked


def _reported(run: Run, held: Contents) -> Row:
    if held.status != OK:
        log.warning("Left out %s", held.note)
    return {
        **{"person": run.person, "condition": run.condition, "file": str(run.path)},
        **{"role": run.role, "status": held.status, "selections": held.selections},
        "note": held.note,
    }


def _obstacle(checked: list[tuple[Run, Contents]]) -> Outcome | None:
    """Why there is nothing to fit or nothing to test, if so."""
    for role in dict.fromkeys(run.role for run, _ in checked):
        own = [held for run, held in checked if run.role == role]
        if all(held.status != OK for held in own):
            worst = next((held for held in own if held.status != UNLABELLED), own[0])
            return Outcome({"status": worst.status, "note": worst.note}, [])
    return None


def _settings(recipe: Recipe) -> tuple[Recipe, bytes]:
    """The recipe, with the content of the one file that it may name."""
    is_file = os.path.isfile(recipe.spatial_filter)
    return recipe, Path(recipe.spatial_filter).read_bytes() if is_file else b""
