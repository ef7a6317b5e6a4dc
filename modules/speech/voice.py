"""The voice that was asked for, or else the best one that works."""

from __future__ import annotations

import contextlib
from typing import Callable, Iterator, NamedTuple

from ...bci2000_bridge.errors import excerpt
from .audio import Audio, SpeechError
from .natural import Piper, is_natural
from .system import system_voice
from .wording import has_words, plain

SLOWEST, FASTEST = 0.5, 2.0

_Engine = Callable[[str], Audio]


class Choice(NamedTuple):
    """A voice's name or place, a language's code, and a multiple of the usual speed."""

    name: str = ""
    language: str = ""
    speed: float = 1.0


class Voice:
    """Tries the named voice, then the system's for the language, then the system's default.

    ``warn`` hears of each step down. Where none is left, :class:`SpeechError` is raised.
    """

    def __init__(self, choice: Choice, warn: Callable[[str], None]) -> None:
        self._warn = warn
        self._choices = list(
            dict.fromkeys([choice, choice._replace(name=""), Choice(speed=choice.speed)])
        )
        self._engines: dict[Choice, _Engine] = {}

    def check(self) -> None:
        """Load the voice and try it. Those that fail here are not tried again."""
        self._choices = self._choices[self._render("1 2")[0] :]

    def render(self, text: str) -> Audio:
        """The sound of ``text``, which has no samples if it is signs that have no sound."""
        return self._render(text)[1]

    def _render(self, text: str) -> tuple[int, Audio]:
        failures: list[str] = []
        for index, choice in enumerate(self._choices):
            try:
                audio = self._render_with(choice, text)
            except SpeechError as error:
                failures.append(str(error))
                continue
            for failed, cause in zip(self._choices, failures):
                which = excerpt(failed.name, 260) if failed.name else f"for {failed.language!r}"
                self._warn(f"The voice {which} cannot be used, so the system's speaks. {cause}")
            return index, audio
        raise SpeechError(" ".join(dict.fromkeys(failures)))

    def _render_with(self, choice: Choice, text: str) -> Audio:
        with _named_failure():
            if choice not in self._engines:
                self._engines[choice] = _load(choice)
            audio = self._engines[choice](plain(text)).trimmed()
        if not audio.samples and has_words(text):
            raise SpeechError("The voice made no sound. Choose one for the text's language.")
        return audio


def _load(choice: Choice) -> _Engine:
    return Piper(choice.name, choice.speed) if is_natural(choice.name) else system_voice(*choice)


@contextlib.contextmanager
def _named_failure() -> Iterator[None]:
    try:
        yield
    except SpeechError:
        raise
    except Exception as error:  # noqa: BLE001 - COM and ONNX Runtime raise kinds of their own
        cause = " ".join(str(error).split())[:200] or type(error).__name__
        raise SpeechError(
            f"The voice failed ({cause}). Install it again, or choose another."
        ) from None
