"""The speller's window as an output. pygame is loaded only once there is something to draw."""

from __future__ import annotations

import logging
import os
import sys
from typing import TYPE_CHECKING

from ...bci2000_bridge.files import PathLike
from ...bci2000_bridge.module import Declaration
from ...bci2000_bridge.parameters import Parameters
from .output import Media, Output, Request, Scene
from .window.settings import PARAMETERS, read_settings

if TYPE_CHECKING:
    from .window.speller_window import SpellerWindow

log = logging.getLogger(__name__)


def has_screen() -> bool:
    """Whether a window is worth trying. Naming a driver in SDL_VIDEODRIVER counts as a screen."""
    if sys.platform in ("win32", "darwin"):
        return True
    return any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "SDL_VIDEODRIVER"))


def render(scene: Scene, parameters: Parameters, path: PathLike) -> None:
    """Save ``scene`` as a PNG, with no display. Absent parameters have their defaults."""
    from .window.assets import load_assets
    from .window.layers import save_png
    from .window.painter import Painter

    settings = read_settings(Parameters(PARAMETERS).overridden_by(parameters))
    icons = [name for item in scene.items for name in (item.icon, item.lit_icon)]
    size = settings.placement.size
    painter = Painter(settings, load_assets(settings, icons), size)
    save_png(painter.paint(scene), size, path)


class Screen(Output):
    """Shows each scene in a window, where SpellerWindow asks for one and there is a screen."""

    def __init__(self) -> None:
        self._window: SpellerWindow | None = None

    def declare(self) -> Declaration:
        return Declaration(PARAMETERS)

    def preflight(self, parameters: Parameters, media: Media) -> None:
        if not parameters.flag("SpellerWindow"):
            return
        settings = read_settings(parameters)
        if has_screen():
            from .window.assets import load_assets
            from .window.display import check_monitor, trying_video

            with trying_video() as works:
                if works:
                    check_monitor(settings.placement)
                    load_assets(settings, media.icons)

    def initialize(self, parameters: Parameters, media: Media) -> None:
        self.close()
        if not parameters.flag("SpellerWindow"):
            return
        failure = self._open(parameters, media) if has_screen() else "DISPLAY is not set"
        if failure:
            log.warning(
                "SpellerWindow: there is no screen (%s), so the speller runs without a window. "
                "Set it to 0 if that is intended.",
                failure,
            )

    def start_run(self) -> None:
        if self._window:
            self._window.start_run()

    def show(self, scene: Scene) -> None:
        if self._window:
            self._window.show(scene)

    def poll(self) -> Request | None:
        return self._window.poll() if self._window else None

    def stop_run(self) -> None:
        if self._window:
            self._window.stop_run()

    def close(self) -> None:
        if self._window:
            self._window.close()
            self._window = None

    def _open(self, parameters: Parameters, media: Media) -> str:
        """Return why there is no screen, or nothing once the window is open."""
        from .window.assets import load_assets
        from .window.display import start_video
        from .window.speller_window import SpellerWindow

        failure = start_video()
        if not failure:
            settings = read_settings(parameters)
            self._window = SpellerWindow(settings, load_assets(settings, media.icons))
            self._window.open()
            self._window.check_sync()
        return failure
