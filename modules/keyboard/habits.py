"""What the speller does to the text unasked, to save the user selections."""

from __future__ import annotations

import re
from typing import NamedTuple

from ...bci2000_bridge.module import Declaration
from ...bci2000_bridge.parameters import Parameters
from ..language.settings import chosen_language

DECLARATION = Declaration(
    (
        "Application:Speller int TakeBackSpace= 0 0 0 1 "
        "// punctuation right after a suggestion takes back its space (boolean)",
        "Application:Speller int AutoCapitals= 0 0 0 1 // in free spelling, type small letters, "
        "with capitals for sentences and the English I (boolean)",
    )
)

CLOSING = ".,?!:;"
# A full stop ends a sentence only with a space after it, unlike that in 3.5 or an address.
_SENTENCE_START = re.compile(r"(?:\A|\n|[.?!][\"')]*\s)[\s\"'(¿¡]*(\w)")
_LONE_I = re.compile(r"(?<![^\s\"(])i(?=[\s'.,?!:;])")


class Habits(NamedTuple):
    """Which are on. In other languages than English, a lone i is an ordinary word."""

    takes_back_space: bool = False
    capitals: bool = False
    capital_i: bool = False

    @classmethod
    def read(cls, parameters: Parameters) -> Habits:
        """Those that the parameters ask for; none if another speller is running."""
        if "AutoCapitals" not in parameters:
            return cls()
        capitals = parameters.flag("AutoCapitals") and parameters.integer("InterpretMode") != 2
        is_english = chosen_language(parameters) == "en"
        return cls(parameters.flag("TakeBackSpace"), capitals, capitals and is_english)

    def continued(self, text: str, added: str) -> str:
        """``text`` with ``added`` after it, and the capitals that this calls for."""
        whole = text + added
        if not self.capitals or not added:
            return whole
        places = [m.start(1) for m in _SENTENCE_START.finditer(whole) if m.start(1) >= len(text)]
        if self.capital_i:
            places += [m.start() for m in _LONE_I.finditer(whole, max(len(text) - 1, 0))]
        letters = list(whole)
        for place in places:
            letters[place] = capitals_of(letters[place])
        return "".join(letters)


def capitals_of(text: str) -> str:
    """One letter stays one letter: the capital of the German sharp s would be two."""
    return "".join(letter.upper() if len(letter.upper()) == 1 else letter for letter in text)
