"""The folder of a study's results.

Every file is replaced whole and in one step, so a study that is killed leaves the last complete
version of each. ``study.h5`` comes first, and only it is read to resume.
"""

from __future__ import annotations

import contextlib
import logging
import os
from collections import defaultdict
from pathlib import Path
from typing import Sequence

from ...bci2000_bridge.errors import FileError
from ...bci2000_bridge.files import PARTIAL_FILES, check_output, writing
from ..writing.tables import write_csv
from .findings import by_person
from .measuring import Outcome
from .results import COLUMNS, FILE_NAME, Study, read_study, write_study

log = logging.getLogger(__name__)

_TABLES = (*COLUMNS, "by_person")


class Output:
    """Checks the folder before any work. ``earlier`` holds its outcomes by their fingerprints."""

    def __init__(self, folder: Path, inputs: Sequence[Path], settings: str) -> None:
        self._folder, self._settings, self._has_saved = folder, settings, False
        with writing(folder):
            if folder.exists() and not folder.is_dir():
                raise FileError(f"{folder}: is a file. Name a folder for the results.")
            folder.mkdir(parents=True, exist_ok=True)
        store, tables = folder / FILE_NAME, [folder / f"{name}.csv" for name in _TABLES]
        for path in (store, *tables):
            check_output(path, inputs)
        self.earlier = _outcomes(read_study(store)) if store.exists() else {}
        foreign = [] if store.exists() else [path for path in tables if path.exists()]
        if foreign:
            raise FileError(
                f"{foreign[0]}: would be overwritten, and there is no {FILE_NAME} beside it to "
                "show that a study wrote it. Delete it, or choose another folder."
            )
        self._partial = {path: _size_and_time(path) for path in folder.glob(PARTIAL_FILES)}

    def save(self, study: Study, is_final: bool) -> None:
        """Before the end, a CSV file that is locked does not stop the work.

        The first save writes every table, so that none is left from an earlier study.
        """
        write_study(self._folder / FILE_NAME, study, self._settings)
        is_full, self._has_saved = is_final or not self._has_saved, True
        tables = {
            name: (list(columns), [list(row.values()) for row in getattr(study, name)])
            for name, columns in COLUMNS.items()
            if is_full or name == "results"
        }
        if is_full:
            tables["by_person"] = by_person(study.results)
        faults = []
        for name, (headings, rows) in tables.items():
            try:
                write_csv(self._folder / f"{name}.csv", headings, rows)
            except FileError as error:
                faults.append(f"{error} If a spreadsheet has it open, close it and run again.")
        if faults and is_final:
            raise FileError(faults[0])
        for fault in faults:
            log.warning("%s", fault)

    def tidy(self) -> None:
        """Remove the half-written files of a killed study: those that nothing has touched since."""
        for path, before in self._partial.items():
            if _size_and_time(path) == before:
                with contextlib.suppress(OSError):
                    path.unlink()


def _size_and_time(path: Path) -> tuple[int, int] | None:
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns


def _outcomes(study: Study) -> dict[str, Outcome]:
    curves = defaultdict(list)
    for row in study.sequences:
        curves[row["person"], row["condition"], row["classifier"]].append(row)
    return {
        row["fingerprint"]: Outcome(row, curves[row["person"], row["condition"], row["classifier"]])
        for row in study.results
        if row["fingerprint"]
    }
