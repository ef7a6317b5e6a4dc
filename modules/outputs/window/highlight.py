"""What a flash does to an icon."""

from __future__ import annotations

import numpy as np

from ..sdl import pygame
from .settings import Highlight


def highlighted(icon: pygame.Surface, mode: Highlight, factor: float) -> pygame.Surface:
    """A copy of ``icon`` as it looks while lit, with the same transparency."""
    colors = pygame.surfarray.array3d(icon).astype(float)
    value = colors.max(axis=2, keepdims=True)
    factor = max(factor, 1e-3)
    if mode is Highlight.GRAYSCALE:
        colors[:] = value
    elif mode is Highlight.INVERT:
        colors = 255 - colors
    elif mode in (Highlight.INTENSIFY, Highlight.DIM):
        # Scale the value of HSV. What passes full brightness is taken off the saturation.
        wanted = value * (factor if mode is Highlight.DIM else 1 / factor)
        spread = value - colors.min(axis=2, keepdims=True)
        saturation = spread / np.maximum(value, 1) - np.maximum(wanted / 255 - 1, 0)
        hue = (value - colors) / np.maximum(spread, 1)
        colors = np.minimum(wanted, 255) * (1 - np.maximum(saturation, 0) * hue)
    lit = icon.copy()
    pygame.surfarray.pixels3d(lit)[:] = np.rint(colors).astype(np.uint8)
    return lit
