"""The outputs that every speller has."""

from __future__ import annotations

from .destination import Destination
from .output import Output
from .screen import Screen
from .serial_output import SerialOutput
from .sound import Sounds


def standard_outputs() -> list[Output]:
    """The screen comes first, so that triggers and sounds follow the flip."""
    return [Screen(), SerialOutput(), Sounds(), Destination()]
