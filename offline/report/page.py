"""The sections in their order, put into the template."""

from __future__ import annotations

import time
from typing import Callable, Iterable, Sequence

from ...bci2000_bridge.errors import P300KitError
from ...bci2000_bridge.files import PathLike, write_text
from ..progress import Progress
from . import accuracy, channels, mistakes, stopping, timing
from .case import Case
from .parts import Part, counted
from .paths import check_report
from .provenance import provenance
from .responses import Responses
from .summary import settings, summary
from .templates import showable, templates


def write_page(
    path: PathLike,
    case: Case,
    command: Sequence[str],
    files: Iterable[PathLike],
    progress: Progress,
) -> None:
    """A section that the runs do not allow says why, and costs no other."""
    others, recordings = list(files), [run.recording.path for run in case.dataset.runs]
    check_report(path, [*recordings, *others, case.model.name])
    responses = Responses(case, progress)
    makers: dict[str, Callable[[], list[Part]]] = {
        "Settings to use": lambda: settings(case),
        "Accuracy and speed": lambda: accuracy.by_sequences(case),
        "Stopping early": lambda: stopping.gain(case),
        "Responses": responses.waveforms,
        "Where and when": responses.r_squared,
        "Scalp maps": responses.scalp_maps,
        "Weights and pattern": responses.weights,
        "Scores": lambda: accuracy.score_distributions(case),
        "Channel quality": lambda: channels.channel_table(case),
        "Timing": lambda: timing.regularity(case),
        "Where errors fall": lambda: mistakes.places(case),
        "Missed selections": lambda: mistakes.missed(case),
        "To do this again": lambda: provenance(case, command, others),
    }
    sections: dict[str, list[Part]] = {}
    for title, make in makers.items():
        progress("Writing the report", len(sections), len(makers))
        try:
            sections[title] = make()
        except P300KitError as error:
            sections[title] = [f"This cannot be shown. {error}"]
    environment = templates()
    environment.filters["kind"] = lambda part: type(part).__name__
    about = [
        recordings[0].name + f" and {len(recordings) - 1} more" * (len(recordings) > 1),
        counted(len(case.dataset.selections), "selection"),
        time.strftime("made %Y-%m-%d %H:%M"),
    ]
    page = environment.get_template("page.html").render(
        title="Calibration report" if case.calibration else "Evaluation report",
        about=about,
        summary=summary(case),
        sections=sections,
    )
    write_text(path, showable(page))
