"""The sounds that go with flashes and selections."""

from __future__ import annotations

import io
import logging
from typing import TYPE_CHECKING, Callable

from ...bci2000_bridge.errors import ParameterError, excerpt
from ...bci2000_bridge.parameters import Parameters
from ..speech.wording import is_quoted, quoted_text
from .media import find, flash_table, parameter_naming
from .output import Entry, Media, Onset, Output

if TYPE_CHECKING:
    from .sdl import pygame

log = logging.getLogger(__name__)


class Sounds(Output):
    """Plays sound files and the speech of flashes, which are all loaded at Set Config.

    ``render`` turns text into the content of a WAV file, or into None where that fails.
    """

    def __init__(self, render: Callable[[str], bytes | None] = lambda text: None) -> None:
        self._render = render
        self._sounds: dict[str, pygame.mixer.Sound] = {}
        self._has_device = False

    def preflight(self, parameters: Parameters, media: Media) -> None:
        if _files(media) and not self._open_device():
            for name in _files(media):
                _load(parameters, name)

    def initialize(self, parameters: Parameters, media: Media) -> None:
        self.close()
        spoken = [s for s in media.sounds if is_quoted(s) and flash_table(parameters, s)]
        if not (_files(media) or spoken):
            return
        failure = self._open_device()
        if failure:
            log.warning(
                "No audio device could be opened (%s). Going on without sound. Connect a "
                "loudspeaker, and press Set Config.",
                failure,
            )
            return
        from .sdl import pygame

        self._sounds = {name: _load(parameters, name) for name in _files(media)}
        for sound in spoken:
            if wav := self._render(quoted_text(sound)):
                self._sounds[sound] = pygame.mixer.Sound(file=io.BytesIO(wav))

    def onset(self, onset: Onset) -> None:
        self._play(onset.sound)

    def enter(self, entry: Entry) -> None:
        if not is_quoted(entry.sound):  # that waits its turn among the other speech
            self._play(entry.sound)

    def close(self) -> None:
        self._sounds = {}
        if self._has_device:
            from .sdl import pygame

            pygame.mixer.quit()
            self._has_device = False

    def _open_device(self) -> str:
        """Return why there is no device, or nothing once one is open."""
        from .sdl import pygame

        try:
            pygame.mixer.init()
        except (pygame.error, NotImplementedError) as error:  # The latter: built without a mixer.
            return str(error) or "no cause given"
        self._has_device = True
        return ""

    def _play(self, name: str) -> None:
        if name in self._sounds:
            from .sdl import pygame

            # With all channels busy the oldest sound gives way, not the new stimulus.
            pygame.mixer.find_channel(True).play(self._sounds[name])


def _files(media: Media) -> list[str]:
    return [sound for sound in dict.fromkeys(media.sounds) if sound and not is_quoted(sound)]


def _load(parameters: Parameters, name: str) -> pygame.mixer.Sound:
    from .sdl import pygame

    parameter = parameter_naming(parameters, name)
    try:
        return pygame.mixer.Sound(file=io.BytesIO(find(parameter, name).read_bytes()))
    except (OSError, pygame.error) as error:
        raise ParameterError(
            f"{parameter}: {excerpt(name, 260)} cannot be played ({error}). Save it as a WAV file."
        ) from None
