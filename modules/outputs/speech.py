"""Speaking sentences, words, phrases and the quoted text of stock's sound parameters."""

from __future__ import annotations

import contextlib
import logging
from typing import TYPE_CHECKING

from ...bci2000_bridge.errors import ParameterError
from ...bci2000_bridge.module import Declaration
from ...bci2000_bridge.parameters import Parameters
from ..keyboard.layout import parse_enter, read_menus
from ..language.settings import chosen_language
from ..speech.natural import is_natural, is_place
from ..speech.voice import FASTEST, SLOWEST, Choice
from ..speech.wording import current_sentence, finished_words, has_words, is_quoted, quoted_text
from .media import find
from .output import Entry, Media, Output

if TYPE_CHECKING:
    from ..speech.client import Speaker

log = logging.getLogger(__name__)

_PARAMETERS = (
    "Application:Speech int SpeakWords= 0 0 0 1 // say each word once it is finished (boolean)",
    "Application:Speech string Voice= % % % % // one of the system's voices, or a Piper voice's "
    "name, folder or .onnx file; empty for the system's voice for the language",
    f"Application:Speech float SpeechRate= 1 1 {SLOWEST} {FASTEST} "
    "// speed of speech, as a multiple of the voice's own",
)
_NOT_TYPING = {"BS", "DW", "UNDO", "RETR", "SAVE"}


class Speech(Output):
    """Hands text to a process of its own, which only a set-up that speaks starts."""

    def __init__(self) -> None:
        self._speaker: Speaker | None = None
        self._choice = Choice()
        self._says_words = False

    def declare(self) -> Declaration:
        return Declaration(_PARAMETERS)

    def preflight(self, parameters: Parameters, media: Media) -> None:
        parameters.flag("SpeakWords")
        _choice(parameters)

    def initialize(self, parameters: Parameters, media: Media) -> None:
        self._choice, self._says_words = _choice(parameters), parameters.flag("SpeakWords")
        speaks = self._says_words or any(map(is_quoted, media.sounds)) or _has_cell(parameters)
        kept = self._speaker  # a natural voice takes seconds to load
        if kept and (not speaks or kept.is_troubled or kept.choice != self._choice):
            self.close()
        if speaks:
            if self._speaker is None and is_natural(self._choice.name):
                log.info("Loading the voice %s. A download takes minutes.", self._choice.name)
            self._own_speaker().start()
            self.poll()

    def render(self, text: str) -> bytes | None:
        """Wait for ``text`` as the content of a WAV file. A failure is warned of."""
        wav = self._own_speaker().render(text)
        self.poll()
        return wav

    def start_run(self) -> None:
        if self._speaker:
            self._speaker.forget_warnings()

    def enter(self, entry: Entry) -> None:
        for text in utterances(entry, self._says_words):
            self._own_speaker().say(text)

    def poll(self) -> None:
        if self._speaker:
            self._speaker.report()

    def stop_run(self) -> None:
        self.poll()

    def close(self) -> None:
        if self._speaker:
            self._speaker.close()
            self._speaker = None

    def _own_speaker(self) -> Speaker:
        from ..speech.client import Speaker

        self._speaker = self._speaker or Speaker(self._choice)
        return self._speaker


def utterances(entry: Entry, says_words: bool) -> list[str]:
    """What a selection says: its cell's quoted sound, and then a phrase, a sentence or words."""
    if entry.is_revision:
        return []
    commands = {step.command for step in parse_enter(entry.enter)}
    text = ""
    if "SPEAK" in commands:
        added = "" if commands & _NOT_TYPING else entry.after[len(entry.before) :].strip()
        whole = entry.before if "SAVE" in commands else entry.after
        text = added if has_words(added) else current_sentence(whole)
    elif says_words and not commands & _NOT_TYPING:
        text = finished_words(entry.before, entry.after)
    sound = quoted_text(entry.sound)
    return [said for said in (sound * (sound.lower() != text.lower()), text) if said]


def _choice(parameters: Parameters) -> Choice:
    name, language = parameters.text("Voice").strip(), chosen_language(parameters)
    if name and is_place(name):
        with contextlib.suppress(ParameterError):  # the worker warns, and the system's voice speaks
            name = str(find("Voice", name))
    speed = parameters.number("SpeechRate", SLOWEST, FASTEST)
    return Choice(name, "" if language == "none" else language, speed)


def _has_cell(parameters: Parameters) -> bool:
    menus = read_menus(parameters) if "TargetDefinitions" in parameters else ()
    return any(s.command == "SPEAK" for menu in menus for cell in menu.cells for s in cell.steps)
