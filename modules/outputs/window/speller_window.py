"""The open windows, and what a person does at them."""

from __future__ import annotations

import logging
from time import perf_counter

from ....bci2000_bridge.errors import ParameterError
from ..output import Request, Scene
from ..sdl import pygame
from .assets import Assets
from .display import Display, is_invisible
from .frame_count import UNSYNCHRONISED, FrameCount
from .layers import Layer
from .painter import Painter
from .settings import Placement, Settings
from .sync import waits_for_monitor
from .text import Typesetter
from .text_page import draw_page

log = logging.getLogger(__name__)

_RESETS = (pygame.RENDER_DEVICE_RESET, pygame.RENDER_TARGETS_RESET)
_REDRAWS = (pygame.WINDOWEXPOSED, pygame.WINDOWSIZECHANGED, *_RESETS)


class SpellerWindow:
    """The speller's window and the text window. Either may be closed until the next run."""

    def __init__(self, settings: Settings, assets: Assets) -> None:
        self._settings = settings
        self._assets = assets
        self._painter = Painter(settings, assets, settings.placement.size)
        self._page_text = Typesetter(assets.text_window_fonts)
        self._main: Display | None = None
        self._page: Display | None = None
        self._scene = Scene(0, 0, ())
        self._frames = FrameCount()
        self._is_synchronous: bool | None = None

    def open(self) -> None:
        """Open whichever window is not open."""
        settings = self._settings
        if self._main and (self._page or not settings.text_window):
            return
        if not self._main:
            self._main = self._open("SpellerWindow", "speller", settings.placement, vsync=True)
        if settings.text_window and not self._page:
            placement = settings.text_window.placement
            self._page = self._open("TextWindowEnabled", "text", placement, vsync=False)
        pygame.mouse.set_visible(not settings.hide_cursor)
        self._draw_page()
        self._draw()

    def check_sync(self) -> None:
        """Warn if flips do not wait for the monitor. It takes a third of a second."""
        self._try_sync()
        if self._is_synchronous is False:
            log.warning("%s", UNSYNCHRONISED)

    def start_run(self) -> None:
        """Drop the clicks and closings from before the run, and open the windows again."""
        self.poll()
        self.open()
        self._frames = FrameCount()

    def show(self, scene: Scene) -> None:
        """Return once ``scene`` is on the screen."""
        start = perf_counter()
        last, self._scene = self._scene, scene
        if scene.text != last.text:
            self._draw_page()
        self._draw()
        if self._main and scene.lit != last.lit:
            self._frames.add(perf_counter() - start, self._main.frame_seconds)

    def poll(self) -> Request | None:
        """Handle the waiting events."""
        request, stale = None, False
        for event in pygame.event.get():
            window = getattr(event, "window", None)
            escape = event.type == pygame.KEYDOWN and event.key == pygame.K_ESCAPE
            escape &= not self._settings.leaves_focus  # it may be the user's own <KEY ESC>
            closing = event.type == pygame.WINDOWCLOSE
            if self._page and closing and window is self._page.window:
                self._page.close()
                self._page = None
            elif not self._main:
                continue
            elif escape or event.type == pygame.QUIT or (closing and window is self._main.window):
                self._close_windows()
                request = Request(closed=True)
            elif event.type == pygame.MOUSEBUTTONDOWN and window is self._main.window:
                clicked = self._painter.item_at(event.pos)
                if event.button == pygame.BUTTON_LEFT:
                    request = Request(clicked=clicked, touched=clicked is None)
            elif event.type in _REDRAWS:
                stale = True
                if event.type in _RESETS:
                    self._main.forget_images()
        if stale:
            self._draw_page()
            self._draw()
        return request

    def stop_run(self) -> None:
        """Report the late frames. A window that has been covered may have stopped waiting."""
        self._try_sync()
        self._frames.report(self._is_synchronous)

    def close(self) -> None:
        """Close the windows and let go of the screen, so that a new monitor is found next time."""
        self._close_windows()
        pygame.display.quit()

    def _try_sync(self) -> None:
        if self._main and not is_invisible():
            self._is_synchronous = waits_for_monitor(self._draw, self._main.rates)

    def _close_windows(self) -> None:
        for display in (self._page, self._main):
            if display:
                display.close()
        self._main = self._page = None

    def _draw(self) -> None:
        if self._main:
            if self._painter.size != self._main.size:
                self._painter = Painter(self._settings, self._assets, self._main.size)
            layers = self._painter.paint(self._scene)
            self._main.flip(layers, self._painter.flash_images())

    def _draw_page(self) -> None:
        if self._page and self._settings.text_window:
            font_size = self._settings.text_window.font_size
            page = draw_page(self._page_text, self._page.size, font_size, self._scene.text)
            self._page.flip([Layer(page, page.get_rect())])

    def _open(self, parameter: str, title: str, placement: Placement, vsync: bool) -> Display:
        try:
            return Display(f"p300kit {title}", placement, vsync, self._settings.leaves_focus)
        except RuntimeError as error:  # pygame's two classes of error both derive from this.
            width, height = placement.size
            raise ParameterError(
                f"{parameter}: is 1, but a window of {width} x {height} pixels cannot be opened "
                f"({error}). Check its size and the graphics driver, or set this to 0."
            ) from None
