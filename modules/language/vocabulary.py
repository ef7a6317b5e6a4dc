"""The personal vocabulary: a file to which each typed word is added."""

from __future__ import annotations

import logging
import os
from collections import Counter

from ...bci2000_bridge.errors import FileError
from ...bci2000_bridge.files import read_text, writing
from .word_prior import WordPrior
from .words import count_words, last_word, shared_length

log = logging.getLogger(__name__)


def read_vocabulary(path: str) -> Counter[str]:
    """The words in the file, which is plain text that its owner may edit. It need not exist."""
    return count_words(read_text(path)) if os.path.exists(path) else Counter()


class Vocabulary:
    """Learns from one run's text. The file is only appended to, so a crash cannot spoil it.

    A word is learnt once the next one is complete, or the run ends: until then it may be a slip
    that is about to be deleted.
    """

    def __init__(self, path: str, prior: WordPrior, text: str) -> None:
        self._path, self._prior = path, prior
        self._settled = text[: len(text) - len(last_word(text))]
        self._failed = False

    def follow(self, text: str, final: bool = False) -> None:
        """Learn the words of ``text`` that have newly settled."""
        shared = shared_length(self._settled, text)
        if shared < len(self._settled):
            self._settled = text[: shared - len(last_word(text[:shared]))]
        complete = text[: len(text) - len(last_word(text))]
        if not final:
            complete = complete.rstrip()
            complete = complete[: len(complete) - len(last_word(complete))]
        words = count_words(complete[len(self._settled) :])
        if words:
            self._settled = complete
            self._prior.learn(words)
            self._append(" ".join(words.elements()))

    def _append(self, line: str) -> None:
        try:
            with writing(self._path), open(self._path, "ab+") as file:
                file.seek(0)
                # The line break comes first, and so also ends a line that a crash cut short.
                file.write(f"\n{line}".encode(_encoding(file.read())))
                file.flush()
                os.fsync(file.fileno())
        except (FileError, UnicodeEncodeError) as error:
            if not self._failed:
                log.warning("PersonalVocabulary: new words are not being kept. %s", error)
            self._failed = True


def _encoding(content: bytes) -> str:
    """The encoding in which an editor left the file."""
    if content[:2] == b"\xff\xfe" or content[1:4:2] == b"\0\0":
        return "utf-16-le"
    if content[:2] == b"\xfe\xff" or content[0:4:2] == b"\0\0":
        return "utf-16-be"
    try:
        content.decode()
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"
