"""Speech as samples, as a WAV file, and through the loudspeaker."""

from __future__ import annotations

import array
import io
import struct
import time
import wave
from pathlib import Path
from typing import NamedTuple

from ...bci2000_bridge.errors import P300KitError

# The last chunk of our WAV files, which names the software that wrote them.
SIGNATURE = b"LIST" + struct.pack("<I", 20) + b"INFOISFT" + struct.pack("<I", 8) + b"p300kit\0"

_AUDIBLE = 100  # of 32,767, or -50 dB
_BUFFER = 2048  # samples; long enough for a process of low priority to play without gaps
_MIXER_RATE = 44_100
_PATIENCE = 3.0  # seconds that playing may take beyond the sound's length
_CONNECT = "Connect a loudspeaker, and make it the system's default output."


class SpeechError(P300KitError):
    """Something cannot be said. The message names the cause and the remedy."""


class Audio(NamedTuple):
    """One channel of 16-bit little-endian ``samples``, at ``rate`` in Hz."""

    samples: bytes
    rate: int

    @classmethod
    def read(cls, path: Path) -> Audio:
        """What a voice wrote."""
        with wave.open(str(path), "rb") as file:
            if (file.getnchannels(), file.getsampwidth()) != (1, 2):
                raise wave.Error("its sound is not one channel of 16 bits")
            return cls(file.readframes(file.getnframes()), file.getframerate())

    @property
    def seconds(self) -> float:
        """Its length."""
        return len(self.samples) / 2 / self.rate

    def trimmed(self) -> Audio:
        """Without the silence that voices begin with, and empty if there is nothing else."""
        values = array.array("h", self.samples)
        first = next((n for n, value in enumerate(values) if abs(value) > _AUDIBLE), len(values))
        return Audio(self.samples[2 * first :], self.rate)

    def wav(self) -> bytes:
        """The content of a WAV file."""
        buffer = io.BytesIO()
        with wave.open(buffer, "wb") as file:
            file.setparams((1, 2, self.rate, 0, "NONE", ""))
            file.writeframes(self.samples)
        body = buffer.getvalue()[8:] + SIGNATURE
        return b"RIFF" + struct.pack("<I", len(body)) + body


class Loudspeaker:
    """The default audio device. It stays open, since one that must wake up swallows a syllable."""

    def __init__(self) -> None:
        self._devices: list[str] | None = None

    def open(self) -> None:
        """Open it anew if devices came or went: SDL plays on in silence to one that is gone."""
        from ..outputs.sdl import pygame

        try:
            if self._devices is None or self._devices != _device_names():
                self.close()
                pygame.mixer.init(_MIXER_RATE, buffer=_BUFFER)
                self._devices = _device_names()
        except RuntimeError as error:  # pygame's errors, also that of a build without a mixer
            self._devices = None
            raise SpeechError(f"No audio device could be opened ({error}). {_CONNECT}") from None

    def play(self, audio: Audio) -> None:
        """Return once it was played to its end."""
        from ..outputs.sdl import pygame

        self.open()
        channel = pygame.mixer.Sound(file=io.BytesIO(audio.wav())).play()
        deadline = time.monotonic() + 1.5 * audio.seconds + _PATIENCE
        while channel.get_busy():
            if time.monotonic() > deadline:
                self._devices = None
                raise SpeechError(f"The audio device stopped playing. {_CONNECT}")
            time.sleep(0.02)
        time.sleep(2 * _BUFFER / _MIXER_RATE)  # what the device still holds

    def close(self) -> None:
        """Let go of the device."""
        from ..outputs.sdl import pygame

        pygame.mixer.quit()
        self._devices = None


def _device_names() -> list[str]:
    from pygame._sdl2.audio import get_audio_device_names

    return get_audio_device_names(False)
