"""A fast preset for another language: fast-6x6 with that language's letters and words."""

from __future__ import annotations

import math
import string
import unicodedata
from collections import defaultdict
from dataclasses import replace
from typing import Sequence

from ...bci2000_bridge.errors import P300KitError, excerpt
from ...bci2000_bridge.parameter import Parameter
from ...bci2000_bridge.parameters import Parameters
from ...bci2000_bridge.prm_syntax import parse_parameter
from ...modules.keyboard.layout import GUARD_ICON, Cell, read_menus
from ...modules.language.frequencies import frequencies, language_code
from ...modules.language.words import is_letter, lowered, normalised
from ...parameters import read_preset

_BASE = "fast-6x6"
_COMMON = 1e-3  # share of all letters from which one is worth a cell in the first menu
_NATIVE = 5e-5  # rarer letters come from foreign names
_MOST_FIRST = 50  # letters, which make ten columns
_MOST_ADDED = 60
# What a language needs however seldom it occurs, or what no word holds.
_ALSO = {"de": "äöüß", "es": "ñáéíóúü¿¡", "fr": "éèàçêâîôûùëïüÿœæ", "ca": "·ïü", "pt": "àâô"}
_ALSO.update(ru="ёъ", uk="ґ", el="ϊϋΐΰ;", ar="،؟", fa="،؟", ur="،؟۔", nl="éëï")
_ALSO.update(hi="ऋ।", bn="ঊঋঔ।", ta="ஔ", vi="ỵ", bg="ѝ")
_CAPITAL_SHARP_S = "\u1e9e"
_HEADINGS = ("Display", "Enter", "Display Size", "Icon File", "Sound", "Intensified Icon")


def make_preset(language: str, added: str = "") -> Parameters:
    """The preset for a language, given by its code. ``added`` are further characters to offer.

    The first menu keeps its rows and its column of suggestions, and widens to hold the common
    letters. The others join the second menu, and lead back to the first when they are typed.
    """
    language = language_code(language)
    preset = read_preset(_BASE)
    first, second = read_menus(preset)
    rows = first.grid.rows
    words = [first.cells[index] for index in first.word_cells]
    keys = [cell for cell in first.cells if cell not in words and not cell.text.isalpha()]

    shares = _letter_shares(language)
    ranked = sorted(shares, key=lambda letter: (-shares[letter], letter))
    # Names need all of a to z, and a user looks for them in their order.
    fixed = list(string.ascii_lowercase) if _script(ranked[0]) == "LATIN" else []
    wanted = [letter for letter in ranked if shares[letter] >= _NATIVE]
    wanted = list(dict.fromkeys([*fixed, *wanted, *_ALSO.get(language, ""), *_checked(added)]))
    common = {*fixed, *(letter for letter in ranked if shares[letter] >= _COMMON)}
    width = math.ceil((min(len(common), _MOST_FIRST) + len(keys)) / rows)
    room = width * rows - len(keys)
    # Cells to spare go to the comma and other signs before they go to rare letters.
    near = [letter for letter in wanted if letter in common][:room]
    near = sorted(near, key=lambda letter: (letter == "'", letter not in fixed, _place(letter)))
    near += [c for c in dict.fromkeys([*",?!'-:", *wanted]) if c not in near][: room - len(near)]
    offered = {*near, *(lowered(cell.text) for cell in (*keys, *second.cells))}
    far = sorted(set(wanted) - offered, key=lambda letter: (not is_letter(letter), _place(letter)))

    # An alphabet with a letter that has no capital of its own, as Greek's last sigma, stays small.
    in_capitals = all(lowered(_capital(letter)) == letter for letter in wanted)
    body = [*(_cell(letter, in_capitals) for letter in near), *keys]
    cells = [c for row in range(rows) for c in (*body[row * width :][:width], words[row])]
    cells[0] = replace(cells[0], icon=GUARD_ICON)
    others = [*(_cell(letter, in_capitals, "<GOTO 1>") for letter in far), *second.cells]
    columns = max(second.grid.columns, math.ceil(math.sqrt(len(others))))
    spare = [Cell(sign, sign) for sign in '()";/+=%&*#€' if sign not in wanted]
    spare += [cell for cell in keys if cell.text == " "] * columns
    others[len(far) : len(far)] = spare[: -len(others) % columns]

    preset.set("NumMatrixColumns", [width + 1, columns])
    preset.set("NumMatrixRows", [rows, len(others) // columns])
    preset.add(replace(preset["TargetDefinitions"], values=(_matrix(cells), _matrix(others))))
    preset.add(parse_parameter("Application:Language string LanguageModel= wordfreq"))
    preset.add(
        parse_parameter(
            f"Application:Language string WordfreqLanguage= {language} "
            "// word frequencies from wordfreq by Robyn Speer, CC BY-SA 4.0"
        )
    )
    return preset


def _letter_shares(language: str) -> dict[str, float]:
    """How often each letter of the language's own script occurs, and the apostrophe."""
    counts: dict[str, float] = defaultdict(float)
    for word, share in frequencies(language).items():
        for letter in word:
            counts[letter] += share
    scripts = (_script(max(counts, key=counts.__getitem__)), "APOSTROPHE")
    total = sum(counts.values())
    return {c: count / total for c, count in counts.items() if _script(c) in scripts}


def _capital(letter: str) -> str:
    return _CAPITAL_SHARP_S if letter == "ß" else letter.upper()


def _cell(letter: str, in_capitals: bool, command: str = "") -> Cell:
    """The small ß is shown among capitals too, since its capital looks like a B."""
    typed = _capital(letter) if in_capitals else letter
    return Cell("ß" if letter == "ß" else typed, typed + command)


def _script(letter: str) -> str:
    return unicodedata.name(letter, "?").split()[0]


def _place(letter: str) -> str:
    """An accented letter sorts after its plain one."""
    return unicodedata.normalize("NFD", letter)


def _checked(added: str) -> list[str]:
    characters = list(dict.fromkeys("".join(normalised(added).split())))
    if not all(character.isprintable() for character in characters):
        raise P300KitError(f"{excerpt(added)} holds a character that a cell cannot show.")
    if len(characters) > _MOST_ADDED:
        raise P300KitError(f"Up to {_MOST_ADDED} characters can be added, not {len(characters)}.")
    return characters


def _matrix(cells: Sequence[Cell]) -> Parameter:
    rows = [(c.display, c.enter, f"{c.size:g}", c.icon, c.sound, c.lit_icon) for c in cells]
    values = tuple(value for row in rows for value in row)
    return Parameter("", "matrix", values, (len(rows), len(_HEADINGS)), ((), _HEADINGS))
