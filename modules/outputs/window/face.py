"""A face to flash, drawn here so that no picture of a person has to be shipped."""

from __future__ import annotations

import math

from ..sdl import pygame

_SKIN = (240, 194, 152)
_SHADE = (205, 150, 112)
_HAIR = (122, 76, 42)
_DARK = (48, 30, 22)
_WHITE = (255, 255, 255)
_LIPS = (176, 66, 66)
_MIDDLE = 200


def draw_face() -> pygame.Surface:
    """A smiling face that looks at the viewer, on a transparent ground."""
    face = pygame.Surface((2 * _MIDDLE, 480), pygame.SRCALPHA)
    face.fill((*_HAIR, 0))

    def oval(color: tuple[int, int, int], x: int, y: int, width: int, height: int) -> None:
        box = (_MIDDLE + x - width // 2, y - height // 2, width, height)
        pygame.draw.ellipse(face, color, box)

    def bow(color: tuple[int, int, int], x: int, y: int, width: int, *sags: int) -> None:
        """The area between two curves that share their ends and sag by so many pixels."""
        steps = [math.pi * step / 24 for step in range(25)]
        outline = [
            (_MIDDLE + x + way * math.cos(step) * width / 2, y + sag * math.sin(step))
            for way, sag in zip((1, -1), sags)
            for step in steps
        ]
        pygame.draw.polygon(face, color, outline)

    oval(_HAIR, 0, 175, 372, 346)
    for side in (-1, 1):
        oval(_SHADE, side * 168, 275, 56, 96)
    oval(_SKIN, 0, 268, 330, 416)
    bow(_HAIR, 0, 215, 330, -175, -105)
    for side in (-1, 1):
        x = side * 70
        bow(_DARK, x, 202, 92, -26, -10)
        oval(_DARK, x, 236, 86, 52)
        oval(_WHITE, x, 240, 80, 46)
        oval((70, 110, 140), x, 239, 44, 44)
        oval(_DARK, x, 239, 24, 24)
        oval(_WHITE, x + 8, 231, 10, 10)
    bow(_SHADE, 0, 312, 70, 26, 8)
    bow(_LIPS, 0, 362, 168, 62, 6)
    bow(_WHITE, 0, 368, 136, 32, 8)
    return face
