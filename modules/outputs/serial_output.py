"""Triggers and typed text on serial ports."""

from __future__ import annotations

import logging
import os

from ...bci2000_bridge.errors import ParameterError, excerpt
from ...bci2000_bridge.module import Declaration
from ...bci2000_bridge.parameters import Parameters
from .output import Entry, Media, Onset, Output
from .serial_line import LOOPBACK, Port, SerialLine, Write
from .trigger_boxes import BOXES, TriggerBox

log = logging.getLogger(__name__)

_TRIGGER = "SerialTriggerPort"
_TEXT = "SerialTextPort"
_SECTION = "Application:Serial%20Output"
_BOX_NAMES = ", ".join(f"{number}: {box.name}" for number, box in enumerate(BOXES))
_PARAMETERS = (
    f"{_SECTION} string {_TRIGGER}= % % % % "
    "// port of the trigger box, such as COM3 or /dev/ttyUSB0; empty for none",
    f"{_SECTION} int SerialTriggerBox= 0 0 0 {len(BOXES) - 1} "
    f"// kind of trigger box {_BOX_NAMES} (enumeration)",
    f"{_SECTION} int SerialTriggerTargetOffset= 0 0 0 65534 "
    "// added to StimulusCode in the trigger of a flash that holds the target",
    f"{_SECTION} string {_TEXT}= % % % % "
    "// port that receives the typed text as UTF-8, deletions as backspaces; empty for none",
    f"{_SECTION} int SerialTextBaudRate= 9600 9600 300 4000000 // speed of {_TEXT}",
)
# Few enough bytes to leave within the write timeout at the lowest speed.
_PIECE = 16


class SerialOutput(Output):
    """Sends a trigger at each onset, and each change of the text.

    One output holds both ports: Windows opens a port only once, and they may be swapped.
    """

    def __init__(self) -> None:
        self._lines: dict[str, SerialLine] = {}
        self._box = BOXES[0]
        self._target_offset = 0
        self._warned_of_range = False

    def declare(self) -> Declaration:
        return Declaration(_PARAMETERS)

    def preflight(self, parameters: Parameters, media: Media) -> None:
        _target_offset(parameters)
        held = {_identity(line.port) for line in self._lines.values() if not line.failed}
        for port in _ports(parameters):
            # Where a device is a file, its absence shows that it was unplugged meanwhile.
            unplugged = os.name == "posix" and not os.path.exists(port.device)
            if _identity(port) not in held or unplugged:
                port.open().close()

    def initialize(self, parameters: Parameters, media: Media) -> None:
        self.close()
        self._box = _box(parameters)
        self._target_offset = _target_offset(parameters)
        for port in _ports(parameters):
            self._lines[port.parameter] = SerialLine(port)

    def start_run(self) -> None:
        self._warned_of_range = False
        for name, line in list(self._lines.items()):
            if line.failed:
                try:
                    self._lines[name] = SerialLine(line.port)
                except ParameterError as error:
                    log.warning("%s The run goes on without it.", error)
                else:
                    line.close()

    def onset(self, onset: Onset) -> None:
        if _TRIGGER not in self._lines:
            return
        code = onset.code + self._target_offset * onset.is_target
        self._lines[_TRIGGER].send(self._box.pulse(code))
        if code > self._box.highest_code and not self._warned_of_range:
            self._warned_of_range = True
            log.warning(
                "SerialTriggerBox: the %s takes codes up to %d. Higher ones, such as %d, start "
                "again at 1. StimulusCode in the recording is not affected.",
                *(self._box.name, self._box.highest_code, code),
            )

    def enter(self, entry: Entry) -> None:
        if _TEXT in self._lines:
            keys = _keystrokes(entry.before, entry.after).encode(errors="replace")
            pieces = range(0, len(keys), _PIECE)
            self._lines[_TEXT].send(Write(keys[start : start + _PIECE]) for start in pieces)

    def poll(self) -> None:
        for line in self._lines.values():
            line.report()

    def stop_run(self) -> None:
        for line in self._lines.values():
            line.drain()
            line.report()

    def close(self) -> None:
        while self._lines:
            self._lines.popitem()[1].close()


def _keystrokes(before: str, after: str) -> str:
    """What one would type to turn ``before`` into ``after``."""
    differences = (index for index, (old, new) in enumerate(zip(before, after)) if old != new)
    kept = next(differences, min(len(before), len(after)))
    return "\b" * (len(before) - kept) + after[kept:]


def _box(parameters: Parameters) -> TriggerBox:
    return BOXES[parameters.integer("SerialTriggerBox", 0, len(BOXES) - 1)]


def _target_offset(parameters: Parameters) -> int:
    return parameters.integer("SerialTriggerTargetOffset", 0, _box(parameters).highest_code - 1)


def _identity(port: Port) -> str:
    """The same for all names of one device."""
    if os.name == "posix":
        return os.path.realpath(port.device)
    return port.device.upper().rpartition("\\")[2]


def _ports(parameters: Parameters) -> list[Port]:
    box = _box(parameters)
    text_rate = parameters.integer("SerialTextBaudRate", 300, 4_000_000)
    trigger = Port(_TRIGGER, parameters.text(_TRIGGER).strip(), box.baud_rate, box.opening)
    text = Port(_TEXT, parameters.text(_TEXT).strip(), text_rate)
    ports = [port for port in (trigger, text) if port.device]
    if len(ports) == 2 and text.device != LOOPBACK and _identity(text) == _identity(trigger):
        raise ParameterError(
            f"{_TEXT}: is {excerpt(text.device)}, the same port as {_TRIGGER}, so letters would "
            "become triggers. Choose another port, or leave one of them empty."
        )
    return ports
