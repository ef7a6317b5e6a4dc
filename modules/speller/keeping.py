"""All that the speller keeps of the text: its copy, the vocabulary, and the journal."""

from __future__ import annotations

import json
import logging

from ...bci2000_bridge.errors import excerpt
from ...bci2000_bridge.parameters import Parameters
from ..journal import Journal
from ..language.prior import Prior
from ..language.settings import vocabulary_path
from ..language.vocabulary import SentenceVocabulary, Vocabulary, follower
from .text_files import TextFiles
from .watchful import WatchfulTypist

log = logging.getLogger(__name__)


class Keeper:
    """``resumed`` is the text of an interrupted run, with which the next one begins."""

    def __init__(self) -> None:
        self._journal = Journal("unfinished-text.json", "The text")
        self.resumed: str | None = None
        self._learnt = 0  # characters of it that the vocabulary holds
        self._vocabulary: Vocabulary | SentenceVocabulary | None = None

    def configure(self, parameters: Parameters, is_free: bool) -> None:
        """Look for an interrupted run's text. One that the operator has set comes first."""
        self._is_journaled = is_free and parameters.flag("KeepTypedText")
        self.resumed, left = None, self._journal.left_over(parameters) if self._is_journaled else ""
        try:
            found = json.loads(left or '{"text": "", "learnt": 0}')
            text, self._learnt = str(found["text"]), int(found["learnt"])
        except (ValueError, TypeError, KeyError, OverflowError, RecursionError):
            log.warning("The interrupted run's text is damaged. Its copy is the last Typed*.txt.")
            return
        given = parameters.text("TextResult")
        if text.startswith(given) and text != given:
            self.resumed = text
            log.warning(
                "The last run was interrupted, so the next goes on with its text, which ends in "
                "%r. To begin afresh, set Resume to 0 or select UNDO.",
                text[-40:],
            )
        elif text and text != given:
            log.warning(
                "The last run was interrupted. TextResult is set, so its text, %s, is not "
                "restored. It stays in that run's Typed*.txt.",
                excerpt(text),
            )

    def start(
        self, parameters: Parameters, files: TextFiles, typist: WatchfulTypist, prior: Prior
    ) -> None:
        """Follow a run."""
        self._files, self._typist, text = files, typist, typist.board.text
        path = vocabulary_path(parameters) if typist.copyist is None else ""
        known = text if self.resumed is None else text[: self._learnt]
        self._vocabulary, self.resumed = follower(path, prior, known) if path else None, None
        if self._is_journaled:
            self._journal.begin(parameters)
            self._note()

    def follow(self) -> None:
        """Call whenever the text may have changed."""
        self._files.keep(self._typist.board.text)
        if self._vocabulary and not self._typist.is_provisional:
            self._vocabulary.follow(self._typist.sure_text)
        self._note()

    def stop(self, has_feedback: bool, is_orderly: bool) -> None:
        """The run ends."""
        typist = self._typist
        if has_feedback and typist.decisions:
            self._files.keep(typist.board.text)  # the last write may have failed
        if self._vocabulary and has_feedback and not typist.is_provisional:
            self._vocabulary.follow(typist.board.text, final=True)
        self._note()
        self._journal.end(is_orderly)

    def close(self) -> None:
        """The module ends."""
        self._journal.close()

    def _note(self) -> None:
        if self._is_journaled:
            text = self._typist.board.text
            learnt = self._vocabulary.learnt_of(text) if self._vocabulary else len(text)
            self._journal.write(json.dumps({"text": text, "learnt": learnt}))
