"""Try the voice, or write what it says to a 16-bit WAV file."""

from __future__ import annotations

import argparse
import contextlib
import logging
import math
import os
from pathlib import Path

from ..bci2000_bridge.errors import excerpt
from ..bci2000_bridge.files import replacing
from ..modules.speech.audio import SIGNATURE, Loudspeaker, SpeechError
from ..modules.speech.voice import FASTEST, SLOWEST, Choice, Voice
from . import kinds, options, overwriting
from .terminal import print_json, say

log = logging.getLogger(__name__)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("text", nargs="+", metavar="TEXT", help="if it begins with a dash, put it last, after --")
    options.add_output(parser, "FILE.wav", "write the sound, and play nothing")
    add(
        "--voice",
        default="",
        help="one of the system's, or a Piper voice's name (en_US-ljspeech-medium), folder or file",
    )
    add("--language", default="en", metavar="CODE", help="chooses the system's voice; default: en")
    add("--rate", type=_rate, default=1.0, metavar="R", help="a multiple of the usual speed")
    options.add_force(parser)
    options.add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    text, output = " ".join(arguments.text), arguments.output
    if output:
        inputs = [arguments.voice, f"{arguments.voice}.json"]
        overwriting.check(output, kinds.Kind("speech", _is_speech), inputs, arguments.force)
    choice = Choice(arguments.voice.strip(), arguments.language.lower(), arguments.rate)
    audio = Voice(choice, log.warning).render(text)
    if not audio.samples:
        raise SpeechError(f"{excerpt(text)} has nothing to say. Give some words.")
    if output:
        with replacing(output) as temporary:
            temporary.write_bytes(audio.wav())
    else:
        with contextlib.closing(Loudspeaker()) as loudspeaker:
            try:
                loudspeaker.play(audio)
            except SpeechError as error:
                raise SpeechError(f"{error} Or write a file with -o FILE.wav.") from None
    if arguments.json:
        print_json({"text": text, "seconds": audio.seconds, "output": output})
    else:
        say(f"Wrote {output}." if output else f"Spoke: {text}")
    return 0


def _is_speech(path: Path) -> bool:
    with open(path, "rb") as file:
        start = file.read(4)
        file.seek(-len(SIGNATURE), os.SEEK_END)
        return start == b"RIFF" and file.read() == SIGNATURE


def _rate(text: str) -> float:
    try:
        rate = float(text)
    except ValueError:
        rate = math.nan
    if not SLOWEST <= rate <= FASTEST:
        raise argparse.ArgumentTypeError(f"{text!r} is not from {SLOWEST:g} to {FASTEST:g}")
    return rate
