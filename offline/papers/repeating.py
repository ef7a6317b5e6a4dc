"""From a folder of recordings to a paper's tables, figures and page."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Sequence

from ...bci2000_bridge.errors import P300KitError, excerpt
from ...bci2000_bridge.files import PathLike
from ..analyses.drawing import FORMATS
from ..calibration.recipe import Recipe
from ..progress import Progress, silent
from ..study import Study
from ..study.measuring import Further
from ..study.running import Options, carry_out
from ..study.summaries import Summaries
from . import overview
from .arranging import arrange
from .catalogue import PAPERS
from .cohort import Cohort
from .findings import Findings, find, write_files
from .page import write_page


def repeat_paper(
    source: PathLike,
    output: PathLike,
    paper: str,
    *,
    channels: Sequence[str] = (),
    decoder: str | None = None,
    kind: str = "png",
    condition: str = "paradigm",
    jobs: int | None = None,
    scheduler: str | None = None,
    tie_correction: bool = True,
    progress: Progress = silent,
) -> Findings:
    """Run a study with a paper's pipeline, and write that paper's tables, figures and tests.

    Args:
        source: a folder of recordings, or a CSV file that lists them.
        output: the folder for the study and its page. The paper's files go to a folder inside it.
        paper: frye, jin, fong, pan or chandravadia.
        channels: names, numbers from 1, ranges, wildcards or montages; empty for the paper's.
        decoder: ``particle-filter`` or ``bayes``; by default the paper's, if it has one.
        kind: the figures' format: ``png``, ``svg`` or ``pdf``.
        condition: what sets a folder's conditions apart: ``paradigm`` or ``session``.
        jobs: how many processes work at once; by default one for each core.
        scheduler: the address of a Dask scheduler, whose workers then do the work.
        tie_correction: False gives the plain rank tests, as Chandravadia et al. use them.
        progress: called with a task's name, its steps done and its steps in all.
    """
    for name, given, allowed in (("paper", paper, PAPERS), ("kind", kind, FORMATS)):
        if given not in allowed:
            raise P300KitError(
                f"{name} is {excerpt(str(given))}, and must be one of {', '.join(allowed)}."
            )
    own, folder = PAPERS[paper], Path(output)
    changes: dict[str, Any] = {"channels": tuple(channels)} if channels else {}
    recipes = {paper: Recipe.of(None, paper, **changes)}
    options = Options(condition, jobs, scheduler, tie_correction, progress)
    further = Further(decoder or own.decoder, own.survey)
    study = carry_out(source, folder, recipes, options, further, arrange)
    cohort = Cohort.of(study, Summaries(folder), tie_correction)
    findings = find(own.title, study, cohort, own.parts, folder)
    write_files(findings, folder / paper, kind, progress)
    write_page(findings, f"{paper}/", progress)
    return findings


def describe_study(study: Study, output: PathLike, progress: Progress = silent) -> Findings:
    """Write the page of a study that follows no paper.

    Args:
        study: what ``run_study`` or ``read_study`` returned.
        output: the folder in which to write ``study.html``.
        progress: called with a task's name, its steps done and its steps in all.
    """
    cohort = Cohort.of(study, Summaries(Path(output)), True)
    findings = find(
        "People, conditions and classifiers", study, cohort, overview.PARTS, Path(output)
    )
    write_page(findings, "", progress)
    return findings
