"""A study's one HTML page, in the style of the calibration report. It holds no date."""

from __future__ import annotations

import re
from collections import defaultdict
from pathlib import Path
from typing import Iterator, NamedTuple, Sequence

from ...bci2000_bridge.files import replacing
from ..analyses import Table
from ..progress import Progress
from ..report.parts import Picture, counted
from ..report.templates import showable, templates
from ..study import Study
from ..study.runs import OK
from .cohort import rows_named
from .findings import Findings
from .tables import MEAN, PERSON

_MOST_UNFOLDED = 30


class Shown(NamedTuple):
    """``blocks`` are the headings above the headings, each with the columns that it spans."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    marked: Sequence[bool]
    blocks: Sequence[tuple[str, int]] = ()


def write_page(findings: Findings, folder: str, progress: Progress) -> None:
    """``folder`` leads from the page to the sections' files, if there are any."""

    def pictures(name: str) -> Iterator[Picture]:
        progress("Writing the page", list(findings.titles).index(name), len(findings.titles))
        return (Picture.of(draw, findings.titles[name]) for draw in findings.sections[name].figures)

    environment = templates(Path(__file__).parent)
    done = [row for row in findings.study.results if row["status"] == OK]
    about = [
        _people(len({row["person"] for row in done})),
        counted(len({row["condition"] for row in done}), "condition"),
        f"{len(done)} of {counted(len(findings.study.results), 'row')} with a result",
    ]
    pieces = environment.get_template("study.html").generate(
        findings=findings,
        about=about,
        folder=folder,
        shown=shown,
        pictures=pictures,
        troubles=_troubles(findings.study),
        most=_MOST_UNFOLDED,
    )
    # A figure at a time, since a paper may have one for every few people.
    with replacing(findings.page) as temporary, open(temporary, "wb") as file:
        file.writelines(showable(piece).encode() for piece in pieces)


def shown(table: Table) -> Shown:
    """A table as a reader wants it: rounded, and with a line for each person."""
    if table.headings[1] == PERSON:
        return _side_by_side(table)
    rows = [[text(value) for value in row] for row in table.rows]
    kept = [index for index in range(len(table.headings)) if any(row[index] for row in rows)]
    marked = [row[0] == MEAN or row[-1] is True for row in table.rows]
    headings = [re.sub(r"^n(?=\d)", "", table.headings[index]).replace("_", " ") for index in kept]
    return Shown(headings, [[row[index] for index in kept] for row in rows], marked)


def text(value: object) -> str:
    """To about three figures."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.0f}" if abs(value) >= 99.95 else f"{value:.3g}"
    return "" if value is None else str(value)


def _side_by_side(table: Table) -> Shown:
    blocks = defaultdict(list)
    for row in table.rows:
        blocks[row[0]].append(row)
    first = next(iter(blocks.values()))
    headings, rows, spans = [PERSON], [[row[1]] for row in first], [("", 1)]
    for name, own in blocks.items():
        kept = [n for n in range(2, len(table.headings)) if own[-2][n] is not None]
        headings += [table.headings[n] for n in kept]
        spans += [(name, len(kept))] * bool(kept)
        for line, row in zip(rows, own):
            line += [text(row[n]) for n in kept]
    return Shown(headings, rows, [row[0] == MEAN for row in rows], spans)


def _people(count: int) -> str:
    return f"{count} {'person' if count == 1 else 'people'}"


def _troubles(study: Study) -> Shown:
    """What the rows and runs say of themselves, each once."""
    notes = defaultdict(list)
    for row in study.results:
        for note in filter(None, (row["note"], row["dynamic_note"])):
            notes["No result. " * (row["status"] != OK) + note].append(row)
    for row in study.runs:
        if row["status"] != OK and f"No result. {row['note']}" not in notes:
            notes[f"Left out {row['note']}"].append(row)
    rows = [[rows_named(own), note] for note, own in notes.items()]
    return Shown(
        ["who", "note"], rows, [note.startswith(("No result", "Left out")) for note in notes]
    )
