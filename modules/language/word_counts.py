"""Word counts from pyspellchecker and from a lab's own files."""

from __future__ import annotations

import gzip
import importlib.util
import json
import math
import re
from collections import defaultdict
from pathlib import Path
from typing import Mapping

from ...bci2000_bridge.errors import FileError, excerpt
from ...bci2000_bridge.files import PathLike, read_text, write_text
from .words import count_words, is_letter, normalised

LEXICON_FORMAT = 1
_HEADER = "# p300kit lexicon, format"
_COUNT = r'"?(?P<count>\d[\d.,]*(?:[eE][-+]?\d+)?)"?'
_WORD = r'"?(?P<word>[^\d\s,;"][^\t,;"]*?)"?'
_ROWS = [re.compile(rf"{a}[\s,;]+{b}[\s,;]*") for a, b in ((_WORD, _COUNT), (_COUNT, _WORD))]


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
    """Read lines of a word and its count, in either order, or lines of a word alone.

    They may be separated by tabs, spaces, commas or semicolons, under one line of headings.
    """
    counts: dict[str, float] = defaultdict(float)
    rows = 0
    for number, line in enumerate(read_text(path).split("\n"), 1):
        line = line.strip()
        _check_format(path, line)
        if not line.strip(",;") or line.startswith("#"):
            continue
        rows += 1
        match = _ROWS[0].fullmatch(line) or _ROWS[1].fullmatch(line)
        if match:
            is_grouped = ";" in line and re.fullmatch(r"[1-9]\d{0,2}(\.\d{3})+", match["count"])
            count = _number(match["count"].replace(".", "") if is_grouped else match["count"])
            if not math.isfinite(count):
                raise FileError(f"{path}, line {number}: {excerpt(match['count'])} is no count.")
            for word, times in count_words(match["word"]).items():
                counts[word] += count * times
        elif all(map(is_letter, normalised(line))):
            counts[normalised(line)] += 1
        elif rows > 1:
            raise FileError(
                f"{path}, line {number}: {excerpt(line)} is not a word and its count. "
                "Turn running text into counts with p300kit lexicon."
            )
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


def _number(text: str) -> float:
    """A count, with commas between thousands or as the decimal mark; NaN if it is none."""
    text = text.rstrip(",")
    grouped = re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+", text)
    try:
        return float(text.replace(",", "" if grouped else "."))
    except ValueError:
        return math.nan
