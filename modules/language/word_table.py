"""Finding the words and their counts in a list, among titles, ranks, remarks and totals."""

from __future__ import annotations

import logging
import math
import re
from collections import Counter
from typing import Iterator, NamedTuple

from ...bci2000_bridge.errors import FileError, excerpt
from ...bci2000_bridge.files import PathLike
from .documents import DELIMITERS, Document, cells_of
from .numerals import numbers
from .words import is_letter, normalised

log = logging.getLogger(__name__)

_NAMES = {
    "word": "word words term token lemma wort wörter mot mots palabra parola woord słowo слово",
    "count": "count counts frequency freq freqcount occurrences n anzahl häufigkeit fréquence "
    "frecuencia frequenza frequentie aantal liczba частота",
    "rank": "rank no nr # № id index position rang platz rango",
    "total": "total totals sum subtotal summe gesamt gesamtergebnis somme suma totale totaal "
    "razem итого всего",
}
_ROLES = {name: role for role, names in _NAMES.items() for name in names.split()}
_NUMERIC = re.compile(r"['#+-]?[.,]?\d[\d.,'’\s]*(?:[eE][-+]?\d+)?[%)]?")
_TOKEN = re.compile(
    r"\d{1,3}(?:[ \xa0\u2009\u202f]\d{3})+(?:[.,]\d+)?(?!\S)|\d+[.)](?=[^\W\d])|\S+"
)
_SEPARATING = {mark: re.compile(re.escape(mark)) for mark in DELIMITERS}
_SEPARATING[","] = re.compile(r"(?<!\d),|,(?!\d)")
_RECORD = re.compile(r'(?:(?<![^\n\t;|,])"(?:[^"]|""){0,2000}"(?![^\n\t;|,])|[^\n])+')
_MARKUP = re.compile(r"\x1b|</?\w+>|&\w+;")
_TITLE_ROWS = 20
_HEAD_IT = "Head the columns 'word' and 'count' or 'rank'."


class _Row(NamedTuple):
    number: int
    line: str
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def figures(self) -> list[int]:
        return [index for index, cell in enumerate(self.cells) if _NUMERIC.fullmatch(cell)]

    @property
    def texts(self) -> list[int]:
        return [i for i, cell in enumerate(self.cells) if cell and not _NUMERIC.fullmatch(cell)]


def read_table(path: PathLike, document: Document) -> list[tuple[str, float]]:
    """Each entry's text and count. A word alone counts 1, and rank r of n counts n / r."""
    headings, rows = _below_headings(path, _rows(document))
    rows = _without_total(path, _with_split_thousands_joined(rows, len(headings)))
    counted = [row for row in rows if row.figures]
    if not counted and "word" not in headings:
        return [(_lone_word(path, row), 1.0) for row in rows]
    places = Counter(row.texts[0] for row in counted if row.texts).most_common(1) or [(0, 0)]
    word = headings.index("word") if "word" in headings else places[0][0]
    if not counted and "count" not in headings:
        return [(row.cell(word), 1.0) for row in rows]
    column, is_rank = _count_column(path, counted, headings, word)
    lone = [row for row in rows if len(row.cells) == 1 and not row.figures]
    rows = [row for row in rows if len(row.cells) > 1 or row.figures]
    cells = [row.cell(column).strip("#.)") if is_rank else row.cell(column) for row in rows]
    entries = []
    for row, value in zip(rows, numbers(cells)):
        if word not in row.texts or not row.figures:
            raise _no_entry(path, row)
        if not math.isfinite(value) or (is_rank and not value):
            raise FileError(
                f"{path}, line {row.number}: {excerpt(row.cell(column))} is no count, or its "
                "separators are unclear. Write it in plain digits."
            )
        if _MARKUP.search(row.cell(word)):
            shown = excerpt(row.cell(word))
            raise FileError(f"{path}, line {row.number}: {shown} holds markup. Remove it.")
        entries.append((row.cell(word), len(rows) / value if is_rank else value))
    return entries + [(_lone_word(path, row), 1.0) for row in lone]


def _records(text: str) -> Iterator[tuple[int, str]]:
    """Each line with its number. One goes on through the line breaks in a quoted cell."""
    number, end = 1, 0
    for match in _RECORD.finditer(text):
        number, end = number + text.count("\n", end, match.start()), match.start()
        yield number, match[0].replace("\n", " ")


def _rows(document: Document) -> list[_Row]:
    lines = [
        (number, line)
        for number, line in _records(document.text)
        if line.strip(DELIMITERS + ' "\xa0') and not re.match(r'\s*"?#(?![\d\t;,"])', line)
    ]
    unquoted = [re.sub(r'"[^"]*"', "x", line.strip()) for _, line in lines]
    marks = [[m for m in DELIMITERS if _SEPARATING[m].search(line)] for line in unquoted]
    uses = Counter(mark for own in marks for mark in own)
    usual = document.delimiter or max(DELIMITERS, key=uses.__getitem__)
    rows = []
    for (number, line), own in zip(lines, marks):
        is_usual = usual in own or (usual == document.delimiter and usual in line)
        if is_usual or own:
            cells = cells_of(line, usual if is_usual else own[0])
            ranked = re.fullmatch(r"(\d+[.)]) *([^\W\d].*)", cells[0])
            cells[:1] = ranked.groups() if ranked else cells[:1]
        else:
            cells = _spaced_cells(line)
        rows.append(_Row(number, line.strip(), cells))
    return rows


def _spaced_cells(line: str) -> list[str]:
    """The numbers in a line without delimiters, and the text between them."""
    cells: list[str] = []
    for token in _TOKEN.findall(line.replace('"', " ")):
        if cells and not _NUMERIC.fullmatch(token) and not _NUMERIC.fullmatch(cells[-1]):
            cells[-1] += f" {token}"
        else:
            cells.append(token)
    return cells


def _role(cell: str) -> str:
    return _ROLES.get(normalised(cell).strip(" .:'"), "")


def _below_headings(path: PathLike, rows: list[_Row]) -> tuple[list[str], list[_Row]]:
    """What each column's heading means, if there are headings, and the rows of entries."""
    top = rows[:_TITLE_ROWS]
    for index, row in enumerate(top):
        names = row.line.split() if len(row.cells) == 1 else row.cells
        roles = [_role(name) for name in names]
        is_plain = len(row.cells) > 1 or all(roles)
        if len(names) > 1 and is_plain and not row.figures and {"word", "count"} & set(roles):
            return roles, [one for one in rows[index + 1 :] if one.cells != row.cells]
    has_figures = 2 * sum(bool(row.figures) for row in rows[-_TITLE_ROWS:]) >= len(top) - 3
    start = 0
    while start < len(top) - 1 and _is_title(rows, start, has_figures):
        row = rows[start]
        log.warning("%s, line %d: %s is taken for a title.", path, row.number, excerpt(row.line))
        start += 1
    return [], rows[start:]


def _is_title(rows: list[_Row], index: int, has_figures: bool) -> bool:
    row, following = rows[index : index + 2]
    if not row.figures and has_figures and any(one.figures for one in rows[index:]):
        return True
    stands_apart = following.number > row.number + 1
    if not row.figures:
        is_word = all(map(is_letter, normalised(row.cells[0])))
        return (not is_word and (stands_apart or not index)) or (
            not index and _role(row.cells[0]) == "word"
        )
    # A title may hold a number, as in "Ward list 2024".
    is_phrase = any(" " in row.cells[column] for column in row.texts)
    is_unlike = any(mark in rows[-1].line and mark not in row.line for mark in "\t;|")
    is_unlike |= bool(_SEPARATING[","].search(rows[-1].line)) and "," not in row.line
    is_heading_next = not following.figures and len(following.texts) > 1
    return is_heading_next or is_phrase + stands_apart + is_unlike >= 2


def _with_split_thousands_joined(rows: list[_Row], width: int) -> list[_Row]:
    """``the,12,000`` among rows of two cells."""
    if width > 2 or not (width or any(len(row.cells) == 2 for row in rows)):
        return rows
    split = (re.fullmatch(r"([^\d,][^,]*), ?(\d+(?:,\d+)+),*", row.line) for row in rows)
    return [
        row._replace(cells=list(match.groups())) if match else row
        for row, match in zip(rows, split)
    ]


def _without_total(path: PathLike, rows: list[_Row]) -> list[_Row]:
    """A total is the last or the first row. The word "total" with a count of its own stays."""
    for row, others in ((rows[-1], rows[:-1]), (rows[0], rows[1:])) if len(rows) > 1 else ():
        is_last = row is rows[-1]
        label = row.cells[row.texts[0]] if row.texts else ""
        is_named = not label or "total" in map(_role, label.split())
        for column in row.figures if is_named or (is_last and len(others) > 3) else ():
            own, *rest = numbers([one.cell(column) for one in (row, *others)])
            rest = [value for value in rest if math.isfinite(value)]
            is_sum = math.isclose(own, sum(rest)) and len(rest) > 1
            if is_named and is_sum:
                return others
            is_rank = own == len(rows) and rest == list(range(1, len(rows)))
            if is_sum or (is_named and is_last and rest and own >= sum(rest) and not is_rank):
                shown = excerpt(row.line)
                log.warning("%s, line %d: %s is taken for a total.", path, row.number, shown)
                return others
    return rows


def _count_column(
    path: PathLike, rows: list[_Row], headings: list[str], word: int
) -> tuple[int, bool]:
    """Which column to count by, and whether it holds ranks."""
    if "count" in headings:
        return headings.index("count"), False
    uses = Counter(column for row in rows for column in row.figures)
    columns = [column for column in sorted(uses) if 2 * uses[column] >= max(uses.values())]
    ranks = [c for c in columns if headings[c : c + 1] == ["rank"] or _holds_ranks(rows, c, word)]
    counts = [column for column in columns if column not in ranks]
    counts = [column for column in counts if "%" not in rows[0].cell(column)] or counts
    if len(counts) > 1:
        raise FileError(f"{path}: has several columns of numbers. {_HEAD_IT}")
    if counts and len(rows) > 2 and _counts_up(rows, counts[0]):
        raise FileError(f"{path}: its numbers 1, 2, 3 may be ranks or counts. {_HEAD_IT}")
    return (counts[0], False) if counts else (ranks[0], True)


def _holds_ranks(rows: list[_Row], column: int, word: int) -> bool:
    is_marked = all(re.fullmatch(r"#\d+|\d+[.)]", row.cell(column)) for row in rows)
    is_index = len(rows[0].figures) > 1 and _counts_up(rows, column, 0)
    return column < word and (is_marked or is_index or (len(rows) > 1 and _counts_up(rows, column)))


def _counts_up(rows: list[_Row], column: int, first: int = 1) -> bool:
    values = numbers([row.cell(column) for row in rows])
    return values == list(range(first, first + len(rows)))


def _lone_word(path: PathLike, row: _Row) -> str:
    if len(row.texts) != 1 or not all(map(is_letter, normalised(row.cells[row.texts[0]]))):
        raise _no_entry(path, row)
    return row.cells[row.texts[0]]


def _no_entry(path: PathLike, row: _Row) -> FileError:
    return FileError(
        f"{path}, line {row.number}: {excerpt(row.line)} is not a word and its count. "
        "Turn running text into counts with p300kit lexicon."
    )
