"""The language model for a recording, chosen by its layout and parameters and never by its text."""

from __future__ import annotations

from typing import Sequence

import numpy as np

from ...bci2000_bridge.parameters import Parameters
from ...modules.language.catalogue import load_prior
from ...modules.language.lexicon import Lexicon
from ...modules.language.prior import Prior
from ...modules.language.settings import chosen_language
from ...modules.language.word_counts import built_in_languages
from ...modules.language.word_prior import WordPrior
from ...modules.language.words import is_letter

_FEWEST_LETTERS = 12  # the smallest alphabets; fewer cells name choices and spell nothing
_BREAKING_OFF = 0.005  # chance of a space inside a word, as of any other cell that is unexpected
_LONGEST_WORD = 24  # letters
_CONTEXT = 60  # letters of an unbroken text that bear on the next, as in WordPrior


def recorded_language(recorded: Parameters) -> dict[str, object]:
    """The settings that give the word counts of the language in which a run was typed."""
    language = chosen_language(recorded)
    if language in ("", "none"):
        return {}
    if language in built_in_languages():
        return {"LexiconLanguage": language}
    return {"LanguageModel": "wordfreq", "WordfreqLanguage": language}


def recorded_prior(parameters: Parameters, characters: Sequence[str]) -> Prior | None:
    """The model that the parameters name; None if there is none, or these cells spell no words."""
    letters = sum(map(is_letter, characters))
    if letters < (1 if parameters.text("LexiconFile") else _FEWEST_LETTERS):
        return None
    prior = load_prior(parameters, characters)
    if not isinstance(prior, WordPrior):
        return prior
    if not prior.lexicon:
        return prior if parameters.text("PersonalVocabulary") else None
    if " " not in characters:
        return WordPrior(_RunTogether(prior.lexicon), characters, prior.language)
    if parameters.text("Decoder") == "particle-filter":
        return WordPrior(_Breakable(prior.lexicon), characters, prior.language)
    return prior


class _Variant(Lexicon):
    """The words of another lexicon, with other steps between them."""

    def __init__(self, plain: Lexicon) -> None:
        vars(self).update(vars(plain))
        self._plain = plain


class _Breakable(_Variant):
    """A space may come anywhere, so that an error spoils its own word and not the next ones."""

    def branches(self, prefix: str) -> dict[str, float]:
        shares = self._plain.branches(prefix)
        if prefix and shares:
            shares[""] = max(shares.get("", 0.0), _BREAKING_OFF * sum(shares.values()))
        return shares


class _RunTogether(_Variant):
    """Words with nothing between them, summed over all the ways to divide the text."""

    def __init__(self, plain: Lexicon) -> None:
        super().__init__(plain)
        self._known: dict[str, dict[str, float]] = {}

    def branches(self, prefix: str) -> dict[str, float]:
        prefix = prefix[-_CONTEXT:]
        # The chance that a word ends after each number of letters. Any text can be divided.
        ends = np.ones(len(prefix) + 1)
        for end in range(1, len(ends)):
            starts = range(max(end - _LONGEST_WORD, 0), end)
            whole = sum(ends[at] * self._after(prefix[at:end]).get("", 0.0) for at in starts)
            ends[end] = whole + ends[end - 1] * _BREAKING_OFF**2
        shares: dict[str, float] = {}
        for at, chance in enumerate(ends.tolist()):
            for letter, share in self._after(prefix[at:]).items():
                shares[letter] = shares.get(letter, 0.0) + chance * share
        return shares

    def _after(self, begun: str) -> dict[str, float]:
        if begun not in self._known:
            self._known[begun] = self._plain.branches(begun)
        return self._known[begun]
