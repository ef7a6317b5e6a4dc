"""The language model that knows how often each word occurs."""

from __future__ import annotations

from collections import Counter
from typing import Collection, Mapping, Sequence

from .lexicon import Lexicon
from .swearing import is_swearing
from .words import is_letter, last_word

_UNKNOWN_WORDS = 0.05  # share of words that no lexicon holds
_UNKNOWN_ENDS = 0.2  # chance that such a word ends after any letter
_SPACE_SHARE = 0.9  # of the characters that end a word
_SIGN_STARTS = 0.02  # chance of a digit or sign where a word could begin
_PERSONAL_HALF = 500  # typed words at which the personal vocabulary has half its final weight
_PERSONAL_SHARE = 0.5


class WordPrior:
    """Words are drawn independently: from the lexicon, the user's own, or letter by letter.

    The last of these is the back-off, by which a name or an unknown word can always be typed.
    """

    def __init__(self, lexicon: Lexicon, characters: Collection[str], language: str) -> None:
        self.lexicon = lexicon
        self.language = language
        self._letters = [character for character in characters if is_letter(character)]
        self._signs = [c for c in characters if not is_letter(c) and c != " "]
        self._own: Counter[str] = Counter()
        self._sources = [(1.0, lexicon)]

    def learn(self, counts: Mapping[str, float]) -> None:
        """Add to the user's own words."""
        self._own.update(counts)
        total = sum(self._own.values())
        share = _PERSONAL_SHARE * total / (total + _PERSONAL_HALF)
        self._sources = [(1 - share, self.lexicon), (share, Lexicon(self._own, self._letters))]

    def next_characters(self, text: str) -> Mapping[str, float]:
        """See :class:`Prior`."""
        word = last_word(text)[-60:]
        letter = (1 - _UNKNOWN_ENDS) / max(len(self._letters), 1)
        unknown = _UNKNOWN_WORDS * letter ** len(word)
        weights = dict.fromkeys(self._letters, unknown * letter)
        weights[""] = unknown * _UNKNOWN_ENDS if word else 0.0
        for share, lexicon in self._sources:
            for following, mass in lexicon.branches(word).items():
                weights[following] = weights.get(following, 0.0) + share * mass
        ending = weights.pop("")
        if word:
            space, signs = ending * _SPACE_SHARE, ending * (1 - _SPACE_SHARE)
        elif text[-1:].strip():  # after a digit or a sign
            space, signs = 3.0, 3.0 if text[-1].isdigit() else 0.3
        else:
            space, signs = 0.0, _SIGN_STARTS
        weights.update(dict.fromkeys(self._signs, signs / max(len(self._signs), 1)))
        weights[" "] = space
        return weights

    def suggestions(self, text: str, count: int) -> Sequence[str]:
        """See :class:`Prior`."""
        prefix = last_word(text)
        shares: dict[str, float] = {}
        for share, lexicon in self._sources:
            for word, mass in lexicon.commonest(prefix, count + 6).items():
                shares[word] = shares.get(word, 0.0) + share * mass
        ranked = sorted(shares, key=lambda word: (-shares[word], word))
        return [word for word in ranked if not is_swearing(word, self.language)][:count]
