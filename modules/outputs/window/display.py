"""A window on a monitor, into which layers are flipped."""

from __future__ import annotations

import contextlib
import os
from typing import Iterable, Iterator, Sequence

from ....bci2000_bridge.errors import ParameterError
from ..sdl import pygame, video
from . import focus
from .layers import Layer
from .settings import Placement, Size

_USUAL_REFRESH_RATE = 60


def is_invisible() -> bool:
    """Whether the video driver is one that has no monitor."""
    return pygame.display.get_driver() in ("dummy", "offscreen", "evdev")


def start_video() -> str:
    """Return why there is no screen, or nothing once windows can be opened."""
    try:
        pygame.display.init()
    except pygame.error as error:
        return str(error) or "no cause given"
    # Where no display answers, SDL settles for a driver that shows nothing.
    if is_invisible() and not os.environ.get("SDL_VIDEODRIVER"):
        pygame.display.quit()
        return "no display answers"
    # A user who types without a keyboard looks idle to the computer.
    pygame.display.set_allow_screensaver(False)
    return ""


@contextlib.contextmanager
def trying_video() -> Iterator[bool]:
    """Yield whether there is a screen. Letting go again makes SDL look for new monitors."""
    was_started = pygame.display.get_init()
    try:
        yield not start_video()
    finally:
        if not was_started:
            pygame.display.quit()


def monitors() -> list[tuple[int, int, int]]:
    """Each monitor's width, height and refresh rate; none where there is no screen."""
    with trying_video() as works:
        if not works:
            return []
        rates = pygame.display.get_desktop_refresh_rates()
        return [(w, h, rate) for (w, h), rate in zip(pygame.display.get_desktop_sizes(), rates)]


def check_monitor(placement: Placement) -> None:
    """Refuse a monitor that is not there."""
    sizes = pygame.display.get_desktop_sizes()
    if placement.monitor > len(sizes):
        found = ", ".join(f"{number} ({w} x {h})" for number, (w, h) in enumerate(sizes, 1))
        raise ParameterError(
            f"WindowMonitor: is {placement.monitor}, but the monitors are: {found}. "
            "Choose one of these, or connect the monitor."
        )


class Display:
    """A window without a frame, as BCI2000's is: on Windows, dragging one would stall the run."""

    def __init__(
        self, title: str, placement: Placement, vsync: bool, leaves_focus: bool = False
    ) -> None:
        self._vsync = vsync
        self._textures: dict[pygame.Surface, video.Texture] = {}
        with focus.opening_aside() if leaves_focus else contextlib.nullcontext():
            self.window = pygame.Window(
                title, placement.size, borderless=True, hidden=True, always_on_top=leaves_focus
            )
            try:
                self._place(placement)
                self._renderer = _renderer(self.window, vsync)
                if leaves_focus:  # only now, since a renderer may replace the system's window
                    focus.refuse(self.window)
                self.window.show()
                if placement.fullscreen:
                    self.window.set_fullscreen(desktop=True)
            except BaseException:
                self.window.destroy()
                raise
        rates = pygame.display.get_desktop_refresh_rates()
        rates = rates[placement.monitor - 1 : placement.monitor] if placement.monitor else rates
        self.rates = [rate or _USUAL_REFRESH_RATE for rate in rates or [0]]
        # Without a named monitor, the slowest one keeps a punctual frame from counting as late.
        self.frame_seconds = 1 / min(self.rates)

    @property
    def size(self) -> Size:
        """The present size in pixels."""
        return self.window.size

    def flip(self, layers: Sequence[Layer], upcoming: Iterable[pygame.Surface] = ()) -> None:
        """Show ``layers``, and hand the graphics card the images that later frames will need."""
        self._textures = {
            image: self._textures.get(image) or video.Texture.from_surface(self._renderer, image)
            for image in {*upcoming, *(layer.image for layer in layers)}
        }
        self._renderer.clear()
        for layer in layers:
            self._textures[layer.image].draw(layer.part, layer.box)
        self._renderer.present()
        if self._vsync:
            # Drivers may queue a flip and return. Reading from the next frame has to wait for it.
            self._renderer.draw_point((0, 0))
            self._renderer.to_surface(area=pygame.Rect(0, 0, 1, 1))

    def forget_images(self) -> None:
        """Upload everything anew, after the graphics card has lost it."""
        self._textures = {}

    def close(self) -> None:
        """Close the window. SDL needs textures to go before their renderer, and that before it."""
        self.forget_images()
        del self._renderer
        self.window.destroy()

    def _place(self, placement: Placement) -> None:
        check_monitor(placement)
        left, top = placement.position
        monitors = pygame.display.get_desktop_sizes()
        if placement.monitor or (placement.fullscreen and len(monitors) == 1):
            index = max(placement.monitor - 1, 0)
            width, height = monitors[index]
            if placement.fullscreen:
                # This fills the monitor even where no window manager grants full screen.
                self.window.size, left, top = (width, height), 0, 0
            # pygame does not tell where a monitor lies, but SDL can centre a window on it.
            self.window.position = (pygame.WINDOWPOS_CENTERED | index,) * 2
            x, y = self.window.position
            left += x - int((width - self.size[0]) / 2)
            top += y - int((height - self.size[1]) / 2)
        self.window.position = (left, top)


def _renderer(window: pygame.Window, vsync: bool) -> video.Renderer:
    """Prefer OpenGL: Direct3D, the default on Windows, copies a whole frame to read one pixel."""
    names = [driver.name for driver in video.get_drivers()]
    if "opengl" in names and not os.environ.get("SDL_RENDER_DRIVER"):
        with contextlib.suppress(RuntimeError):
            return video.Renderer(window, names.index("opengl"), vsync=vsync)
    return video.Renderer(window, vsync=vsync)
