"""A CSV file that lists a study's runs, however a spreadsheet or a person saved it."""

from __future__ import annotations

import csv
import logging
import os
import re
import unicodedata
from pathlib import Path
from typing import Iterator

from ...bci2000_bridge.errors import FileError, excerpt
from ...modules.language.documents import read_document
from ..recordings.finding import find_recordings, identity
from .runs import ROLES, Run

log = logging.getLogger(__name__)

_REQUIRED = ("person", "condition", "file")
_HEADINGS = {
    **{name: name for name in (*_REQUIRED, "role")},
    **{"subject": "person", "participant": "person", "paradigm": "condition"},
    **{"path": "file", "filename": "file", "file name": "file"},
}
_REPORTED = ("status", "selections", "note")  # what a study's own runs.csv adds
_DELIMITERS = ",;\t|"
_TITLE_LINES = 50


def read_listing(path: Path) -> list[Run]:
    """The runs that an absolute ``path`` lists. Relative file names start from its folder."""
    text, named = read_document(path)
    lines = text.split("\n")
    start, delimiter = _find_headings(path, lines, (named or "") + _DELIMITERS)
    records = _records(path, lines, start, delimiter)
    place, headings = next(records)
    columns = _columns(place, headings)
    runs: list[Run] = []
    spellings: dict[tuple[str, str], str] = {}
    owners: dict[str, str] = {}
    for place, cells in records:
        if cells == headings or (cells[0].startswith("#") and not any(cells[1:])):
            continue
        if _is_total(cells):
            continue
        if any(cells[len(headings) :]):
            raise FileError(
                f"{place}: has more cells than there are headings. Put a cell that holds "
                f"{delimiter!r} in double quotes."
            )
        cells += [""] * len(headings)
        row = {name: re.sub("^'", "", cells[index]) for name, index in columns.items()}
        for name in _REQUIRED:
            if not row[name]:
                raise FileError(f"{place}: has no {name}. Fill it in on every line.")
        for name in ("person", "condition"):
            row[name] = unicodedata.normalize("NFC", " ".join(row[name].split()))
            first = spellings.setdefault((name, row[name].casefold()), row[name])
            if first != row[name]:
                raise FileError(
                    f"{place}: the {name} {excerpt(row[name])} is {excerpt(first)} further up. "
                    "Spell them alike, or give them names that differ in more than letter case."
                )
        role = row.get("role", "").lower()
        if role and role not in ROLES:
            raise FileError(
                f"{place}: the role is {excerpt(row['role'])}. Write train, test or nothing."
            )
        for file in _files(path.parent, row["file"]):
            owner = owners.setdefault(identity(file), row["person"])
            if owner != row["person"]:
                raise FileError(
                    f"{place}: {file.name} is listed for {excerpt(owner)} further up. "
                    "A run belongs to one person."
                )
            runs.append(Run(row["person"], row["condition"], file, ROLES.get(role, "")))
    if not runs:
        raise FileError(f"{path}: lists no runs. Write a line for each below the headings.")
    return runs


def _is_total(cells: list[str]) -> bool:
    label, *rest = filter(None, cells)
    return label.lower().rstrip(":") in ("total", "sum") and all(map(str.isdecimal, rest))


def _heading(cell: str) -> str:
    return " ".join(cell.strip().strip("\"'").lower().replace("_", " ").split())


def _find_headings(path: Path, lines: list[str], delimiters: str) -> tuple[int, str]:
    """The first line that has two of our headings, and what separates them."""
    for index, line in enumerate(lines[:_TITLE_LINES]):
        for delimiter in delimiters:
            if sum(_heading(cell) in _HEADINGS for cell in line.split(delimiter)) >= 2:
                return index, delimiter
    raise FileError(
        f"{path}, line 1: there are no headings. Begin with person,condition,file or "
        "person,condition,file,role, separated by commas, semicolons or tabs."
    )


def _records(
    path: Path, lines: list[str], start: int, delimiter: str
) -> Iterator[tuple[str, list[str]]]:
    """Each row that is not blank: where it is, for a message, and its trimmed cells."""
    padding = re.compile(rf'" +(?={re.escape(delimiter)}|$)')
    trimmed = (padding.sub('"', line) + "\n" for line in lines[start:])
    reader = csv.reader(trimmed, delimiter=delimiter, skipinitialspace=True, strict=True)
    while True:
        place = f"{path}, line {start + reader.line_num + 1}"
        try:
            cells = [cell.strip() for cell in next(reader)]
        except StopIteration:
            return
        except csv.Error as error:
            raise FileError(f"{place}: {error}. Check the double quotes.") from None
        if any(cells):
            yield place, cells


def _columns(place: str, headings: list[str]) -> dict[str, int]:
    names = [_heading(cell) for cell in headings]
    columns: dict[str, int] = {}
    for index, name in enumerate(names):
        meant = _HEADINGS.get(name)
        if meant is None or (meant != name and meant in names):
            if name and name not in _REPORTED:
                log.warning("%s: the column %s is not used.", place, excerpt(headings[index]))
        elif columns.setdefault(meant, index) != index:
            raise FileError(f"{place}: two columns give the {meant}. Rename or remove one.")
    for name in _REQUIRED:
        if name not in columns:
            raise FileError(f"{place}: there is no heading {name}. Add that column.")
    return columns


def _files(folder: Path, text: str) -> list[Path]:
    """A file, or those of a folder or a wildcard. One that is missing fails in its own row."""
    name = text.strip('"').replace("\\", "/")  # Windows' "Copy as path" adds the quotes
    forms = [name, *(unicodedata.normalize(form, name) for form in ("NFC", "NFD"))]
    paths = [Path(os.path.abspath(folder / os.path.expanduser(form))) for form in forms]
    path = next(filter(os.path.exists, paths), paths[0])
    try:
        return find_recordings(path)
    except FileError:
        return [path]
