"""The process that speaks: a line of JSON in, a line of JSON out, until its input closes.

Its first line in is the choice of voice. Each further one is a task and its text. A reply holds
``warnings``, and may hold an ``error``, ``played`` or a ``wav`` in Base64.
"""

from __future__ import annotations

import base64
import json
import os
import sys
from typing import Any

from .audio import Loudspeaker, SpeechError
from .voice import Choice, Voice

_NICENESS = 10  # the flashes come first


def serve() -> None:
    """Answer each task once it is done."""
    replies = os.fdopen(os.dup(1), "w", encoding="ascii", buffering=1)
    os.dup2(2, 1)  # whatever a library prints must not pass for a reply
    if sys.platform != "win32":
        os.nice(_NICENESS)
    warnings: list[str] = []
    voice, loudspeaker = Voice(Choice(*json.loads(input())), warnings.append), Loudspeaker()
    for line in sys.stdin:
        try:
            reply = _do(voice, loudspeaker, *json.loads(line))
        except SpeechError as error:
            reply = {"error": str(error)}
        print(json.dumps({**reply, "warnings": warnings}), file=replies)
        warnings.clear()


def _do(voice: Voice, loudspeaker: Loudspeaker, task: str, text: str) -> dict[str, Any]:
    if task == "check":
        voice.check()
        loudspeaker.open()
        return {}
    audio = voice.render(text)
    if not audio.samples:
        return {}
    if task == "render":
        return {"wav": base64.b64encode(audio.wav()).decode()}
    loudspeaker.play(audio)
    return {"played": True}
