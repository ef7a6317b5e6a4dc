"""A frame as a stack of ready-made images."""

from __future__ import annotations

from typing import Iterable, NamedTuple

from ....bci2000_bridge.files import PathLike, replacing
from ..sdl import pygame
from .settings import Size


class Layer(NamedTuple):
    """An image, or the ``part`` of it, and where it goes. The image is never changed again."""

    image: pygame.Surface
    box: pygame.Rect
    part: pygame.Rect | None = None


def save_png(layers: Iterable[Layer], size: Size, path: PathLike) -> None:
    """Save what a window of that size would show."""
    frame = pygame.Surface(size, depth=24)
    for layer in layers:
        frame.blit(layer.image, layer.box, layer.part)
    with replacing(path) as temporary, open(temporary, "wb") as file:
        pygame.image.save(frame, file, "png")
