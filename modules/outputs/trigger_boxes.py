"""The bytes that make each family of trigger box put out a pulse."""

from __future__ import annotations

from typing import NamedTuple

from .serial_line import Write

_PULSE_MS = 10
_PULSE = _PULSE_MS / 1000
# Between two pulses the lines rest at 0, or a repeated code would look like one long pulse.
_REST = 0.010
_RESET = Write(b"\0", _REST)


class TriggerBox(NamedTuple):
    """A box that takes ``prefix`` and then a code of ``code_bytes`` bytes, low byte first."""

    name: str
    baud_rate: int
    needs_reset: bool
    opening: tuple[Write, ...] = ()
    prefix: bytes = b""
    code_bytes: int = 1

    @property
    def highest_code(self) -> int:
        """The largest code that fits."""
        return (1 << 8 * self.code_bytes) - 1

    def pulse(self, code: int) -> tuple[Write, ...]:
        """One trigger. Codes that are too large start again at 1, since 0 is no pulse at all."""
        wrapped = (code - 1) % self.highest_code + 1
        data = self.prefix + wrapped.to_bytes(self.code_bytes, "little")
        return (Write(data, _PULSE), _RESET) if self.needs_reset else (Write(data, _PULSE + _REST),)


# In the order of SerialTriggerBox's values.
BOXES = (
    TriggerBox("Brain Products TriggerBox", 115_200, needs_reset=True, opening=(_RESET,)),
    TriggerBox("Brain Products TriggerBox Plus", 2_000_000, needs_reset=True, opening=(_RESET,)),
    TriggerBox("BioSemi USB", 115_200, needs_reset=False),
    # A switch on this box makes it pulse or hold. Resetting it suits both positions.
    TriggerBox("NeuroSpec MMBT-S", 9_600, needs_reset=True, opening=(_RESET,)),
    TriggerBox(
        "Cedrus c-pod or StimTracker",
        115_200,
        needs_reset=False,
        opening=(Write(b"mp" + _PULSE_MS.to_bytes(4, "little")),),
        prefix=b"mh",
        code_bytes=2,
    ),
)
