"""The language model that knows English word order.

Its data are ``en-us.lm.bin`` of the pocketsphinx package, copyright Carnegie Mellon University,
under that package's BSD licence.
"""

from __future__ import annotations

import functools
import importlib.util
from pathlib import Path
from typing import Collection, Mapping, Sequence, Tuple

import numpy as np

from ...bci2000_bridge.errors import FileError, ParameterError
from ...bci2000_bridge.parameters import Parameters
from .ngrams import Array, Ngrams
from .phrases import likeliest_phrases
from .prior import Prior, UniformPrior
from .sentences import STOPS, sentences, tokens
from .settings import chosen_language, load_frequencies
from .spellings import Spellings
from .swearing import is_swearing
from .words import is_letter, last_word

History = Tuple[str, ...]  # the last two words, or fewer at the start of a sentence

_START, _END = "<s>", "</s>"
_REACH = 200  # characters in which the history is looked for
_UNKNOWN_WORDS = 0.03  # share of words that the model lacks
_UNKNOWN_ENDS = 0.2  # chance that such a word ends after any letter
_ANY_ORDER = 0.03  # share of words that come regardless of those before
_REPEATS = 0.1  # weight of the same word again: speakers stutter, and writers do not
_STOPPED = 0.3  # share of sentence ends that get a stop straight after the last letter
_STOPPED_LATE = 0.15  # and after a space, such as a suggestion's
_RUN_ON = 0.3  # and that are followed by the next sentence with no stop
_SIGN_ENDS = 0.04  # chance of any other sign after a word
_SIGN_STARTS = 0.02  # chance of a digit or sign where a word could begin


class TrigramPrior:
    """Each word is drawn given the two before it, or else letter by letter, as names are."""

    def __init__(self, model: Ngrams, characters: Collection[str]) -> None:
        self._model = model
        self._spellings = Spellings(model.words, characters)
        self._start, self._end = model.words.index(_START), model.words.index(_END)
        self._letters = [c for c in characters if is_letter(c)]
        self._signs = [c for c in characters if not is_letter(c) and c != " "]
        self._stops = [c for c in characters if c in STOPS]
        self._opening = model.probabilities(None, self._start)
        self._chances = functools.lru_cache(maxsize=48)(self._expected)  # 0.3 MB each
        self._ending = functools.lru_cache(maxsize=512)(self._end_chance)
        self._branches = functools.lru_cache(maxsize=2048)(self._spellings.branches)

    def next_characters(self, text: str) -> Mapping[str, float]:
        """See :class:`Prior`."""
        history, word = _situation(text)
        chances = self._chances(history)
        letter = (1 - _UNKNOWN_ENDS) / max(len(self._letters), 1)
        unknown = _UNKNOWN_WORDS * letter ** min(len(word), 60)
        weights = dict.fromkeys(self._letters, unknown * letter)
        weights[""] = unknown * _UNKNOWN_ENDS
        starts = self._branches(word)
        if starts:
            masses = np.add.reduceat(chances[self._spellings.under(word)], list(starts.values()))
            for following, mass in zip(starts, masses.tolist()):
                weights[following] += mass
        complete = weights.pop("")
        if word:
            ending = self._ending((*history[-1:], word))
            signs = complete * _SIGN_ENDS
            stops = (complete - signs) * ending * _STOPPED * bool(self._stops)
            space = complete - signs - stops
        elif text[-1:].strip():  # after a digit or a sign
            space, signs, stops = 3.0, 3.0 if text[-1].isdigit() else 0.3, 0.0
        else:
            space, signs, stops = 0.0, _SIGN_STARTS, self._ending(history) * _STOPPED_LATE
        weights.update(dict.fromkeys(self._signs, signs / max(len(self._signs), 1)))
        for stop in self._stops:
            weights[stop] += stops / len(self._stops)
        weights[" "] = space
        return weights

    def suggestions(self, text: str, count: int) -> Sequence[str]:
        """Words, and phrases of up to three, that begin with the word being typed."""
        return likeliest_phrases(self._next_words, text, count)

    def _next_words(self, text: str, count: int) -> dict[str, float]:
        """The likeliest words that complete the text, with their probabilities."""
        history, prefix = _situation(text)
        table, rows = self._spellings, self._spellings.under(prefix)
        chances = self._chances(history)[rows]
        total = float(chances.sum()) or 1.0
        best = np.flatnonzero(chances * table.offered[rows] > total * 1e-4)
        found: dict[str, float] = {}
        for row in best[np.argsort(-chances[best], kind="stable")]:
            if len(found) >= count:
                break
            word = table.texts[rows.start + row]
            if word not in found and not _swears(word):
                found[word] = float(self._chances(history)[table.of(word)].sum()) / total
        return found

    def _expected(self, history: History) -> Array:
        """The probability of each spelling after the history."""
        table = self._spellings
        words = self._ending(history) * _RUN_ON * self._opening
        for share, before, last in self._contexts(history):
            words += share * self._model.probabilities(before, last)
        words += _ANY_ORDER * self._model.unigrams
        chances = words.take(table.words)
        chances *= table.weights
        if history:
            chances[table.of(history[-1])] *= _REPEATS
        chances *= (1 - _UNKNOWN_WORDS) / (float(chances.sum()) or 1.0)
        return chances

    def _end_chance(self, history: History) -> float:
        """The probability that the sentence ends after the history."""
        contexts = self._contexts(history) if history else []
        return sum(share * self._model.probability(self._end, a, b) for share, a, b in contexts)

    def _contexts(self, history: History) -> list[tuple[float, int | None, int | None]]:
        """The pairs of the model's words that the history may stand for, after their shares."""
        if not history:
            return [(1.0, None, self._start)]
        before = self._readings(history[0])[0][0] if len(history) > 1 else self._start
        return [(share, before, last) for last, share in self._readings(history[-1])]

    def _readings(self, text: str) -> Sequence[tuple[int | None, float]]:
        """The model's words that a spelling may stand for, with their shares, likeliest first."""
        rows = self._spellings.of(text)
        words = self._spellings.words[rows]
        if not len(words):
            return [(None, 1.0)]
        shares = self._model.unigrams[words] * self._spellings.weights[rows]
        readings = zip(words.tolist(), (shares / shares.sum()).tolist())
        return sorted(readings, key=lambda reading: -reading[1])


def load_trigram(parameters: Parameters, characters: Sequence[str]) -> Prior:
    """The English trigram for a layout with these characters.

    It yields to word counts where the parameters ask for other words than the built-in English.
    """
    if chosen_language(parameters) != "en" or parameters.text("LexiconFile"):
        return load_frequencies(parameters, characters) or UniformPrior()
    try:
        return _trigram(tuple(characters))
    except FileError as error:
        raise ParameterError(
            f"LanguageModel: {error} Run pip install --force-reinstall pocketsphinx, "
            "or set LanguageModel to words."
        ) from None


def model_path() -> Path:
    """Where pocketsphinx keeps the trigram. The package itself is never imported."""
    spec = importlib.util.find_spec("pocketsphinx")
    if not (spec and spec.origin):
        raise FileError("the trigram comes with the package pocketsphinx, which is missing.")
    return Path(spec.origin).parent / "model" / "en-us" / "en-us.lm.bin"


@functools.lru_cache(maxsize=1)
def _model(path: Path) -> Ngrams:
    return Ngrams(path)


@functools.lru_cache(maxsize=2)
def _trigram(characters: tuple[str, ...]) -> TrigramPrior:
    return TrigramPrior(_model(model_path()), characters)


@functools.lru_cache(maxsize=4096)
def _swears(word: str) -> bool:
    return is_swearing(word, "en")


def _situation(text: str) -> tuple[History, str]:
    """The history, and the word being typed."""
    text = text[-_REACH:]
    word = last_word(text)
    return _history(text[: len(text) - len(word)]), word


@functools.lru_cache(maxsize=256)
def _history(text: str) -> History:
    return tuple(tokens(sentences(text)[-1])[-2:])
