"""What can go wrong for the simulated participant, on a schedule or when a script says so."""

from __future__ import annotations

import logging
from bisect import bisect_right
from typing import Sequence

import numpy as np

from ...bci2000_bridge.arrays import Floats
from ...bci2000_bridge.channels import find_channel
from ...bci2000_bridge.errors import ParameterError, excerpt
from ...bci2000_bridge.module import Declaration
from ...bci2000_bridge.parameters import Parameters
from ...bci2000_bridge.states import State, States

log = logging.getLogger(__name__)

_AWAY, _LATE, _BAD = "SimulatedAway", "SimulatedLate", "SimulatedBad"
_FAULTS = ("noisy", "flat", "hum")
_FAULT_MICROVOLTS = 100.0  # RMS, about ten times the EEG
_MAINS_HERTZ = 50.0
_LONGEST_DELAY = 0.3

DECLARATION = Declaration(
    (
        "Source:Simulated%20Participant list SimulatedAwayTimes= 0 % % % "
        "// when the participant looks away, looks back, and so on, such as 60s 120s",
        "Source:Simulated%20Participant list SimulatedDelayTimes= 0 % % % "
        "// when SimulatedDelay begins, ends, and so on; empty for the whole run",
        "Source:Simulated%20Participant string SimulatedBadChannel= % % % % "
        "// name or number of an electrode that goes bad; empty for none",
        "Source:Simulated%20Participant list SimulatedBadTimes= 0 % % % "
        "// when that electrode goes bad, recovers, and so on; empty for the whole run",
        "Source:Simulated%20Participant string SimulatedFault= noisy noisy % % "
        "// what a bad electrode is: noisy, flat or hum",
    ),
    (State(_AWAY, 1), State(_LATE, 9), State(_BAD, 16)),
)


class Mishaps:
    """Three states say what is wrong now, so the recording holds it.

    SimulatedAway is 1 while the participant looks away, SimulatedLate the milliseconds by which
    responses come late, and SimulatedBad the bad channel's number. A schedule sets its state only
    at its own times, and leaves it to the Operator in between.

    ``steady_delay`` is the seconds of delay that hold throughout, apart from the state.
    """

    def __init__(self, parameters: Parameters, labels: Sequence[str], seed: int) -> None:
        self._rate = parameters.sampling_rate
        self._fault = parameters.option("SimulatedFault", _FAULTS)
        delay = parameters.seconds("SimulatedDelay", _LONGEST_DELAY)
        late = _times(parameters, "SimulatedDelayTimes")
        self.steady_delay = 0.0 if late else delay
        self._schedules = {
            _AWAY: (_times(parameters, "SimulatedAwayTimes"), 1),
            _LATE: (late, round(1000 * delay)),
            _BAD: (_times(parameters, "SimulatedBadTimes") or [0.0], _bad(parameters, labels)),
        }
        self._scheduled = dict.fromkeys(self._schedules, 0)
        self._chance = np.random.RandomState([seed, 1])
        self._clock = self._unknown = 0

    def follow(self, states: States) -> None:
        """Set the states whose time has come with this block."""
        for name, (times, value) in self._schedules.items():
            due = value * (bisect_right(times, self._clock / self._rate) % 2)
            if due != self._scheduled[name]:
                states[name] = self._scheduled[name] = due

    def spoil(self, signal: Floats, states: States) -> Floats:
        """Return the block as it leaves the electrodes, and move the clock past it."""
        number, (channels, samples) = states[_BAD], signal.shape
        start, self._clock = self._clock, self._clock + samples
        if number > channels and number != self._unknown:
            self._unknown = number
            log.warning("SimulatedBad is %d, but there are %d channels.", number, channels)
        if not 0 < number <= channels:
            return signal
        spoiled = signal.copy()
        if self._fault == "flat":
            spoiled[number - 1] = 0
        elif self._fault == "hum":
            phase = 2 * np.pi * _MAINS_HERTZ * np.arange(start, self._clock) / self._rate
            spoiled[number - 1] += _FAULT_MICROVOLTS * np.sqrt(2) * np.sin(phase)
        else:
            spoiled[number - 1] += self._chance.normal(0, _FAULT_MICROVOLTS, samples)
        return spoiled


def is_away(states: States) -> bool:
    """Whether the participant sees no flash."""
    return bool(states[_AWAY])


def lateness(states: States) -> float:
    """The seconds by which a response to this block's flash comes late."""
    return states[_LATE] / 1000


def clear(states: States) -> None:
    """Let the next run begin with nothing wrong."""
    for state in DECLARATION.states:
        states[state.name] = 0


def _times(parameters: Parameters, name: str) -> list[float]:
    times = parameters.times(name)
    if times != sorted(times) or min(times, default=0) < 0:
        raise ParameterError(f"{name}: must be rising times from the run's start, as in 60s 120s.")
    return times


def _bad(parameters: Parameters, labels: Sequence[str]) -> int:
    given = parameters.text("SimulatedBadChannel")
    if not given:
        if parameters.texts("SimulatedBadTimes"):
            raise ParameterError("SimulatedBadChannel: is empty, but SimulatedBadTimes needs one.")
        return 0
    index = find_channel(given, labels)
    if index is None:
        raise ParameterError(
            f"SimulatedBadChannel: {excerpt(given)} is none of {excerpt(' '.join(labels), 200)}."
        )
    return index + 1
