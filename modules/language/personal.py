"""A language model joined with the user's own words, word order and sentences."""

from __future__ import annotations

import functools
from collections import Counter
from typing import Any, Collection, Iterable, Mapping, Sequence

from .lexicon import Lexicon
from .own_text import LONGEST_HISTORY, START, OwnText
from .phrases import phrase_chances
from .prior import Prior
from .sentences import sentences, words_in
from .swearing import is_swearing
from .words import is_letter, last_word

_REACH = 200  # characters in which the history is looked for
_LEAST_CHANCE = 1e-5  # of any character under the general model
_SPACE_SHARE = 0.9  # of the characters that end one of the user's words
_FIRST_CHANCE = 0.25  # taken for the general model's first suggestion; its nth has an nth of it
_KEPT_ANSWERS = 2048


class PersonalPrior:
    """Each word comes from the user's own text or from ``general``; its letters show which.

    Any attribute that this class lacks is the general model's.
    """

    def __init__(self, general: Prior, characters: Collection[str], language: str) -> None:
        self.general = general
        self._characters = list(characters)
        self._letters = [c for c in characters if is_letter(c)]
        self._signs = [c for c in characters if not is_letter(c)]
        self._own = OwnText(self._letters)
        self._swears = functools.lru_cache(maxsize=4096)(lambda word: is_swearing(word, language))
        self._branches = functools.lru_cache(maxsize=256)(Lexicon.branches)
        self._answers: dict[str, Mapping[str, float]] = {}

    def __getattr__(self, name: str) -> Any:
        if name == "general":  # not yet set, as while the object is being copied
            raise AttributeError(name)
        return getattr(self.general, name)

    def read(self, text: str) -> None:
        """Learn lower-case running text. A word alone on its line says nothing about order."""
        found = [words_in(sentence) for sentence in sentences(text)]
        self._own.add((words[0] for words in found if len(words) == 1), in_order=False)
        self.go_on(word for words in found if len(words) > 1 for word in (START, *words))

    def go_on(self, words: Iterable[str]) -> None:
        """Learn the words that follow those learnt last. ``START`` begins a sentence."""
        self._own.add(words)
        self._branches.cache_clear()

    def next_characters(self, text: str) -> Mapping[str, float]:
        """See :class:`Prior`."""
        chances = self._ask(text)
        word, sources = self._situation(text)
        own: dict[str, float] = {}
        for share, lexicon in sources:
            for following, mass in self._branches(lexicon, word).items():
                own[following] = own.get(following, 0.0) + share * mass
        if not own:
            return chances
        rest = self._general_mass(text, word, sources)
        weights = {character: rest * chance for character, chance in chances.items()}
        if not word:  # whether a word begins here at all is for the general model to say
            begins = self._letter_share(chances)
            own = {letter: begins * mass for letter, mass in own.items()}
            weights.update({sign: chances[sign] for sign in self._signs})
        ending = own.pop("", 0.0)
        for letter, mass in own.items():
            weights[letter] += mass
        if ending:
            scale = ending * (1 - _SPACE_SHARE) / (sum(chances[s] for s in self._signs) or 1.0)
            for sign in self._signs:
                weights[sign] += scale * chances[sign] + ending * _SPACE_SHARE * (sign == " ")
        return weights

    def suggestions(self, text: str, count: int) -> Sequence[str]:
        """See :class:`Prior`. The general model's ranks stand in for its probabilities."""
        general = self.general.suggestions(text, count)
        chances = phrase_chances(self._next_words, text, count)
        left = max(1 - sum(c for phrase, c in chances.items() if " " not in phrase), 1e-9)
        for rank, phrase in enumerate(general, 1):
            chances[phrase] = chances.get(phrase, 0.0) + left * _FIRST_CHANCE / rank
        return sorted(chances, key=lambda phrase: -chances[phrase])[:count]

    def _next_words(self, text: str, count: int) -> dict[str, float]:
        """The user's words that complete the text, with the chance that each is why it began so."""
        prefix, sources = self._situation(text)
        masses: Counter[str] = Counter()
        for share, lexicon in sources:
            masses.update({w: share * m for w, m in lexicon.commonest(prefix, count).items()})
        if not masses:
            return {}
        total = self._general_mass(text, prefix, sources)
        total += sum(share * sum(self._branches(own, prefix).values()) for share, own in sources)
        return {w: mass / total for w, mass in masses.most_common(count) if not self._swears(w)}

    def _situation(self, text: str) -> tuple[str, Sequence[tuple[float, Lexicon]]]:
        """The word being typed, and the user's lexicons for it."""
        text = text[-_REACH:]
        word = last_word(text)
        return word, self._own.sources(_history(text[: len(text) - len(word)]))

    def _general_mass(
        self, text: str, word: str, sources: Sequence[tuple[float, Lexicon]]
    ) -> float:
        """The chance that the word is the general model's, and begins as it does."""
        mass = 1 - sum(share for share, _ in sources)
        start = len(text) - len(word)
        for end in range(start, len(text)):
            answer = self._answers.get(text[:end]) or self._ask(text[:end])
            chance = answer.get(text[end], 0.0)
            if end == start:
                chance /= self._letter_share(answer) or 1.0
            mass *= max(chance, _LEAST_CHANCE)
        return mass

    def _ask(self, text: str) -> Mapping[str, float]:
        """The general model's chances: asked afresh, as they may improve, and kept for the word."""
        weights = self.general.next_characters(text)
        chances = [weights.get(character, 0.0) for character in self._characters]
        total = sum(chances)
        chances = [c / total for c in chances] if total else [1 / len(chances) for _ in chances]
        if len(self._answers) >= _KEPT_ANSWERS:
            self._answers.clear()
        self._answers[text] = dict(zip(self._characters, chances))
        return self._answers[text]

    def _letter_share(self, chances: Mapping[str, float]) -> float:
        return sum(map(chances.__getitem__, self._letters))


@functools.lru_cache(maxsize=256)
def _history(text: str) -> tuple[str, ...]:
    return (START, *words_in(sentences(text)[-1]))[-LONGEST_HISTORY:]
