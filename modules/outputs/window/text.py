"""Turning text in any script into pixels."""

from __future__ import annotations

import functools
import unicodedata
from typing import NamedTuple

from ..sdl import pygame
from .fonts import Fonts, has_glyphs
from .settings import Color

# The scripts that need shaping, by the first word of their characters' names.
_SCRIPTS = {
    "THAI": "Thai",
    "LAO": "Laoo",
    "KHMER": "Khmr",
    "MYANMAR": "Mymr",
    "TIBETAN": "Tibt",
    "DEVANAGARI": "Deva",
    "BENGALI": "Beng",
    "GUJARATI": "Gujr",
    "GURMUKHI": "Guru",
    "KANNADA": "Knda",
    "MALAYALAM": "Mlym",
    "ORIYA": "Orya",
    "SINHALA": "Sinh",
    "TAMIL": "Taml",
    "TELUGU": "Telu",
    "ARABIC": "Arab",
    "HEBREW": "Hebr",
}
_RIGHT_TO_LEFT = ("Arab", "Hebr")
_PLAIN = "Latn"
_LINE_PITCH = 1.15
# Half the height of a capital, in font sizes: the baseline lies this far below a line's middle.
_HALF_CAPITAL = 0.36


class Ink(NamedTuple):
    """Drawn text cut to its pixels, their offset from the anchor, and how far the pen moved."""

    surface: pygame.Surface
    left: int
    top: int
    advance: int


class _Run(NamedTuple):
    file: str
    script: str
    text: str


def clusters(text: str) -> list[str]:
    """Split into letters with their marks, leaving out what has no shape."""
    found: list[str] = []
    for character in text:
        category = unicodedata.category(character)
        if category in ("Cc", "Cf", "Cs") or "\ufe00" <= character <= "\ufe0f":
            continue
        # Thai and Lao "am" are letters, yet part of each sits on the letter before.
        if found and (category.startswith("M") or character in "\u0e33\u0eb3"):
            found[-1] += character
        else:
            found.append(character)
    return found


class Typesetter:
    """Draws text, changing font wherever it must. A size is the font's em in pixels."""

    def __init__(self, fonts: Fonts) -> None:
        pygame.font.init()
        self._fonts = fonts
        self._font = functools.lru_cache(maxsize=64)(_open_font)

    def width(self, text: str, size: int) -> int:
        """How far one line moves the pen."""
        runs = self._runs(text)
        return sum(self._font(run.file, run.script, size).size(run.text)[0] for run in runs)

    def line(self, text: str, size: int, color: Color) -> Ink:
        """One line, anchored at its left end and at half the height of its capitals."""
        pieces, pen = [], 0
        for run in self._runs(text):
            font = self._font(run.file, run.script, size)
            if font.size(run.text)[0] > 0:
                surface = font.render(run.text, True, color)
                pieces.append((surface, pen, round(_HALF_CAPITAL * size) - font.get_ascent()))
                pen += surface.get_width()
        return _join(pieces, pen)

    def block(self, text: str, size: int, color: Color) -> Ink:
        """Centred lines, anchored at their middle."""
        lines = [self.line(line, size, color) for line in text.split("\n")]
        pieces = []
        for number, line in enumerate(lines):
            middle = round((number - (len(lines) - 1) / 2) * _LINE_PITCH * size)
            pieces.append((line.surface, -line.surface.get_width() // 2, middle + line.top))
        return _join(pieces, max(line.advance for line in lines))

    def _runs(self, text: str) -> list[_Run]:
        """Stretches of one font and script, from left to right."""
        runs: list[_Run] = []
        for cluster in clusters(unicodedata.normalize("NFC", text)):
            if runs and cluster == " " and has_glyphs(runs[-1].file, " "):
                file, script = runs[-1].file, runs[-1].script
            else:
                first_word = unicodedata.name(cluster[0], "").partition(" ")[0]
                script = _SCRIPTS.get(first_word, _PLAIN)
                file = self._fonts.file_for(cluster)
                if unicodedata.category(cluster[0]).startswith("M"):
                    # A mark alone, as on a Thai key, needs something to sit on.
                    cluster = ("\u25cc" if has_glyphs(file, "\u25cc") else "\xa0") + cluster
            if runs and runs[-1][:2] == (file, script):
                cluster = runs.pop().text + cluster
            runs.append(_Run(file, script, cluster))
        return runs[::-1] if runs and runs[0].script in _RIGHT_TO_LEFT else runs


def _open_font(file: str, script: str, size: int) -> pygame.font.Font:
    font = pygame.font.Font(file, max(size, 1))
    # Older SDL_ttf, as some Linux distributions link, draws text but cannot be told its script.
    if pygame.font.get_sdl_ttf_version() >= (2, 20, 0):
        font.set_script(script)
        if script in _RIGHT_TO_LEFT:
            font.set_direction(pygame.DIRECTION_RTL)
    return font


def _join(pieces: list[tuple[pygame.Surface, int, int]], advance: int) -> Ink:
    boxes = [surface.get_bounding_rect().move(x, y) for surface, x, y in pieces]
    boxes = [box for box in boxes if box.width and box.height]
    whole = boxes[0].unionall(boxes[1:]) if boxes else pygame.Rect(0, 0, 0, 0)
    joined = pygame.Surface(whole.size, pygame.SRCALPHA)
    for surface, x, y in pieces:
        joined.blit(surface, (x - whole.left, y - whole.top))
    return Ink(joined, whole.left, whole.top, advance)
