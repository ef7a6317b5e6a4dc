"""From a model's probabilities of tokens to probabilities of the text that follows."""

from __future__ import annotations

import bisect
import heapq
import unicodedata
from collections import defaultdict
from typing import Callable, Collection, NamedTuple, Sequence, Tuple

import numpy as np

from ....bci2000_bridge.arrays import Floats
from ..words import is_letter, normalised

UNTYPABLE = "\0"
_PAST_ALL = chr(0x10FFFF)
_LETTER_CHANCE = 0.2  # a guess, for ranking a path that has yet to reach the end of what is typed

Path = Tuple[int, ...]
# For each path of tokens after the context, the probability of each next token: paths x tokens.
# A path is asked for only after the one that it extends.
Predict = Callable[[Sequence[Path]], Floats]


class Effort(NamedTuple):
    """The bounds of a search. None is a time, so that a text always gets the same answer.

    Attributes:
        rounds: passes through the model, after the one for the context.
        width: the most paths in a pass.
        least_followed: the share of the probability below which a path is not followed.
        least_listed: the share below which a last token is cut to its first character.
    """

    rounds: int = 3
    width: int = 10
    least_followed: float = 0.01
    least_listed: float = 2e-4


def as_typed(piece: str, characters: Collection[str]) -> str:
    """A token's text as the cells would spell it, up to the first character that they lack.

    They leave out accents and apostrophes that they lack, and end a word with a space in place
    of a sign that they lack.
    """
    typed = ""
    for character in normalised(piece):
        bare = unicodedata.normalize("NFD", character)[0]
        if character in characters or bare in characters:
            typed += character if character in characters else bare
        elif character != "'":
            is_inside = is_letter(character) or character == "\ufffd"  # part of a letter's bytes
            return typed + (UNTYPABLE if is_inside or typed.endswith(" ") else " " + UNTYPABLE)
    return typed or UNTYPABLE


class Tokens:
    """The tokens in the order of their spellings, so that those with one beginning are a slice."""

    def __init__(self, spellings: Sequence[str]) -> None:
        self.ids = np.array(sorted(range(len(spellings)), key=spellings.__getitem__))
        self.spellings = [spellings[token] for token in self.ids]

    def beginning_with(self, text: str) -> range:
        """The places of the tokens that begin with ``text``."""
        start = bisect.bisect_left(self.spellings, text)
        return range(start, bisect.bisect_left(self.spellings, text + _PAST_ALL, start))

    def spelling(self, text: str) -> range:
        """The places of the tokens that spell just ``text``, as in capitals and without."""
        start = bisect.bisect_left(self.spellings, text)
        return range(start, bisect.bisect_right(self.spellings, text, start))


class _Fan(NamedTuple):
    """The tokens after a path that reach the end of what is typed, and their probabilities."""

    text: str
    places: range
    masses: Floats


class _Lead(NamedTuple):
    """A path that could be followed. ``fan`` holds its mass until then, unless it falls short."""

    promise: float
    path: Path
    text: str
    mass: float
    fan: _Fan | None
    place: int


def continuations(predict: Predict, tokens: Tokens, begun: str, effort: Effort) -> dict[str, float]:
    """The probability of each text that may follow, given that the tokens begin with ``begun``.

    It sums over the ways to split ``begun`` into tokens, the last of which may run past its end.
    The likeliest paths are followed further. Each key stands for all that begins with it and was
    not followed, so the values add up to one. It is empty if no path spells ``begun``.
    """
    fans: list[_Fan] = []
    leads: list[_Lead] = []
    chosen, total = [_Lead(1.0, (), "", 1.0, None, 0)], 0.0
    for _ in range(effort.rounds + 1):
        for lead, chances in zip(chosen, predict([lead.path for lead in chosen])):
            if lead.fan:
                lead.fan.masses[lead.place - lead.fan.places.start] = 0
            places = tokens.beginning_with(begun[len(lead.text) :])
            masses = lead.mass * chances[tokens.ids[places.start : places.stop]].astype(float)
            fans.append(_Fan(lead.text, places, masses))
            total += masses.sum() - (lead.mass if lead.fan else 0)
            leads += _short_leads(lead, chances, tokens, begun)
            leads += _long_leads(lead, fans[-1], tokens, effort.least_followed * total)
        leads = [lead for lead in leads if lead.promise > effort.least_followed * total]
        leads = heapq.nlargest(effort.rounds * effort.width, leads, key=lambda lead: lead.promise)
        chosen, leads = leads[: effort.width], leads[effort.width :]
        if not chosen:
            break
    return _listed(fans, tokens, len(begun), effort.least_listed)


def _short_leads(lead: _Lead, chances: Floats, tokens: Tokens, begun: str) -> list[_Lead]:
    """The next tokens that spell only a part of the rest of ``begun``."""
    found = []
    for end in range(len(lead.text) + 1, len(begun)):
        for place in tokens.spelling(begun[len(lead.text) : end]):
            token = int(tokens.ids[place])
            mass = lead.mass * float(chances[token])
            promise = mass * _LETTER_CHANCE ** (len(begun) - end)
            found.append(_Lead(promise, (*lead.path, token), begun[:end], mass, None, place))
    return found


def _long_leads(lead: _Lead, fan: _Fan, tokens: Tokens, least: float) -> list[_Lead]:
    """Those that spell all of it, or more."""
    found = []
    for index in np.flatnonzero(fan.masses > least).tolist():
        place, mass = fan.places[index], float(fan.masses[index])
        text, path = lead.text + tokens.spellings[place], (*lead.path, int(tokens.ids[place]))
        if UNTYPABLE not in text:
            found.append(_Lead(mass, path, text, mass, fan, place))
    return found


def _listed(fans: Sequence[_Fan], tokens: Tokens, typed: int, least: float) -> dict[str, float]:
    total = sum(float(fan.masses.sum()) for fan in fans)
    table: dict[str, float] = defaultdict(float)
    for text, places, masses in fans if total > 0 else ():
        shares = masses / total
        for index in np.flatnonzero(shares > least).tolist():
            table[(text + tokens.spellings[places[index]])[typed:]] += float(shares[index])
            shares[index] = 0
        kept, start = max(typed - len(text), 0) + 1, places.start
        while start < places.stop:
            cut = tokens.spellings[start][:kept]
            stop = (tokens.beginning_with(cut) if len(cut) == kept else tokens.spelling(cut)).stop
            share = float(shares[start - places.start : stop - places.start].sum())
            # Far along a path, the least of its branches are not worth a line each.
            is_slight = len(text) > typed and share < least
            table[(text if is_slight else text + cut)[typed:]] += share
            start = stop
    return {text: share for text, share in table.items() if share > 0}
