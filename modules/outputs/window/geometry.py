"""Where each item's cell lies."""

from __future__ import annotations

from itertools import combinations

from ..output import Scene
from ..sdl import pygame
from .settings import Size, Style

# The side of a freely placed cell is at most this, where the square of places has side 2.
_LARGEST_PLACED = 0.7


def cell_boxes(scene: Scene, style: Style, window: Size, top: int) -> list[pygame.Rect]:
    """A box for each item, centred in the part of the window below ``top``.

    A grid that would not fit is shrunk, so that no cell is ever out of sight.
    """
    area = pygame.Rect(0, top, window[0], window[1] - top)
    rows, columns = max(scene.rows, 1), max(scene.columns, 1)
    width = min(style.width * window[0] or area.width, area.width / columns)
    height = min(style.height * window[1] or area.height, area.height / rows)
    places = {item.place for item in scene.items if item.place is not None}
    gaps = [max(abs(a[0] - b[0]), abs(a[1] - b[1])) for a, b in combinations(places, 2)]
    side = min([_LARGEST_PLACED, *gaps])
    reach = max([1.0, *(abs(value) + side / 2 for place in places for value in place)])
    unit = min(area.size) / 2 / reach

    def box(x: float, y: float, width: float, height: float) -> pygame.Rect:
        x, y = x + area.width / 2, y + top + area.height / 2
        left, upper = round(x - width / 2), round(y - height / 2)
        right, lower = round(x + width / 2), round(y + height / 2)
        return pygame.Rect(left, upper, max(right - left, 1), max(lower - upper, 1))

    boxes = []
    for index, item in enumerate(scene.items):
        if item.place is None:
            row, column = divmod(index, columns)
            x, y = (column - (columns - 1) / 2) * width, (row - (rows - 1) / 2) * height
            boxes.append(box(x, y, width, height))
        else:
            boxes.append(box(item.place[0] * unit, item.place[1] * unit, side * unit, side * unit))
    return boxes
