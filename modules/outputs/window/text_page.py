"""The text window's content."""

from __future__ import annotations

import functools

from ..sdl import pygame
from .settings import Size
from .text import Typesetter, clusters

_PAPER = (255, 255, 255)
_INK = (0, 0, 0)
_MARGIN = 6


def draw_page(text: Typesetter, size: Size, font_size: int, content: str) -> pygame.Surface:
    """As many of the last lines of ``content`` as fit, broken at spaces where there are any."""
    page = pygame.Surface(size, depth=32)
    page.fill(_PAPER)
    pitch = round(1.4 * font_size)
    room = max(1, (size[1] - 2 * _MARGIN) // pitch)
    lines: list[str] = []
    for paragraph in reversed(content.split("\n")):
        lines[:0] = wrap(text, paragraph.expandtabs(4), font_size, size[0] - 2 * _MARGIN)
        if len(lines) >= room:
            break
    for number, line in enumerate(lines[-room:]):
        ink = text.line(line, font_size, _INK)
        page.blit(
            ink.surface, (_MARGIN + ink.left, _MARGIN + number * pitch + pitch // 2 + ink.top)
        )
    return page


def wrap(text: Typesetter, paragraph: str, font_size: int, width: int) -> list[str]:
    """Break a paragraph into lines of at most ``width`` pixels."""

    @functools.lru_cache(maxsize=None)
    def advance(cluster: str) -> int:
        return text.width(cluster, font_size)

    lines: list[str] = []
    line: list[str] = []
    used = 0
    for cluster in clusters(paragraph):
        if line and cluster != " " and used + advance(cluster) > width:
            end = len(line) - line[::-1].index(" ") if " " in line else len(line)
            lines.append("".join(line[:end]))
            line = line[end:]
            used = sum(map(advance, line))
        line.append(cluster)
        used += advance(cluster)
    return [*lines, "".join(line)]
