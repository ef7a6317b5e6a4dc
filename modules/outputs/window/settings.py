"""The window's parameters, declared and read."""

from __future__ import annotations

import re
from enum import IntEnum
from typing import NamedTuple, Tuple

from ....bci2000_bridge.errors import ParameterError, excerpt
from ....bci2000_bridge.parameters import Parameters

Color = Tuple[int, int, int]
Size = Tuple[int, int]

_MAX_PIXELS = 8192
_WINDOW = "Application:Application%20Window"
_TARGETS = "Application:Speller%20Targets"
_PATCH = "Application:PhotoDiodePatch"
_TEXT = "Application:Text%20Window"
_KEYS = ("TypeIntoPrograms", "KeystrokeStateName", "KeystrokeExpression")  # for other programs

PARAMETERS = (
    f"{_WINDOW} int SpellerWindow= 1 1 0 1 // open a window for the speller (boolean)",
    f"{_WINDOW} int WindowWidth= 640 640 0 % // the window's width in pixels",
    f"{_WINDOW} int WindowHeight= 480 480 0 % // the window's height in pixels",
    f"{_WINDOW} int WindowLeft= 0 0 % % // pixels from the left of WindowMonitor to the window",
    f"{_WINDOW} int WindowTop= 0 0 % % // pixels from the top of WindowMonitor to the window",
    f"{_WINDOW} int WindowMonitor= 0 0 0 % "
    "// monitor for the window, counted from 1; 0 places it on the whole desktop",
    f"{_WINDOW} int WindowFullscreen= 0 0 0 1 // fill the monitor that the window is on (boolean)",
    f"{_WINDOW} string WindowBackgroundColor= 0x000000 0x000000 % % "
    "// color around the cells (color)",
    f"{_WINDOW} int WindowHideCursor= 1 1 0 1 "
    "// show no mouse pointer over the window, except in TestMode (boolean)",
    f"{_WINDOW} string WindowFontName= % % % % "
    "// installed font or font file for the cells and the status bar; empty for the built-in one",
    f"{_TARGETS} floatlist TargetWidth= 1 0 0 0 100 "
    "// a cell's share of the window's width in percent, for each menu; 0 fills the window",
    f"{_TARGETS} floatlist TargetHeight= 1 0 0 0 100 "
    "// a cell's share of the window's height in percent, for each menu; 0 fills the window",
    f"{_TARGETS} floatlist TargetTextHeight= 1 0 0 0 100 "
    "// font size in the cells in percent of the window's height, for each menu; 0 suits the cell",
    f"{_TARGETS} stringlist BackgroundColor= 1 0x000000 0x000000 % % "
    "// color of the cells, for each menu; 0xff000000 for none (color)",
    f"{_TARGETS} stringlist TextColor= 1 0x555555 0x555555 % % "
    "// color of a cell's text between flashes, for each menu (color)",
    f"{_TARGETS} stringlist TextColorIntensified= 1 0xFFFFFF 0xFFFFFF % % "
    "// color of a cell's text while it flashes, for each menu (color)",
    f"{_TARGETS} intlist IconHighlightMode= 1 1 1 0 4 // what a flash does to an icon "
    "0: show it, 1: brighten it, 2: turn it gray, 3: invert it, 4: darken it (enumeration)",
    f"{_TARGETS} floatlist IconHighlightFactor= 1 0.5 0.5 0 % "
    "// brightening divides an icon's brightness by this, and darkening multiplies it",
    f"{_TARGETS} string FlashPictures= % % % % // drawn over flashing cells: a folder of "
    "pictures, one picture, or face for the built-in drawing; empty for none (directory)",
    "Application:Speller float StatusBarSize= 10 10 0 100 "
    "// the status bar's share of the window's height in percent; 0 hides it",
    "Application:Speller float StatusBarTextHeight= 4 4 0 100 "
    "// font size in the status bar in percent of the window's height",
    f"{_PATCH} int PhotoDiodePatch= 0 0 0 1 // draw a patch for a light sensor (boolean)",
    f"{_PATCH} float PhotoDiodePatchHeight= 0.065 0.065 0 1 "
    "// the patch's height as a fraction of the window's",
    f"{_PATCH} float PhotoDiodePatchWidth= 0.05 0.05 0 1 "
    "// the patch's width as a fraction of the window's",
    f"{_PATCH} float PhotoDiodePatchLeft= 0 0 0 1 "
    "// where the patch starts, as a fraction of the window's width",
    f"{_PATCH} float PhotoDiodePatchTop= 0.935 0.935 0 1 "
    "// where the patch starts, as a fraction of the window's height",
    f"{_PATCH} int PhotoDiodePatchShape= 1 1 0 1 "
    "// outline of the patch 0: rectangle, 1: ellipse (enumeration)",
    f"{_PATCH} int PhotoDiodePatchActiveColor= 0xffffff 0xffffff 0 0xffffffff "
    "// the patch's color while PhotoDiodePatchExpression holds (color)",
    f"{_PATCH} int PhotoDiodePatchInactiveColor= 0x0 0x0 0 0xffffffff "
    "// the patch's color at other times; 0xff000000 for none (color)",
    f"{_TEXT} int TextWindowEnabled= 0 0 0 1 // show all typed text in a second window (boolean)",
    f"{_TEXT} int TextWindowLeft= 640 640 % % // pixels from the desktop's left to the text window",
    f"{_TEXT} int TextWindowTop= 0 0 % % // pixels from the desktop's top to the text window",
    f"{_TEXT} int TextWindowWidth= 512 512 0 % // the text window's width in pixels",
    f"{_TEXT} int TextWindowHeight= 512 512 0 % // the text window's height in pixels",
    f"{_TEXT} string TextWindowFontName= Courier Courier % % "
    "// installed font or font file for the text window",
    f"{_TEXT} int TextWindowFontSize= 10 10 1 % // font size in the text window, in points",
)


class Highlight(IntEnum):
    """The values of IconHighlightMode."""

    SHOW = 0
    INTENSIFY = 1
    GRAYSCALE = 2
    INVERT = 3
    DIM = 4


class Placement(NamedTuple):
    """Where a window goes. Monitors count from 1, and 0 is the whole desktop."""

    size: Size
    position: tuple[int, int]
    monitor: int = 0
    fullscreen: bool = False


class Style(NamedTuple):
    """How one menu looks. Sizes are fractions of the window, and 0 where they are left to us."""

    width: float
    height: float
    text_height: float
    background: Color | None
    text: Color
    lit_text: Color
    highlight: Highlight
    highlight_factor: float


class Patch(NamedTuple):
    """The photodiode patch. ``box`` is left, top, width and height as fractions of the window."""

    box: tuple[float, ...]
    is_round: bool
    active: Color | None
    inactive: Color | None


class TextWindow(NamedTuple):
    """The second window. ``font_size`` is in pixels."""

    placement: Placement
    font: str
    font_size: int


class Settings(NamedTuple):
    """All that the parameters say about the windows. ``styles`` go by menu."""

    placement: Placement
    background: Color
    hide_cursor: bool
    font: str
    styles: tuple[Style, ...]
    pictures: str
    bar_height: float
    bar_text_height: float
    patch: Patch | None
    text_window: TextWindow | None
    leaves_focus: bool = False

    def style(self, menu: int) -> Style:
        """That menu's style, or the first where the parameters know of fewer menus."""
        return self.styles[menu if menu < len(self.styles) else 0]


def read_settings(parameters: Parameters) -> Settings:
    """Read and check the window's parameters."""
    rows, columns = (
        parameters.numbers(name) if name in parameters else []
        for name in ("NumMatrixRows", "NumMatrixColumns")
    )
    menus = range(max(len(rows), len(columns), 1))
    testing = "TestMode" in parameters and parameters.flag("TestMode")
    return Settings(
        placement=_placement(parameters, "Window")._replace(
            monitor=parameters.integer("WindowMonitor", 0),
            fullscreen=parameters.flag("WindowFullscreen"),
        ),
        background=_color(parameters, "WindowBackgroundColor") or (0, 0, 0),
        hide_cursor=parameters.flag("WindowHideCursor") and not testing,
        font=parameters.text("WindowFontName").strip(),
        styles=tuple(_style(parameters, menu) for menu in menus),
        pictures=parameters.text("FlashPictures").strip(),
        bar_height=parameters.number("StatusBarSize", 0, 90) / 100,
        bar_text_height=parameters.number("StatusBarTextHeight", 0, 100) / 100,
        patch=_patch(parameters) if parameters.flag("PhotoDiodePatch") else None,
        text_window=_text_window(parameters) if parameters.flag("TextWindowEnabled") else None,
        leaves_focus=any(parameters.text(name, "").strip() not in ("", "0") for name in _KEYS),
    )


def _color(parameters: Parameters, name: str) -> Color | None:
    """As in BCI2000, anything in the top byte means no color."""
    text = parameters.text(name).strip()
    if not re.fullmatch(r"0[xX][0-9a-fA-F]{1,8}|[0-9]{1,10}", text):
        raise ParameterError(
            f"{name}: is {excerpt(text)}, not a color. Write it as 0xRRGGBB, such as 0xFFFF00."
        )
    value = int(text, 16 if "x" in text.lower() else 10)
    return None if value >> 24 else (value >> 16, value >> 8 & 255, value & 255)


def _visible_color(parameters: Parameters, name: str) -> Color:
    color = _color(parameters, name)
    if color is None:
        raise ParameterError(
            f"{name}: is {excerpt(parameters.text(name))}, which is transparent. "
            "Give a color from 0x000000 to 0xFFFFFF."
        )
    return color


def _placement(parameters: Parameters, prefix: str) -> Placement:
    width, height = (parameters.integer(prefix + n, 16, _MAX_PIXELS) for n in ("Width", "Height"))
    left, top = (parameters.integer(prefix + n, -32_000, 32_000) for n in ("Left", "Top"))
    return Placement((width, height), (left, top))


def _style(parameters: Parameters, menu: int) -> Style:
    def entry(name: str) -> tuple[Parameters, str]:
        """This menu's entry alone. As in BCI2000, the first stands in where a list is short."""
        values = parameters.texts(name) or [""]
        value = values[menu if menu < len(values) else 0]
        return Parameters([parameters[name].with_values([value])]), name

    return Style(
        width=Parameters.number(*entry("TargetWidth"), 0, 100) / 100,
        height=Parameters.number(*entry("TargetHeight"), 0, 100) / 100,
        text_height=Parameters.number(*entry("TargetTextHeight"), 0, 100) / 100,
        background=_color(*entry("BackgroundColor")),
        text=_visible_color(*entry("TextColor")),
        lit_text=_visible_color(*entry("TextColorIntensified")),
        highlight=Highlight(Parameters.integer(*entry("IconHighlightMode"), 0, 4)),
        highlight_factor=Parameters.number(*entry("IconHighlightFactor"), 0),
    )


def _patch(parameters: Parameters) -> Patch:
    sides = ("Left", "Top", "Width", "Height")
    return Patch(
        box=tuple(parameters.number(f"PhotoDiodePatch{side}", 0, 1) for side in sides),
        is_round=parameters.flag("PhotoDiodePatchShape"),
        active=_color(parameters, "PhotoDiodePatchActiveColor"),
        inactive=_color(parameters, "PhotoDiodePatchInactiveColor"),
    )


def _text_window(parameters: Parameters) -> TextWindow:
    pixels = round(parameters.number("TextWindowFontSize", 1, 500) * 96 / 72)
    font = parameters.text("TextWindowFontName").strip()
    return TextWindow(_placement(parameters, "TextWindow"), font, pixels)
