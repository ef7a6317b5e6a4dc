"""Suggestions of several words, from a model of the next word."""

from __future__ import annotations

from typing import Callable, Mapping

from .words import last_word

# Given a text and a count: the likeliest words that complete it, with their probabilities.
NextWords = Callable[[str, int], Mapping[str, float]]

_MOST_WORDS = 3
_EXTENDED = 8  # candidates whose continuations are looked up
_CONTINUATIONS = 4  # of each
_LEAST_CHANCE = 0.004  # of a phrase


def likeliest_phrases(next_words: NextWords, text: str, count: int) -> list[str]:
    """Up to ``count`` words and phrases that complete ``text``, likeliest first."""
    chances = phrase_chances(next_words, text, count)
    # A phrase saves more selections than a word, so it keeps its place at a lower probability.
    kept = sorted(chances, key=lambda phrase: -chances[phrase] * len(phrase.split()))[:count]
    return sorted(kept, key=lambda phrase: -chances[phrase])


def phrase_chances(next_words: NextWords, text: str, count: int) -> dict[str, float]:
    """The probabilities of ``count`` words that complete ``text``, and of the best phrases."""
    stem = text[: len(text) - len(last_word(text))]
    chances = dict(next_words(text, count))
    waiting = set(chances)
    for _ in range(_EXTENDED):
        best = max(sorted(waiting), key=chances.__getitem__, default=None)
        if best is None or chances[best] < _LEAST_CHANCE:
            break
        waiting.remove(best)
        for word, chance in next_words(f"{stem}{best} ", _CONTINUATIONS).items():
            phrase = f"{best} {word}"
            if chances[best] * chance >= _LEAST_CHANCE:
                chances[phrase] = chances[best] * chance
                if len(phrase.split()) < _MOST_WORDS:
                    waiting.add(phrase)
    return chances
