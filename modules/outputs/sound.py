"""The sounds that go with flashes and selections."""

from __future__ import annotations

import io
import logging
from typing import TYPE_CHECKING

from ...bci2000_bridge.errors import ParameterError, excerpt
from ...bci2000_bridge.parameters import Parameters
from .media import find, parameter_naming
from .output import Entry, Media, Onset, Output

if TYPE_CHECKING:
    from .sdl import pygame

log = logging.getLogger(__name__)


class Sounds(Output):
    """Plays sound files, which are all loaded at Set Config. Speech is not supported."""

    def __init__(self) -> None:
        self._sounds: dict[str, pygame.mixer.Sound] = {}
        self._has_device = False

    def preflight(self, parameters: Parameters, media: Media) -> None:
        if _files(media) and not self._open_device():
            for name in _files(media):
                _load(parameters, name)

    def initialize(self, parameters: Parameters, media: Media) -> None:
        self.close()
        spoken = next((sound for sound in media.sounds if _is_speech(sound)), None)
        if spoken:
            log.warning(
                "%s: speech is not supported, so %s and other quoted text stay silent. "
                "Name a sound file instead.",
                *(parameter_naming(parameters, spoken), excerpt(spoken)),
            )
        if not _files(media):
            return
        failure = self._open_device()
        if failure:
            log.warning("No audio device could be opened (%s). Going on without sound.", failure)
        else:
            self._sounds = {name: _load(parameters, name) for name in _files(media)}

    def onset(self, onset: Onset) -> None:
        self._play(onset.sound)

    def enter(self, entry: Entry) -> None:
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


def _is_speech(sound: str) -> bool:
    return sound.startswith("'")


def _files(media: Media) -> list[str]:
    return [sound for sound in dict.fromkeys(media.sounds) if sound and not _is_speech(sound)]


def _load(parameters: Parameters, name: str) -> pygame.mixer.Sound:
    from .sdl import pygame

    parameter = parameter_naming(parameters, name)
    try:
        return pygame.mixer.Sound(file=io.BytesIO(find(parameter, name).read_bytes()))
    except (OSError, pygame.error) as error:
        raise ParameterError(
            f"{parameter}: {excerpt(name, 260)} cannot be played ({error}). Save it as a WAV file."
        ) from None
