"""Loading the fonts, icons and pictures that the parameters name."""

from __future__ import annotations

import io
from pathlib import Path
from typing import Iterable, Mapping, NamedTuple

from ....bci2000_bridge.errors import ParameterError, excerpt
from ..media import find
from ..sdl import pygame
from .face import draw_face
from .fonts import BUILT_IN, Fonts, find_font
from .settings import Settings

_PICTURE_SUFFIXES = (".png", ".jpg", ".jpeg", ".bmp", ".gif", ".tif", ".tiff", ".webp")
_MAX_PICTURES = 200
_PICTURE_BOX = (512, 512)


class Assets(NamedTuple):
    """All that is read from disk before a run. Icons go by the names that the menus give them."""

    fonts: Fonts
    text_window_fonts: Fonts
    icons: Mapping[str, pygame.Surface]
    pictures: tuple[pygame.Surface, ...]


def load_assets(settings: Settings, icons: Iterable[str]) -> Assets:
    """Load everything, or raise an error that names the parameter at fault."""
    return Assets(
        Fonts(find_font("WindowFontName", settings.font, bold=True)),
        Fonts(_text_window_font(settings), bold=False),
        {name: _icon(name) for name in dict.fromkeys(icons) if name},
        _pictures(settings.pictures),
    )


def fitted(picture: pygame.Surface, size: tuple[int, int]) -> pygame.Surface:
    """``picture`` as large as fits into ``size``, in its own proportions."""
    scale = min(size[0] / picture.get_width(), size[1] / picture.get_height())
    width, height = (max(1, round(side * scale)) for side in picture.get_size())
    return pygame.transform.smoothscale(picture, (width, height))


def _text_window_font(settings: Settings) -> str:
    name = settings.text_window.font if settings.text_window else ""
    try:
        return find_font("TextWindowFontName", name, bold=False)
    except ParameterError:
        if name.lower() == "courier":  # The default must work on any computer.
            return BUILT_IN
        raise


def _read(parameter: str, path: Path) -> pygame.Surface:
    try:
        return pygame.image.load(io.BytesIO(path.read_bytes()), path.suffix)
    except (OSError, pygame.error) as error:
        raise ParameterError(
            f"{parameter}: {excerpt(str(path), 260)} cannot be read as a picture ({error}). "
            "Save it as PNG, JPEG or BMP."
        ) from None


def _with_alpha(image: pygame.Surface) -> pygame.Surface:
    """A 32-bit copy. ``convert_alpha`` would need a display."""
    copy = pygame.Surface(image.get_size(), pygame.SRCALPHA)
    copy.blit(image, (0, 0))
    return copy


def _icon(name: str) -> pygame.Surface:
    """As in BCI2000, an icon with no transparency loses the color of its top left pixel."""
    image = _read("TargetDefinitions", find("TargetDefinitions", name))
    icon = _with_alpha(image)
    alpha = pygame.surfarray.pixels_alpha(icon)
    if not image.get_masks()[3] and alpha.min() == 255:
        colors = pygame.surfarray.array3d(icon)
        alpha[(colors == colors[0, 0]).all(axis=2)] = 0
    return icon


def _pictures(name: str) -> tuple[pygame.Surface, ...]:
    if not name:
        return ()
    if name.lower() == "face":
        return (draw_face(),)
    path = find("FlashPictures", name)
    files = _pictures_in(path) if path.is_dir() else [path]
    if not 0 < len(files) <= _MAX_PICTURES:
        raise ParameterError(
            f"FlashPictures: {excerpt(name, 260)} holds {len(files)} pictures. Name a folder "
            f"with 1 to {_MAX_PICTURES} PNG, JPEG or BMP files."
        )
    # Photographs are far larger than any cell, and are not kept at full size.
    return tuple(fitted(_with_alpha(_read("FlashPictures", file)), _PICTURE_BOX) for file in files)


def _pictures_in(folder: Path) -> list[Path]:
    try:
        files = sorted(folder.iterdir(), key=lambda file: file.name.lower())
    except OSError as error:
        raise ParameterError(
            f"FlashPictures: {excerpt(str(folder), 260)} cannot be read ({error.strerror}). "
            "Choose another folder."
        ) from None
    return [f for f in files if f.suffix.lower() in _PICTURE_SUFFIXES and f.name[0] != "."]
