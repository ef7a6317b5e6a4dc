"""The neural model's latest answer, mixed with a model that is always at hand."""

from __future__ import annotations

import itertools
import logging
from typing import Collection, Mapping, Sequence

from ..lexicon import Lexicon
from ..phrases import likeliest_phrases
from ..prior import Prior
from ..swearing import is_swearing
from ..words import is_letter, last_word
from .client import Client
from .prompt import recent

log = logging.getLogger(__name__)

_NEURAL_SHARE = 0.75
_PATIENCE = 120.0  # seconds after which a worker that is waited for counts as hung


class Adviser:
    """Fetches the answer for one text at a time. Until ``take``, the last one stands.

    ``table`` holds what may follow ``text``. It is empty where the trigram answers alone.
    """

    def __init__(self, client: Client) -> None:
        self._client = client
        self.text, self.table = "", Lexicon({})
        self._asked = ""
        self._has_told_of_end = False

    def ask(self, text: str) -> None:
        """Set the worker to the lower-case ``text``, and return at once."""
        self._asked = text
        self._client.ask(recent(text))

    @property
    def is_ready(self) -> bool:
        """Whether there is nothing more to wait for."""
        return self._client.is_settled(recent(self._asked))

    def take(self, wait: bool) -> bool:
        """Adopt the answer, and say whether there was one. The log tells if there was not."""
        answer = self._client.answer(recent(self._asked), _PATIENCE if wait else 0)
        self.text, self.table = self._asked, Lexicon(answer or {})
        if answer is None and wait:
            self._client.close()
        if answer is None and self._client.is_alive:
            log.warning("The neural model is late, so the trigram answers for this selection.")
        elif answer is None and not self._has_told_of_end:
            self._has_told_of_end = True
            log.warning("The neural model has stopped, so the trigram answers until Set Config.")
        return answer is not None

    def decline(self) -> None:
        """Do without the answer, even if it has come."""
        self.text, self.table = self._asked, Lexicon({})


class NeuralPrior:
    """Where the search did not follow a text, ``fallback`` says how that text goes on."""

    def __init__(
        self, adviser: Adviser, fallback: Prior, characters: Collection[str], language: str
    ) -> None:
        self.adviser, self.language = adviser, language
        self._fallback, self._characters = fallback, characters

    def next_characters(self, text: str) -> Mapping[str, float]:
        """See :class:`Prior`."""
        usual, adviser = self._fallback.next_characters(text), self.adviser
        if not text.startswith(adviser.text):
            return usual
        branches = adviser.table.branches(text[len(adviser.text) :])
        known = sum(branches.get(character, 0.0) for character in self._characters)
        if known <= 0:
            return usual
        scale = _NEURAL_SHARE / (known + branches.get("", 0.0))
        rest = (1 - scale * known) / (sum(usual.get(c, 0.0) for c in self._characters) or 1)
        return {
            c: scale * branches.get(c, 0.0) + rest * usual.get(c, 0.0) for c in self._characters
        }

    def suggestions(self, text: str, count: int) -> Sequence[str]:
        """See :class:`Prior`. The two models take turns."""
        pairs = itertools.zip_longest(
            likeliest_phrases(self._next_words, text, count),
            self._fallback.suggestions(text, count),
        )
        return list(dict.fromkeys(word for pair in pairs for word in pair if word))[:count]

    def _next_words(self, text: str, count: int) -> dict[str, float]:
        """The table's likeliest words that complete the text, with their probabilities."""
        adviser, begun = self.adviser, last_word(text)
        if not text.startswith(adviser.text):
            return {}
        beyond = text[len(adviser.text) :]
        found = adviser.table.commonest(beyond, len(adviser.table))
        total = sum(found.values())
        shares: dict[str, float] = {}
        for following, share in sorted(found.items()):
            word = begun + "".join(itertools.takewhile(is_letter, following[len(beyond) :]))
            # A last letter that stands alone is the beginning of many rare words.
            if word and len(following) > len(beyond) + 1:
                shares[word] = shares.get(word, 0.0) + share / total
        ranked = sorted(shares, key=lambda word: -shares[word])[:count]
        return {word: shares[word] for word in ranked if not is_swearing(word, self.language)}


def adviser_of(prior: Prior) -> Adviser | None:
    """The adviser of a neural prior, or of one that wraps it."""
    adviser = getattr(prior, "adviser", None)
    return adviser if isinstance(adviser, Adviser) else None
