"""The voices that come with a system. Text reaches none of them through a command line."""

from __future__ import annotations

import locale
import math
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from ...bci2000_bridge.errors import excerpt
from .audio import Audio, SpeechError

_WORDS_A_MINUTE = 175  # the usual speed of espeak-ng and of say
_PATIENCE = 20  # seconds
_CREATE_FOR_WRITE = 3  # SAPI's SSFMCreateForWrite
_IS_NOT_XML = 16  # SAPI's SVSFIsNotXML; without it, text that begins with < is parsed
_ADD_A_VOICE = "Add one in Windows' Settings, under Time & language, Speech."


class SystemVoice:
    """Each kind writes a WAV file. ``speed`` is a multiple of the usual one."""

    def __call__(self, text: str) -> Audio:
        with tempfile.TemporaryDirectory(prefix="p300kit-") as folder:
            path = Path(folder, "speech.wav")
            self._write(text, path)
            return Audio.read(path)

    def _write(self, text: str, path: Path) -> None:
        raise NotImplementedError


def system_voice(name: str, language: str, speed: float) -> SystemVoice:
    """The voice of that name, or else one for the language, or with neither the default."""
    kinds = {"win32": Sapi, "darwin": Say}
    voice: SystemVoice = kinds.get(sys.platform, Espeak)(name, language, speed)
    return voice


class Espeak(SystemVoice):
    """espeak-ng, whose voices are named by their languages."""

    def __init__(self, name: str, language: str, speed: float) -> None:
        program = shutil.which("espeak-ng")
        if not program:
            raise SpeechError(
                "No voice is installed. Install espeak-ng, as with sudo apt install espeak-ng."
            )
        self._command = [program, "-b", "1", "-s", str(round(_WORDS_A_MINUTE * speed)), "--stdin"]
        self._command += ["-v", name or language] if name or language else []

    def _write(self, text: str, path: Path) -> None:
        remedy = "espeak-ng --voices lists its voices. If it has none, install espeak-ng again."
        _run([*self._command, "-w", str(path)], text, remedy)


class Say(SystemVoice):
    """macOS, whose default voice is that of the system's language."""

    def __init__(self, name: str, language: str, speed: float) -> None:
        self._command = ["say", "-r", str(round(_WORDS_A_MINUTE * speed)), "-f", "-"]
        self._command += ["-v", name] if name else []

    def _write(self, text: str, path: Path) -> None:
        command = [*self._command, "--data-format=LEI16@22050", "-o", str(path)]
        _run(command, text, "say -v '?' lists the voices.")


class Sapi(SystemVoice):
    """Windows. A part of a voice's name is enough, such as Zira."""

    def __init__(self, name: str, language: str, speed: float) -> None:
        try:
            from comtypes.client import CreateObject
        except ImportError:
            raise SpeechError("Windows' voices need comtypes: pip install comtypes.") from None
        self._create = CreateObject
        self._engine = CreateObject("SAPI.SpVoice")
        self._engine.Rate = round(10 * math.log(speed, 3))  # 10 is three times as fast as 0
        installed = list(self._engine.GetVoices())
        if not installed:
            raise SpeechError(f"No voice is installed. {_ADD_A_VOICE}")
        candidates = [self._engine.Voice, *installed]  # the user's default comes first
        fitting = [voice for voice in candidates if _fits(voice, name, language)]
        if not fitting:
            names = ", ".join(voice.GetDescription() for voice in installed)
            raise SpeechError(
                f"Windows has no voice for {excerpt(name or language)}, only {names}. "
                + _ADD_A_VOICE
            )
        self._engine.Voice = fitting[0]

    def _write(self, text: str, path: Path) -> None:
        stream = self._create("SAPI.SpFileStream")  # by default 22 kHz, 16 bits, one channel
        stream.Open(str(path), _CREATE_FOR_WRITE)
        try:
            self._engine.AudioOutputStream = stream
            self._engine.Speak(text, _IS_NOT_XML)
        finally:
            stream.Close()


def _fits(voice: Any, name: str, language: str) -> bool:
    if name or not language:
        return name.lower() in voice.GetDescription().lower()
    try:
        code = int(voice.GetAttribute("Language").split(";")[0], 16)
    except Exception:  # noqa: BLE001 - COM's error, from a voice that names no language
        return False
    return locale.windows_locale.get(code, "").partition("_")[0] == language


def _run(command: list[str], text: str, remedy: str) -> None:
    program = Path(command[0]).name
    try:
        done = subprocess.run(
            command, input=f"{text}\n".encode(), capture_output=True, timeout=_PATIENCE
        )
    except subprocess.TimeoutExpired:
        raise SpeechError(f"{program} did not finish in {_PATIENCE} s. Install it again.") from None
    if done.returncode:
        said = " ".join(done.stderr.decode(errors="replace").split())[:200].rstrip(".")
        raise SpeechError(f"{program} failed ({said or f'status {done.returncode}'}). {remedy}")
