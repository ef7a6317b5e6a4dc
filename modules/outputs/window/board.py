"""One menu's cells, drawn ahead of their flashes."""

from __future__ import annotations

import functools

from ..output import Item, Scene
from ..sdl import pygame
from .assets import Assets, fitted
from .geometry import cell_boxes
from .highlight import highlighted
from .layers import Layer
from .settings import Color, Highlight, Settings, Size
from .text import Typesetter, clusters

# Shares of a cell: the font size where none is set, and the room that text may take.
_LETTER_SIZE = 0.72
_WORD_SIZE = 0.42
_TEXT_WIDTH = 0.88
_REGION_WIDTH = 0.78


class Board:
    """All cells drawn twice, at rest and lit, so that a flash only copies rectangles."""

    def __init__(
        self, scene: Scene, settings: Settings, assets: Assets, text: Typesetter, size: Size
    ) -> None:
        self._items = scene.items
        self._style = settings.style(scene.menu)
        self._background = settings.background
        self._assets = assets
        self._text = text
        self._size = size
        self.boxes = cell_boxes(scene, self._style, size, round(settings.bar_height * size[1]))
        self._font_sizes = self._fit_text()
        self.resting = self._sheet(lit=False)
        self.lit = self._sheet(lit=True)
        smallest = min((box.size for box in self.boxes), default=(1, 1))
        self.pictures = [fitted(picture, smallest) for picture in assets.pictures]
        self.marked = functools.lru_cache(maxsize=4)(self._marked)

    def flash(self, index: int, number: int) -> list[Layer]:
        """What covers an item during the flash of that number. Pictures take turns by flash."""
        box, item = self.boxes[index], self._items[index]
        layers = [Layer(self.lit, box, box)]
        if self.pictures and (item.text or item.icon or item.lit_icon):
            picture = self.pictures[number % len(self.pictures)]
            layers.append(Layer(picture, picture.get_rect(center=box.center)))
        return layers

    def _marked(self, index: int, color: Color, lit: bool) -> Layer:
        """A frame around an item. At rest, its text takes the frame's color too."""
        box = self.boxes[index]
        line = max(2, min(box.size) // 24)
        frame = pygame.Surface((3 * box.width, 3 * box.height), pygame.SRCALPHA)
        frame.fill((*color, 0))
        pygame.draw.rect(frame, color, frame.get_rect(), 3 * line, border_radius=12 * line)
        image = (
            pygame.Surface(box.size, pygame.SRCALPHA) if lit else self._cell(index, False, color)
        )
        image.blit(pygame.transform.smoothscale(frame, box.size), (0, 0))
        return Layer(image, box)

    def _sheet(self, lit: bool) -> pygame.Surface:
        sheet = pygame.Surface(self._size, depth=32)
        sheet.fill(self._background)
        color = self._style.lit_text if lit else self._style.text
        for index, box in enumerate(self.boxes):
            sheet.blit(self._cell(index, lit, color), box)
        return sheet

    def _cell(self, index: int, lit: bool, color: Color) -> pygame.Surface:
        item, style = self._items[index], self._style
        cell = pygame.Surface(self.boxes[index].size, depth=32)
        cell.fill(style.background or self._background)
        if lit and item.lit_icon:
            cell.blit(self._icon(item.lit_icon, cell), (0, 0))
            return cell
        if item.icon and lit:
            icon = self._icon(item.icon, cell)
            cell.blit(highlighted(icon, style.highlight, style.highlight_factor), (0, 0))
        elif item.icon and (item.lit_icon or style.highlight is not Highlight.SHOW):
            cell.blit(self._icon(item.icon, cell), (0, 0))
        if self._font_sizes[index]:
            ink = self._text.block(item.text, self._font_sizes[index], color)
            box = ink.surface.get_rect(topleft=cell.get_rect().center).move(ink.left, ink.top)
            cell.blit(ink.surface, box.clamp(cell.get_rect()))
        return cell

    def _icon(self, name: str, cell: pygame.Surface) -> pygame.Surface:
        return pygame.transform.smoothscale(self._assets.icons[name], cell.get_size())

    def _fit_text(self) -> list[int]:
        """Each item's font size. Freely placed items of several lines all get the same."""
        sizes = [self._fit(item, box) for item, box in zip(self._items, self.boxes)]
        regions = [_is_region(item) and size > 0 for item, size in zip(self._items, sizes)]
        least = min((size for size, region in zip(sizes, regions) if region), default=0)
        return [least if region else size for size, region in zip(sizes, regions)]

    def _fit(self, item: Item, box: pygame.Rect) -> int:
        share = _WORD_SIZE if len(clusters(item.text)) > 1 else _LETTER_SIZE
        wanted = item.size * (self._style.text_height * self._size[1] or share * min(box.size))
        size = round(min(max(wanted, 0), 4 * box.height))
        room = box.width * (_REGION_WIDTH if _is_region(item) else _TEXT_WIDTH)
        while size > 1:
            width, height = self._text.block(item.text, size, (0, 0, 0)).surface.get_size()
            excess = max(width / room, height / box.height / 0.95)
            if excess <= 1:
                break
            size = max(1, min(size - 1, int(size / excess)))
        return size


def _is_region(item: Item) -> bool:
    return item.place is not None and "\n" in item.text
