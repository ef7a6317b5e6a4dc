"""The outputs that every speller has."""

from __future__ import annotations

from .alarm import Alarm
from .destination import Destination
from .keystrokes import Keystrokes
from .output import Output
from .screen import Screen
from .serial_output import SerialOutput
from .sound import Sounds
from .speech import Speech


def standard_outputs() -> list[Output]:
    """The screen comes first, so that triggers and sounds follow the flip."""
    speech = Speech()  # before the sounds, which need its voice at Set Config
    sounds = [speech, Sounds(speech.render), Alarm()]  # the alarm last, for Sounds resets the mixer
    return [Screen(), SerialOutput(), *sounds, Destination(), Keystrokes()]
