"""Finding a font for every character."""

from __future__ import annotations

import functools
import logging
import os
import warnings
from typing import Iterator

from ....bci2000_bridge.errors import ParameterError, excerpt, suggestion
from ..media import find
from ..sdl import freetype, pygame

log = logging.getLogger(__name__)

BUILT_IN = os.path.join(os.path.dirname(pygame.__file__), pygame.font.get_default_font())

_SIGNATURES = (b"\0\1\0\0", b"OTTO", b"ttcf", b"true", b"wOFF")

# Tried before all other installed fonts, under the names that pygame gives them.
_PREFERRED = (
    *("segoeui", "leelawadeeui", "tahoma", "microsoftyahei", "microsoftjhenghei", "yugothic"),
    *("malgungothic", "nirmalaui", "ebrima", "segoeuisymbol", "simsun"),  # Windows
    *("thonburi", "pingfang", "hiraginosansgb", "arialunicode"),  # macOS
    *("notosans", "notosansthai", "notosansarabic", "notosanshebrew", "notosansdevanagari"),
    *("dejavusans", "notosanscjksc", "notosanscjkjp", "notosanssymbols", "notosanssymbols2"),
)


def find_font(parameter: str, name: str, bold: bool) -> str:
    """The file of an installed font or a font file; the built-in font for an empty name."""
    if not name:
        return BUILT_IN
    if name.lower().endswith((".ttf", ".otf", ".ttc")):
        path = str(find(parameter, name))
        if not _is_usable(path):
            raise ParameterError(
                f"{parameter}: {excerpt(name, 260)} cannot be read as a font. "
                "Name a TrueType or OpenType file."
            )
        return path
    installed = _installed()
    match = pygame.font.match_font(name, bold) if installed else None
    if not match or not _is_usable(match):
        raise ParameterError(
            f"{parameter}: the font {excerpt(name)} is not installed{suggestion(name, installed)}. "
            "Name another, give a font file, or leave this empty."
        )
    return match


class Fonts:
    """A first choice of font, and the installed ones for the characters that it lacks."""

    def __init__(self, first: str = BUILT_IN, bold: bool = True) -> None:
        self._first = first
        self._bold = bold
        self._chosen: dict[str, str | None] = {}
        self._warned = False

    def file_for(self, characters: str) -> str:
        """The best font that has all of ``characters``, or else their first."""
        path = self._search(characters) or self._search(characters[0])
        if path is None and not self._warned:
            self._warned = True
            log.warning(
                "WindowFontName: no installed font has U+%04X, so it shows as a box, as may "
                "others. Install a font for this script, or name a font file.",
                ord(characters[0]),
            )
        return path or self._first

    def _search(self, characters: str) -> str | None:
        """The best font that has all of ``characters``, if any has."""
        if characters not in self._chosen:
            # The built-in font has Arabic letters, but cannot join them.
            unfit = BUILT_IN if "\u0600" <= characters[0] <= "\u06ff" else None
            able = (p for p in self._candidates() if p != unfit and has_glyphs(p, characters))
            self._chosen[characters] = next(able, None)
        return self._chosen[characters]

    def _candidates(self) -> Iterator[str]:
        yield from (self._first, BUILT_IN)
        installed = _installed()
        for name in dict.fromkeys((*_PREFERRED, *installed)):
            path = pygame.font.match_font(name, self._bold) if name in installed else None
            if path:
                yield path


@functools.lru_cache(maxsize=4096)
def has_glyphs(path: str, characters: str) -> bool:
    """Ask FreeType, since ``pygame.font`` measures a missing glyph's box like any letter."""
    face = _face(path)
    return face is not None and all(face.get_metrics(characters, size=16))


def _is_usable(path: str) -> bool:
    return _face(path) is not None


def _face(path: str) -> freetype.Font | None:
    freetype.init()
    try:
        with open(path, "rb") as file:  # on Windows, FreeType's refusal can end the process
            if not file.read(4).startswith(_SIGNATURES):
                return None
        face = freetype.Font(path, ucs4=True)
    except (OSError, RuntimeError, ValueError):
        return None
    return face if face.scalable else None


@functools.lru_cache(maxsize=None)
def _installed() -> tuple[str, ...]:
    with warnings.catch_warnings():
        # pygame warns where it cannot list fonts. We do so when a character needs one.
        warnings.simplefilter("ignore")
        return tuple(sorted(pygame.font.get_fonts()))
