"""All sections of a study, and the files that hold them."""

from __future__ import annotations

import contextlib
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Iterable, Mapping

from ...bci2000_bridge.errors import FileError
from ..analyses.results import prepare_folder
from ..progress import Progress
from ..study import Study
from ..writing.figures import save
from ..writing.tables import write_csv
from .cohort import Cohort
from .sections import NotAllowedError, Part, Section

PAGE_NAME = "study.html"
_SIGNS = (b'\xef\xbb\xbf"', b"Matplotlib")  # of our tables and figures


@dataclass(frozen=True)
class Findings:
    """What a study shows.

    Attributes:
        title: the page's.
        study: the tables of its rows.
        titles: of all sections, made or not, by the names of their files.
        sections: those that were made.
        left_out: the others, each with the reason.
        page: the HTML file.
    """

    title: str
    study: Study = field(repr=False)
    titles: Mapping[str, str] = field(repr=False)
    sections: Mapping[str, Section]
    left_out: Mapping[str, str]
    page: Path

    def as_dict(self) -> dict[str, Any]:
        """What ``--json`` prints beside the study's tables."""
        sections = {
            name: {
                **{"title": self.titles[name], "found": one.found, "finding": one.finding},
                "notes": list(one.notes),
                "table": one.table.records() if one.table else [],
            }
            for name, one in self.sections.items()
        }
        return {"sections": sections, "left_out": dict(self.left_out), "page": str(self.page)}


def find(
    title: str, study: Study, cohort: Cohort, parts: Mapping[str, Part], out: Path
) -> Findings:
    """A section that the recordings do not allow costs no other."""
    sections, left_out = {}, {}
    for name, part in parts.items():
        try:
            sections[name] = part.make(cohort.without(lambda _: ""))
        except NotAllowedError as error:
            left_out[name] = str(error)
    titles = {name: part.title for name, part in parts.items()}
    return Findings(title, study, titles, sections, left_out, out / PAGE_NAME)


def earlier_files(folder: Path, names: Iterable[str], kind: str) -> list[Path]:
    """The files there that bear the name of a section's table, or of its figures of this kind."""
    own = re.compile(rf"({'|'.join(names)})(\.csv|(-\d+)?\.{kind})")
    return sorted(path for path in folder.glob("*") if own.fullmatch(path.name))


def write_files(findings: Findings, folder: Path, kind: str, progress: Progress) -> None:
    """Each table and figure. Those of an earlier study that have no successor are removed."""
    prepare_folder(folder)
    stale = set(earlier_files(folder, findings.titles, kind))
    for index, (name, section) in enumerate(findings.sections.items()):
        progress("Writing tables and figures", index, len(findings.sections))
        if section.table:
            path = folder / f"{name}.csv"
            try:
                write_csv(path, section.table.headings, section.table.rows)
            except FileError as error:
                advice = "If a spreadsheet has it open, close it and run again."
                raise FileError(f"{error} {advice}") from error
            stale.discard(path)
        for number, draw in enumerate(section.figures, 1):
            path = folder / f"{name}{f'-{number}' * (number > 1)}.{kind}"
            save(path, draw, kind)
            stale.discard(path)
    for path in stale:
        with contextlib.suppress(OSError):
            if _SIGNS[path.suffix != ".csv"] in path.read_bytes():
                path.unlink()
