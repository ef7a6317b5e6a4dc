"""An exact posterior over the text that the user means to type."""

from __future__ import annotations

from typing import Sequence

import numpy as np

from ...bci2000_bridge.arrays import Floats
from ..language.prior import Prior

_LEAST_SHARE = 0.01  # spread evenly over all characters, whatever the language model says
_MEMORY = 24  # characters back to which the text stays in doubt


class Intentions:
    """A tree of texts that begin with ``root``. Each node holds the chances of the next character.

    A node that no evidence has touched equals the language model, so it is made only when asked
    for. Evidence multiplies whole subtrees, which keeps the tree exact without sampling.
    """

    def __init__(self, prior: Prior, characters: Sequence[str], root: str) -> None:
        self.root = root
        self._prior = prior
        self._index = {character: index for index, character in enumerate(characters)}
        self._nodes: dict[str, Floats] = {}
        self._origins: dict[str, Floats] = {}  # what the language model said of each node

    def covers(self, text: str) -> bool:
        """Whether ``text`` lies in the tree."""
        tail = text[len(self.root) :]
        return text.startswith(self.root) and all(character in self._index for character in tail)

    def chances(self, text: str) -> Floats:
        """The probability of each next character, if the user means ``text`` so far."""
        if text not in self._nodes:
            self._origins[text] = self._expected(text)
            self._nodes[text] = self._origins[text].copy()
        return self._nodes[text]

    def probability(self, text: str, given: str | None = None) -> float:
        """The probability that the meant text begins with ``text``, if it begins with ``given``."""
        probability = 1.0
        for end in range(len(self.root if given is None else given), len(text)):
            probability *= self.chances(text[:end])[self._index[text[end]]]
        return float(probability)

    def weigh(self, text: str, factor: float) -> None:
        """Multiply the probability of all that begins with ``text``, and normalise."""
        for end in range(len(text) - 1, len(self.root) - 1, -1):
            chances = self.chances(text[:end])
            chances[self._index[text[end]]] *= factor
            factor = float(chances.sum())
            chances /= factor

    def weigh_next(self, text: str, factors: Floats) -> None:
        """The same for each character that may follow ``text``."""
        chances = self.chances(text)
        chances *= factors
        total = float(chances.sum())
        chances /= total
        self.weigh(text, total)

    def loosen(self, text: str, share: float) -> None:
        """Allow for a change of mind about what follows ``text``."""
        self._nodes[text] = (1 - share) * self.chances(text) + share * self._expected(text)

    def reconsider(self, text: str) -> None:
        """Take up what the language model now says of all after ``text``, keeping the evidence."""
        for key in sorted((key for key in self._nodes if key.startswith(text)), key=len)[::-1]:
            if np.array_equal(self._nodes[key], self._origins[key]):
                del self._nodes[key], self._origins[key]
            else:
                before, self._origins[key] = self._origins[key], self._expected(key)
                self.weigh_next(key, self._origins[key] / before)

    def settle(self, text: str) -> None:
        """Take all but the end of ``text`` as right, and forget the alternatives to it."""
        if len(text) - len(self.root) > _MEMORY:
            self.root = text[:-_MEMORY]
            self._nodes = {key: node for key, node in self._nodes.items() if self.covers(key)}
            self._origins = {key: self._origins[key] for key in self._nodes}

    def _expected(self, text: str) -> Floats:
        offered = self._prior.next_characters(text)
        weights = np.array([offered.get(character, 0.0) for character in self._index])
        total = weights.sum()
        if not 0 < total < np.inf:
            return np.full(len(weights), 1 / len(weights))
        expected: Floats = (1 - _LEAST_SHARE) * weights / total + _LEAST_SHARE / len(weights)
        return expected
