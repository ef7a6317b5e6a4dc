"""Count the words in a lab's own texts, for the speller's parameter LexiconFile."""

from __future__ import annotations

import argparse
import glob
import os
from collections import Counter
from typing import Mapping

from ..bci2000_bridge.errors import FileError, P300KitError
from ..bci2000_bridge.files import check_output, read_text
from ..modules.language.word_counts import (
    built_in_counts,
    built_in_languages,
    read_counts,
    write_counts,
)
from ..modules.language.words import count_words
from . import options
from .terminal import print_json, say


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("texts", nargs="*", metavar="TEXT", help="files of running text, or wildcards")
    options.add_output(parser, "LEXICON.tsv", "the lexicon to write", required=True)
    options.add_list(
        parser,
        "--counts",
        default=[],
        metavar="FILE",
        help="files with a word and its count on each line",
    )
    add(
        "--language",
        type=str.lower,
        choices=sorted(built_in_languages()),
        help="mix in these built-in counts, with the same weight as your own",
    )
    options.add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    texts, tables = _expanded(arguments.texts), _expanded(arguments.counts)
    if not (texts or tables or arguments.language):
        raise P300KitError("There is nothing to count. Give a text, --counts or --language.")
    check_output(arguments.output, [*texts, *tables])
    parts: list[Mapping[str, float]] = [read_counts(path) for path in tables]
    for path in texts:
        parts.append(count_words(read_text(path)))
        if not parts[-1]:
            raise FileError(f"{path}: holds no words. Is it the right file?")
    own = sum(sum(part.values()) for part in parts)
    if arguments.language:
        general = built_in_counts(arguments.language)
        scale = own / sum(general.values()) or 1.0
        parts.append({word: count * scale for word, count in general.items()})
    counts: Counter[str] = Counter()
    for part in parts:
        counts.update(part)
    write_counts(arguments.output, counts)
    if arguments.json:
        print_json({"words": len(counts), "counted": own, "output": arguments.output})
    else:
        say(f"Wrote {len(counts)} words to {arguments.output}. Set LexiconFile to it.")
    return 0


def _expanded(given: list[str]) -> list[str]:
    """Windows leaves wildcards to the program."""
    return [
        path
        for item in given
        for path in ([item] if os.path.exists(item) else sorted(glob.glob(item)) or [item])
    ]
