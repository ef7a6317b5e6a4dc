"""The HTML report that docs/report.md describes. What draws it loads only when one is written."""

from __future__ import annotations

from typing import TYPE_CHECKING, Iterable, Sequence

from ...bci2000_bridge.files import PathLike
from ..progress import Progress, silent

if TYPE_CHECKING:
    from ..calibration.calibrate import Calibration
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
    """Write a calibration's report, as one HTML file.

    It ends with the words of the ``command`` that redoes it, and lists ``files``, such as the
    model's, beside the recordings. It overwrites none of them.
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
) -> None:
    """The same for a model's evaluation on other runs, which need no labels."""
    from .case import Case
    from .page import write_page

    write_page(path, Case(model, evaluation), command, files, progress)
