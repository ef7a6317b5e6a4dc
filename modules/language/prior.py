"""The language model's interface."""

from __future__ import annotations

from typing import Mapping, Protocol, Sequence


class Prior(Protocol):
    """What a decoder asks of a language model. ``text`` is all that was typed, in lower case."""

    def next_characters(self, text: str) -> Mapping[str, float]:
        """Weights of the next character. They need not sum to one, and may leave some out.

        Args:
            text: all that was typed, in lower case.
        """

    def suggestions(self, text: str, count: int) -> Sequence[str]:
        """Up to ``count`` whole words that complete the one being typed, likeliest first.

        Args:
            text: all that was typed, in lower case.
            count: the most words wanted.
        """


class UniformPrior:
    """Every character is as likely as any other, and nothing is suggested."""

    def next_characters(self, text: str) -> Mapping[str, float]:
        """No preference."""
        return {}

    def suggestions(self, text: str, count: int) -> Sequence[str]:
        """None."""
        return ()
