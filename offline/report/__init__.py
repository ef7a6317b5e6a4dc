"""The HTML report that docs/report.md describes. What draws it loads only when one is written."""

from __future__ import annotations

from typing import TYPE_CHECKING, Iterable, Sequence

from ...bci2000_bridge.files import PathLike
from ..progress import Progress, silent

if TYPE_CHECKING:
    from ..calibration.calibrate import Calibration
    from ..evaluation.dynamic import Dynamic
    from ..evaluation.evaluate import Evaluation
    from ..model import Model

__all__ = ["write_calibration_report", "write_evaluation_report"]


def write_calibration_report(
    path: PathLike,
    calibration: Calibration,
    *,
    command: Sequence[str] = (),
    files: Iterable[PathLike] = (),
    progress: Progress = silent,
) -> None:
    """Write a calibration's report.

    Args:
        path: the one HTML file to write.
        calibration: what ``calibrate`` returned.
        command: the words of the command that redoes the report, with which it ends.
        files: others to list beside the recordings, such as the model's. None is overwritten.
        progress: called with a task's name, its steps done and its steps in all.
    """
    from .case import Case
    from .page import write_page

    case = Case(calibration.model, calibration.validation, calibration)
    write_page(path, case, command, files, progress)


def write_evaluation_report(
    path: PathLike,
    model: Model,
    evaluation: Evaluation,
    *,
    command: Sequence[str] = (),
    files: Iterable[PathLike] = (),
    progress: Progress = silent,
    dynamic: Dynamic | None = None,
) -> None:
    """Write the report of a model's evaluation on other runs, which need no labels.

    Args:
        path: the one HTML file to write.
        model: the one that was evaluated.
        evaluation: what ``evaluate`` returned.
        command: the words of the command that redoes the report, with which it ends.
        files: others to list beside the recordings, such as the model's. None is overwritten.
        progress: called with a task's name, its steps done and its steps in all.
        dynamic: what ``decode_dynamically`` returned, to show as well.
    """
    from .case import Case
    from .page import write_page

    write_page(path, Case(model, evaluation, dynamic=dynamic), command, files, progress)
