"""Which suggestions are worth a cell, and where they go."""

from __future__ import annotations

from typing import Mapping, Sequence

_LONGEST_PHRASE = 20  # characters, so that a cell stays readable
_SAVED_BY_A_LETTER = 0.05  # selections, beside the one that each word saves


def is_readable(phrase: str, most_words: int) -> bool:
    """Whether it is one word, or a few short ones."""
    words = phrase.count(" ") + 1
    return words == 1 or (words <= most_words and len(phrase) <= _LONGEST_PHRASE)


def begins(phrase: str, longer: str) -> bool:
    """Whether ``longer`` is the phrase with more words after it."""
    return longer.startswith(phrase + " ")


def most_saving(chances: Mapping[str, float], count: int) -> list[str]:
    """The ``count`` phrases that together are expected to save the most selections.

    ``chances`` are those of the meant text going on with each. The user takes the longest that
    fits, so a phrase earns only what it adds to a shorter one, and only where no longer one fits.
    """

    def saving(phrase: str) -> float:
        return phrase.count(" ") + 1 + _SAVED_BY_A_LETTER * len(phrase)

    def gain(phrase: str) -> float:
        shorter = max((saving(one) for one in chosen if begins(one, phrase)), default=0.0)
        longer = [one for one in chosen if begins(phrase, one)]
        taken = sum(chances[one] for one in longer if not any(begins(o, one) for o in longer))
        return (chances[phrase] - taken) * (saving(phrase) - shorter)

    chosen: list[str] = []
    while len(chosen) < min(count, len(chances)):
        chosen.append(max((one for one in chances if one not in chosen), key=gain))
    return chosen


def placed(phrases: Sequence[str], before: Sequence[str], cells: int) -> tuple[str, ...]:
    """One for each cell, or nothing. A phrase that was shown ``before`` keeps its place."""
    places = [one if one in phrases else "" for one in (*before, *[""] * cells)[:cells]]
    new = iter([one for one in phrases if one not in places])
    places = [one or next(new, "") for one in places]
    while places and not places[-1]:
        places.pop()
    return tuple(places)
