"""Word counts from pyspellchecker and from a lab's own files."""

from __future__ import annotations

import gzip
import importlib.util
import json
import re
from collections import defaultdict
from pathlib import Path
from typing import Mapping

from ...bci2000_bridge.errors import FileError, excerpt
from ...bci2000_bridge.files import PathLike, read_text, write_text
from .documents import read_document
from .word_table import read_table
from .words import count_words

LEXICON_FORMAT = 1
_HEADER = "# p300kit lexicon, format"
_ROW = re.compile(r"([^\t#][^\t]*)\t(\d{1,20}(?:\.\d+)?(?:e-\d+|e\+\d\d)?)")


def built_in_languages() -> dict[str, Path]:
    """The word lists that pyspellchecker ships, by language code."""
    spec = importlib.util.find_spec("spellchecker")
    folders = spec.submodule_search_locations if spec else None
    paths = [path for folder in folders or () for path in Path(folder).glob("resources/*.json.gz")]
    return {path.name.split(".")[0]: path for path in sorted(paths)}


def built_in_counts(language: str) -> dict[str, float]:
    """The counts of one of :func:`built_in_languages`."""
    counts: dict[str, float] = json.loads(
        gzip.decompress(built_in_languages()[language].read_bytes())
    )
    return counts


def read_counts(path: PathLike) -> dict[str, float]:
    """Read a lexicon, or a list of words with counts, with ranks or alone, however it was saved."""
    document = read_document(path)
    lines = [line.strip() for line in document.text.split("\n")]
    for line in lines:
        _check_format(path, line)
    counts: dict[str, float] = defaultdict(float)
    for text, count in _own_entries(lines) or read_table(path, document):
        for word, times in count_words(text).items():
            counts[word] += count * times
    found = {word: count for word, count in counts.items() if count > 0}
    if not found:
        raise FileError(f"{path}: holds no word counts. Make them with p300kit lexicon.")
    return found


def write_counts(path: PathLike, counts: Mapping[str, float]) -> None:
    """Write a lexicon file, commonest word first."""
    ordered = sorted(counts, key=lambda word: (-counts[word], word))
    lines = [f"{word}\t{counts[word]:.10g}\n" for word in ordered]
    write_text(path, f"{_HEADER} {LEXICON_FORMAT}\n" + "".join(lines))


def _check_format(path: PathLike, line: str) -> None:
    if line.lower().startswith(_HEADER):
        version = line[len(_HEADER) :].strip(" \t,;")
        if version != str(LEXICON_FORMAT):
            raise FileError(
                f"{path}: is a lexicon of format {excerpt(version)}, and this p300kit reads "
                f"format {LEXICON_FORMAT}. Upgrade p300kit."
            )


def is_lexicon(path: PathLike) -> bool:
    """Whether the file is as :func:`write_counts` writes it."""
    return bool(_own_entries(read_text(path).split("\n")))


def _own_entries(lines: list[str]) -> list[tuple[str, float]]:
    """Those of a lexicon, which has no titles, totals or separators. Any other list has none."""
    if lines[0] != f"{_HEADER} {LEXICON_FORMAT}":
        return []
    rows = [_ROW.fullmatch(line) for line in lines[1:] if line]
    return [(row[1], float(row[2])) for row in rows if row] if all(rows) else []
