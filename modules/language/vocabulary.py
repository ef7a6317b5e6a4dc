"""The personal vocabulary: a file to which each typed word is added."""

from __future__ import annotations

import logging
import os
from collections import Counter
from typing import Iterable, Sequence

from ...bci2000_bridge.errors import FileError, ParameterError
from ...bci2000_bridge.files import check_output, read_text, writing
from .own_text import START
from .personal import PersonalPrior
from .prior import Prior
from .sentences import STOPS, sentences, unwrapped, words_in
from .word_prior import WordPrior
from .words import count_words, is_letter, last_word, lowered, normalised, shared_length

log = logging.getLogger(__name__)


def read_vocabulary(path: str) -> Counter[str]:
    """The words in the file, which is plain text that its owner may edit. It need not exist."""
    return count_words(read_text(path)) if os.path.exists(path) else Counter()


def personalised(general: Prior, path: str, characters: Sequence[str], language: str) -> Prior:
    """A language model that has also learnt the file, which need not exist."""
    prior = PersonalPrior(general, characters, language)
    try:
        check_output(path)
        prior.read(normalised(read_text(path)) if os.path.exists(path) else "")
    except FileError as error:
        raise ParameterError(f"PersonalVocabulary: {error}") from None
    return prior


class Vocabulary:
    """Learns from one run's text. The file is only appended to, so a crash cannot spoil it.

    A word is learnt once the next one is complete, or the run ends: until then it may be a slip
    that is about to be deleted.
    """

    def __init__(self, path: str, prior: WordPrior, text: str) -> None:
        self._file, self._prior = _File(path), prior
        self._settled = lowered(text[: len(text) - len(last_word(text))])

    def learnt_of(self, text: str) -> int:
        """How many characters of ``text`` it has dealt with."""
        return shared_length(self._settled, lowered(text))

    def follow(self, text: str, final: bool = False) -> None:
        """Learn the words of ``text`` that have newly settled."""
        text = lowered(text)
        shared = shared_length(self._settled, text)
        if shared < len(self._settled):
            # A sign that takes the place of a space leaves the word before it as it was.
            differing = self._settled[shared] + text[shared : shared + 1]
            is_intact = len(differing) == 2 and not any(map(is_letter, differing))
            self._settled = text[: shared if is_intact else shared - len(last_word(text[:shared]))]
        complete = text[: len(text) - len(last_word(text))]
        if not final:
            complete = complete.rstrip()
            complete = complete[: len(complete) - len(last_word(complete))]
        words = count_words(complete[len(self._settled) :])
        if words:
            self._settled = complete
            self._prior.learn(words)
            self._file.append("\n" + " ".join(words.elements()))


class SentenceVocabulary:
    """As :class:`Vocabulary`, but keeps the words' order: each sentence is a line of the file.

    One selection may enter several words, so they all wait until a later one completes another
    word or the sentence.
    """

    def __init__(self, path: str, prior: PersonalPrior, text: str) -> None:
        self._file, self._prior = _File(path), prior
        self._settled = _complete_words(text)
        self._seen = len(self._settled)
        self._is_line_open = False

    def learnt_of(self, text: str) -> int:
        """How many characters of ``text`` it has dealt with."""
        end = len(text)
        while end and len(_complete_words(text[:end])) > len(self._settled):
            end = max(text.rfind(" ", 0, end - 1), text.rfind("\n", 0, end - 1)) + 1
        return end

    def follow(self, text: str, final: bool = False) -> None:
        """Learn the words of ``text`` that have newly settled."""
        words = _complete_words(text)
        pairs = enumerate(zip(self._settled, words))
        shared = next((index for index, (a, b) in pairs if a != b), len(words))
        if shared < len(self._settled):
            self._settled, self._is_line_open = words[:shared], False
        seen, self._seen = self._seen, len(words)
        if final or text[-1:] in set(STOPS + "\n"):
            fresh = words[len(self._settled) :]
        else:
            fresh = words[len(self._settled) : seen] if len(words) > seen else []
        if not fresh:
            return
        self._settled += fresh
        learnt, written = [], ""
        for word, is_first in fresh:
            begins = is_first or not self._is_line_open
            learnt += [START, word] if begins else [word]
            written += ("\n" if begins else " ") + word
            self._is_line_open = True
        self._prior.go_on(learnt)
        self._file.append(written)


def follower(path: str, prior: Prior, text: str) -> Vocabulary | SentenceVocabulary | None:
    """What teaches ``prior`` and the file all that is typed after ``text``, if it can learn."""
    if isinstance(prior, PersonalPrior):
        return SentenceVocabulary(path, prior, text)
    return Vocabulary(path, prior, text) if isinstance(prior, WordPrior) else None


def add_sentences(path: str, texts: Iterable[str]) -> list[list[str]]:
    """Append the sentences of running texts to the file, and return their words."""
    parts = (part for text in texts for part in sentences(normalised(unwrapped(text))))
    found = [words for words in map(words_in, parts) if words]
    _append(path, "".join("\n" + " ".join(words) for words in found))
    return found


def _complete_words(text: str) -> list[tuple[str, bool]]:
    """Each word but the one being typed, and whether it begins a sentence."""
    parts = sentences(normalised(text[: len(text) - len(last_word(text))]))
    return [(word, not index) for part in parts for index, word in enumerate(words_in(part))]


class _File:
    """A failure to write must not end the run, and is reported once."""

    def __init__(self, path: str) -> None:
        self._path, self._failed = path, False

    def append(self, text: str) -> None:
        try:
            _append(self._path, text)
        except FileError as error:
            if not self._failed:
                log.warning("PersonalVocabulary: new words are not being kept. %s", error)
            self._failed = True


def _append(path: str, text: str) -> None:
    """A line's break comes before it, and so also ends a line that a crash cut short."""
    with writing(path), open(path, "ab+") as file:
        file.seek(0)
        try:
            file.write(text.encode(_encoding(file.read())))
        except UnicodeEncodeError as error:
            letter = text[error.start]
            raise FileError(f"{path}: its encoding has no {letter}. Save it as UTF-8.") from None
        file.flush()
        os.fsync(file.fileno())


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
