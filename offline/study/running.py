"""A whole study, from a folder or a list of runs to its tables."""

from __future__ import annotations

import contextlib
import json
import logging
import os
from dataclasses import asdict, replace
from pathlib import Path
from typing import Callable, Mapping, NamedTuple, Sequence

from ...bci2000_bridge.errors import P300KitError, excerpt
from ...bci2000_bridge.files import PathLike
from ...modules.decoding.settings import DECODERS
from ..calibration.recipe import Recipe
from ..progress import Progress, silent
from . import findings
from .bids import with_bids_names
from .cluster import on_cluster
from .folders import CONDITIONS, find_runs
from .listing import read_listing
from .measuring import Further, Outcome, Task, measure
from .output import Output
from .plan import Planned, make_plan
from .processes import in_processes
from .results import Row, Study, table_of
from .runs import FAILED, OK, Run
from .summaries import Summaries

log = logging.getLogger(__name__)

CLASSIFIERS = ("auto", "swlda")


class Options(NamedTuple):
    """The arguments of ``run_study`` that a paper's study has too."""

    condition: str
    jobs: int | None
    scheduler: str | None
    tie_correction: bool
    progress: Progress


def run_study(
    source: PathLike,
    output: PathLike,
    recipes: Mapping[str, Recipe] | None = None,
    *,
    condition: str = "paradigm",
    jobs: int | None = None,
    scheduler: str | None = None,
    tie_correction: bool = True,
    progress: Progress = silent,
    decoder: str | None = None,
) -> Study:
    """Measure every person by condition by recipe, and save each row as it finishes.

    Args:
        source: a folder of recordings, or a CSV file that lists them.
        output: the folder for the results. Rows there are reused if their inputs are the same.
        recipes: by the names that the ``classifier`` column shows; by default auto and swlda.
        condition: what sets a folder's conditions apart: ``paradigm`` or ``session``.
        jobs: how many processes work at once; by default one for each core.
        scheduler: the address of a Dask scheduler, whose workers then do the work.
        tie_correction: of the rank tests; see :func:`compare`.
        progress: called with a task's name, its steps done and its steps in all.
        decoder: ``particle-filter``, ``bayes`` or ``sum``, to decode with early stopping as well.
    """
    recipes = recipes or {name: Recipe.of(name) for name in CLASSIFIERS}
    options = Options(condition, jobs, scheduler, tie_correction, progress)
    return carry_out(source, output, recipes, options, Further(decoder or ""))


def carry_out(
    source: PathLike,
    output: PathLike,
    recipes: Mapping[str, Recipe],
    options: Options,
    further: Further,
    arrange: Callable[[list[Run]], list[Run]] = list,
) -> Study:
    """Run or resume a study. ``arrange`` may regroup the runs of a folder, but never of a list."""
    condition, jobs, scheduler, tie_correction, progress = options
    if further.decoder not in ("", *DECODERS):
        raise P300KitError(
            f"decoder is {excerpt(further.decoder)}, and must be one of {', '.join(DECODERS)}."
        )
    if condition not in CONDITIONS:
        raise P300KitError(
            f"condition is {excerpt(condition)}, and must be {' or '.join(CONDITIONS)}."
        )
    if jobs is not None and jobs < 1:
        raise P300KitError(f"jobs is {jobs}, and must be 1 or more.")
    source = Path(os.path.abspath(source))
    if os.path.isdir(source):
        runs = arrange(with_bids_names(find_runs(source, condition, progress), source, condition))
    else:
        runs = read_listing(source)
    settings = {
        "recipes": {name: asdict(recipe) for name, recipe in recipes.items()},
        "tie_correction": tie_correction,
        "decoder": further.decoder,
    }
    folder = Output(Path(output), [source, *(run.path for run in runs)], json.dumps(settings))
    plan, files = make_plan(runs, recipes, further, progress)
    summaries = Summaries(Path(output))
    known = {
        fingerprint: outcome
        for fingerprint, outcome in folder.earlier.items()
        if not further.survey or outcome.columns["status"] != OK or summaries.holds(fingerprint)
    }
    every = {one.work.fingerprint: one.work for one in plan if isinstance(one.work, Task)}
    tasks = [task for fingerprint, task in every.items() if fingerprint not in known]
    if tasks:
        done = len(every) - len(tasks)
        finished = (
            on_cluster(measure, tasks, scheduler)
            if scheduler
            else in_processes(measure, tasks, jobs)
        )
        with contextlib.closing(finished):
            progress("Measuring", done, len(every))
            for outcomes in finished:
                for task, outcome in outcomes.items():
                    if outcome.summary is not None:
                        summaries.write(task.fingerprint, outcome.summary)
                    known[task.fingerprint] = outcome._replace(summary=None)
                folder.save(_assemble(plan, known, files), is_final=False)
                done += len(outcomes)
                progress("Measuring", done, len(every))
    progress("Comparing", 0, 1)
    study = _concluded(_assemble(plan, known, files), tie_correction)
    folder.save(study, is_final=True)
    folder.tidy()
    summaries.keep_only(every)
    for row in study.results:
        if row["status"] == FAILED:
            names = ", ".join(row[name] for name in ("person", "condition", "classifier"))
            log.warning("No result for %s: %s", names, row["note"])
    return study


def _assemble(plan: Sequence[Planned], known: Mapping[str, Outcome], files: list[Row]) -> Study:
    pending = Outcome({"status": "pending"}, [])
    results, sequences = [], []
    for columns, work in plan:
        outcome = known.get(work.fingerprint, pending) if isinstance(work, Task) else work
        results.append({**outcome.columns, **columns})
        sequences += [{**row, **columns} for row in outcome.by_sequences]
    tables = table_of("results", results), table_of("sequences", sequences), table_of("runs", files)
    return Study(*tables, summary=[], best=[], tests=[])


def _concluded(study: Study, tie_correction: bool) -> Study:
    return replace(
        study,
        summary=table_of("summary", findings.summarise(study.results)),
        best=table_of("best", findings.best_conditions(study.results)),
        tests=table_of("tests", findings.all_tests(study.results, tie_correction)),
    )
