"""Turning a scene into layers, drawing anew only what has changed."""

from __future__ import annotations

import functools

from ..output import Scene
from ..sdl import pygame
from .assets import Assets
from .board import Board
from .layers import Layer
from .settings import Color, Patch, Settings, Size
from .status_bar import GOAL_COLOR, draw_status_bar
from .text import Typesetter

CUE_COLOR = GOAL_COLOR
CHOSEN_COLOR = (80, 220, 130)


class Painter:
    """Paints scenes for a window of one size. It needs no display."""

    def __init__(self, settings: Settings, assets: Assets, size: Size) -> None:
        self.size = size
        self._settings = settings
        self._assets = assets
        self._text = Typesetter(assets.fonts)
        self._board: Board | None = None
        self._scene = Scene(0, 0, ())
        self._flashes = -1
        self._bar = functools.lru_cache(maxsize=1)(self._draw_bar)
        patch = settings.patch
        colors = {False: patch.inactive, True: patch.active} if patch else {}
        self._patches = {
            state: _draw_patch(patch, color, size)
            for state, color in colors.items()
            if patch and color
        }

    def paint(self, scene: Scene) -> list[Layer]:
        """The layers that show ``scene``, from the bottom up."""
        last, self._scene = self._scene, scene
        menu = (scene.menu, scene.rows, scene.columns, scene.items)
        if self._board is None or menu != (last.menu, last.rows, last.columns, last.items):
            self._board = Board(scene, self._settings, self._assets, self._text, self.size)
        if scene.lit and scene.lit != last.lit:
            self._flashes += 1
        board = self._board
        layers = [Layer(board.resting, board.resting.get_rect())]
        for index in sorted(scene.lit):
            layers += board.flash(index, self._flashes)
        for marked, color in ((scene.cue, CUE_COLOR), (scene.chosen, CHOSEN_COLOR)):
            if marked is not None:
                layers.append(board.marked(marked, color, marked in scene.lit))
        layers += self._bar(scene.goal, scene.result)
        if scene.patch in self._patches:
            layers.append(self._patches[scene.patch])
        return layers

    def flash_images(self) -> list[pygame.Surface]:
        """The images that a flash may add to the last scene."""
        images = [self._board.lit, *self._board.pictures] if self._board else []
        return images + [layer.image for layer in self._patches.values()]

    def item_at(self, point: tuple[int, int]) -> int | None:
        """The index of the last scene's item under a pixel."""
        boxes = self._board.boxes if self._board else []
        return next((index for index, box in enumerate(boxes) if box.collidepoint(point)), None)

    def _draw_bar(self, goal: str, result: str) -> list[Layer]:
        width, height = self.size
        size = (width, round(self._settings.bar_height * height))
        if not size[1]:
            return []
        font_size = self._settings.bar_text_height * height
        bar = draw_status_bar(self._text, size, font_size, goal, result)
        return [Layer(bar, bar.get_rect())]


def _draw_patch(patch: Patch, color: Color, window: Size) -> Layer:
    left, top, width, height = (round(share * side) for share, side in zip(patch.box, window * 2))
    image = pygame.Surface((max(width, 1), max(height, 1)), pygame.SRCALPHA)
    if patch.is_round:
        pygame.draw.ellipse(image, color, image.get_rect())
    else:
        image.fill(color)
    return Layer(image, image.get_rect(topleft=(left, top)))
