"""The two lines above the cells: what to spell, and what was spelled."""

from __future__ import annotations

from ..sdl import pygame
from .settings import Size
from .text import Typesetter, clusters

BAR_COLOR = (38, 42, 50)
GOAL_COLOR = (255, 208, 64)
RESULT_COLOR = (255, 255, 255)
_CARET_COLOR = (130, 138, 152)
_VISIBLE = str.maketrans({"\n": "\N{PILCROW SIGN}", "\t": "\N{RIGHTWARDS ARROW}"})


def draw_status_bar(
    text: Typesetter, size: Size, font_size: float, goal: str, result: str
) -> pygame.Surface:
    """A line that is too long loses its start. A caret after the result shows a final space."""
    width, height = size
    bar = pygame.Surface(size, depth=32)
    bar.fill(BAR_COLOR)
    pixels = round(min(font_size, 0.42 * height))
    if pixels < 1:
        return bar
    margin = pixels // 2
    for line, color, middle in ((goal, GOAL_COLOR, 0.27), (result, RESULT_COLOR, 0.73)):
        # No letter is narrower than a sixth of the font size, so no more can be in sight.
        most = 6 * width // pixels + 1
        tail = "".join(clusters(line[-4 * most :].translate(_VISIBLE))[-most:])
        ink = text.line(tail, pixels, color)
        start, y = min(margin, width - margin - ink.advance), round(middle * height)
        bar.blit(ink.surface, (start + ink.left, y + ink.top))
        if result and color == RESULT_COLOR:
            caret = (start + ink.advance + 1, y - margin, max(1, pixels // 12), pixels)
            bar.fill(_CARET_COLOR, caret)
    return bar
