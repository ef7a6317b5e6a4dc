"""The call for help: a sound that goes on until it is stopped, and signals to other devices."""

from __future__ import annotations

import io
import logging
import socket
import time
import wave
from typing import Any

import numpy as np

from ...bci2000_bridge.errors import ParameterError, excerpt
from ...bci2000_bridge.module import Declaration
from ...bci2000_bridge.parameters import Parameters
from ...bci2000_bridge.udp import resolve
from ..keyboard.layout import read_menus
from .media import find
from .output import Media, Output
from .serial_line import Port, SerialLine, Write

log = logging.getLogger(__name__)

_REPEAT = 1.0  # seconds. A datagram may be lost, and a receiver may start late.
_TONES, _TONE_SECONDS, _RATE = (880, 660), 0.4, 22050


class Alarm(Output):
    """Sends ``P300kit_Alarm 1`` each second while it sounds, and ``P300kit_Alarm 0`` at its end.

    It plays on the mixer's stream for music, which no other sound can take from it.
    """

    def __init__(self) -> None:
        self._socket: socket.socket | None = None
        self._line: SerialLine | None = None
        self._address: Any = None
        self._sound, self._is_on, self._due = b"", False, 0.0
        self._said: set[str] = set()

    def declare(self) -> Declaration:
        section = "Application:Alarm"
        return Declaration(
            (
                f"{section} string AlarmSound= % % % % "
                "// played again and again after a call for help; empty for two tones (inputfile)",
                f"{section} string AlarmAddress= % % % % "
                "// host:port that is told of a call for help over UDP; empty for none",
                f"{section} string AlarmPort= % % % % "
                "// serial port that is told of it; empty for none",
                f"{section} int AlarmBaudRate= 9600 9600 300 4000000 // speed of AlarmPort",
            )
        )

    def preflight(self, parameters: Parameters, media: Media) -> None:
        resolve(parameters, "AlarmAddress")
        _sound(parameters)
        port = _port(parameters)
        others = [name for name in ("SerialTriggerPort", "SerialTextPort") if name in parameters]
        for name in others if port else ():
            if port and parameters.text(name).strip().lower() == port.device.lower():
                raise ParameterError(f"AlarmPort: is the same port as {name}. Choose another.")
        if port and not (self._line and self._line.port.device == port.device):
            port.open().close()

    def initialize(self, parameters: Parameters, media: Media) -> None:
        self.close()
        self._address, port = resolve(parameters, "AlarmAddress"), _port(parameters)
        self._sound, self._said = _sound(parameters), set()
        menus = read_menus(parameters) if "TargetDefinitions" in parameters else ()
        cells = (cell for menu in menus for cell in menu.cells)
        if any("ALARM" in cell.commands for cell in cells):
            self._load()
        elif self._address or port:
            log.warning("AlarmAddress or AlarmPort is set, but no cell has the command <ALARM>.")
        if self._address:
            self._socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
            self._socket.setblocking(False)
        self._line = SerialLine(port) if port else None

    def alarm(self, is_on: bool) -> None:
        self._is_on, self._said = is_on, set()
        if is_on and self._line and self._line.failed:
            try:
                self._line = SerialLine(self._line.port)
            except ParameterError as error:
                self._warn(str(error))
        self._signal()

    def poll(self) -> None:
        if self._line:
            self._line.report()
        if self._is_on and time.monotonic() >= self._due:
            self._signal()

    def close(self) -> None:
        if self._is_on:
            self.alarm(False)
        if self._socket:
            self._socket.close()
        if self._line:
            self._line.close()
        self._socket = self._line = None

    def _signal(self) -> None:
        from .sdl import pygame

        self._due, message = time.monotonic() + _REPEAT, b"P300kit_Alarm %d\n" % self._is_on
        if self._line:
            self._line.send([Write(message)])
        try:
            if self._socket:
                self._socket.sendto(message, self._address)
        except OSError as error:
            self._warn(f"AlarmAddress: the call for help was not sent ({error}).")
        is_open = bool(pygame.mixer and pygame.mixer.get_init())
        if is_open and not self._is_on:
            pygame.mixer.music.stop()
        elif self._is_on and not (is_open and pygame.mixer.music.get_busy()) and self._load():
            pygame.mixer.music.play(-1)

    def _load(self) -> bool:
        from .sdl import pygame

        try:
            pygame.mixer.init()
        except (pygame.error, NotImplementedError) as error:
            self._warn(
                f"THE CALL FOR HELP MAKES NO SOUND: no audio device could be opened ({error}). "
                "Connect loudspeakers, and Set Config again."
            )
            return False
        try:
            pygame.mixer.music.load(io.BytesIO(self._sound))
        except pygame.error as error:
            self._warn(f"AlarmSound: cannot be played ({error}), so two tones take its place.")
            pygame.mixer.music.load(io.BytesIO(_two_tones()))
        return True

    def _warn(self, message: str) -> None:
        if message not in self._said:
            self._said.add(message)
            log.warning("%s", message)


def _port(parameters: Parameters) -> Port | None:
    device = parameters.text("AlarmPort").strip()
    rate = parameters.integer("AlarmBaudRate", 300, 4_000_000)
    return Port("AlarmPort", device, rate) if device else None


def _sound(parameters: Parameters) -> bytes:
    name = parameters.text("AlarmSound").strip()
    try:
        return find("AlarmSound", name).read_bytes() if name else _two_tones()
    except OSError as error:
        raise ParameterError(
            f"AlarmSound: {excerpt(name, 260)} cannot be read ({error.strerror}). Name a WAV file."
        ) from None


def _two_tones() -> bytes:
    seconds = np.arange(round(_TONE_SECONDS * _RATE)) / _RATE
    fade = np.minimum(np.minimum(seconds, seconds[::-1]) / 0.01, 1)  # against clicks
    samples = np.concatenate([fade * np.sin(2 * np.pi * hertz * seconds) for hertz in _TONES])
    file = io.BytesIO()
    with wave.open(file, "wb") as writer:
        writer.setparams((1, 2, _RATE, 0, "NONE", ""))
        writer.writeframes((30000 * samples).astype("<i2").tobytes())
    return file.getvalue()
