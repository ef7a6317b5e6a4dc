"""The durations of a run's phases, in blocks."""

from __future__ import annotations

from dataclasses import dataclass

from ...bci2000_bridge.errors import ParameterError
from ...bci2000_bridge.module import Declaration
from ...bci2000_bridge.parameters import Parameters

_DURATIONS = (
    ("PreRunDuration", "1", "pause before the first selection"),
    ("PostRunDuration", "0", "pause after the last selection"),
    ("PreSequenceDuration", "2s", "pause before a selection's flashes"),
    ("PostSequenceDuration", "2s", "pause after them, lengthened if the last scores need it"),
    ("StimulusDuration", "62.5ms", "length of a flash"),
    ("ISIMinDuration", "62.5ms", "shortest time from a flash's end to the next flash"),
    ("ISIMaxDuration", "62.5ms", "longest such time; each is drawn evenly between the two"),
)

DECLARATION = Declaration(
    (
        *(
            f"Application:Sequencing float {name}= {value} {value} 0 % // {comment}"
            for name, value, comment in _DURATIONS
        ),
        "Application:Sequencing int NumberOfSequences= 15 15 1 % // sequences in a selection",
    )
)


@dataclass(frozen=True)
class Timing:
    """As in BCI2000, durations are rounded down to whole blocks."""

    pre_run: int
    post_run: int
    pre_sequence: int
    post_sequence: int
    stimulus: int
    least_gap: int
    most_gap: int
    block_duration: float

    @classmethod
    def read(cls, parameters: Parameters, warn: bool = False) -> Timing:
        """``warn`` reports the flash durations that lose over a millisecond by rounding."""
        names = [name for name, _, _ in _DURATIONS]
        a, b, c, d = (parameters.blocks(name) for name in names[:4])
        flash, least, most = (parameters.blocks(name, warn) for name in names[4:])
        block = parameters.block_duration
        if flash < 1 or flash + least < 2:
            raise ParameterError(
                f"StimulusDuration: a flash needs one block of {block * 1000:.4g}ms, and two with "
                "ISIMinDuration. Lengthen them, or lower SampleBlockSize."
            )
        if most < least:
            raise ParameterError("ISIMaxDuration: must be at least ISIMinDuration.")
        return cls(a, b, c, d, flash, least, most, block)

    @property
    def shortest_period(self) -> float:
        """The least seconds from one onset to the next."""
        return (self.stimulus + self.least_gap) * self.block_duration
