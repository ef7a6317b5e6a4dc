"""Count the words in texts for LexiconFile, or start a PersonalVocabulary from them."""

from __future__ import annotations

import argparse
import glob
import os
import re
from collections import Counter
from typing import Mapping

from ..bci2000_bridge.errors import FileError, P300KitError
from ..bci2000_bridge.files import check_output, read_text
from ..modules.language.documents import read_lines
from ..modules.language.frequencies import frequencies, languages
from ..modules.language.vocabulary import add_sentences
from ..modules.language.word_counts import (
    built_in_counts,
    built_in_languages,
    read_counts,
    write_counts,
)
from ..modules.language.words import count_words
from . import kinds, options, overwriting
from .terminal import complain, print_json, say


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
        choices=sorted({*built_in_languages(), *languages()}),
        help="mix in these built-in counts, with the same weight as your own",
    )
    add(
        "--personal",
        action="store_true",
        help="add the texts' sentences to the output, a file for PersonalVocabulary",
    )
    options.add_force(parser)
    options.add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    texts, tables = _expanded(arguments.texts), _expanded(arguments.counts)
    if arguments.personal:
        return _add_personal(arguments, texts)
    if not (texts or tables or arguments.language):
        raise P300KitError("There is nothing to count. Give a text, --counts or --language.")
    overwriting.check(arguments.output, kinds.LEXICON, [*texts, *tables], arguments.force)
    parts: list[Mapping[str, float]] = [read_counts(path) for path in tables]
    parts += [count_words(_running_text(path)) for path in texts]
    own = sum(sum(part.values()) for part in parts)
    if arguments.language:
        # pyspellchecker's counts are good in English alone.
        is_better = arguments.language != "en" and arguments.language in languages()
        general = (frequencies if is_better else built_in_counts)(arguments.language)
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


def _add_personal(arguments: argparse.Namespace, texts: list[str]) -> int:
    output = arguments.output
    if not texts or arguments.counts or arguments.language:
        raise P300KitError("--personal takes running text, and neither --counts nor --language.")
    check_output(output, texts)
    if os.path.exists(output) and read_text(output).startswith("# p300kit lexicon"):
        raise FileError(f"{output}: is a lexicon of word counts. Give -o another name.")
    overwriting.check(output, kinds.VOCABULARY, texts, arguments.force)
    added = add_sentences(output, [_running_text(path) for path in texts])
    words = [word for sentence in added for word in sentence]
    if arguments.json:
        facts = {"words": len(set(words)), "counted": len(words), "sentences": len(added)}
        print_json({**facts, "output": output})
    else:
        say(f"Added {len(added)} sentences to {output}. Set PersonalVocabulary to it.")
    return 0


def _running_text(path: str) -> str:
    text = "\n".join(read_lines(path))
    if not count_words(text):
        raise FileError(f"{path}: holds no words. Is it the right file?")
    lines = text.strip().split("\n")
    entries = sum(bool(re.search(r"\d", line)) and len(count_words(line)) < 3 for line in lines)
    if 2 * entries >= len(lines) > 1:
        complain(
            f"warning: {path} looks like a list with counts or ranks, and is read as running "
            "text. To use its numbers, give it after --counts."
        )
    return text


def _expanded(given: list[str]) -> list[str]:
    """Windows leaves wildcards to the program."""
    return [
        path
        for item in given
        for path in ([item] if os.path.exists(item) else sorted(glob.glob(item)) or [item])
    ]
