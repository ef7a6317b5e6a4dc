"""A sampling rate and block size at which a preset's flash timing is exact."""

from __future__ import annotations

import logging
from typing import Iterable

from ...bci2000_bridge.parameters import Parameters

log = logging.getLogger(__name__)

_RATES = (256, 240, 250, 200)
_LONGEST_BLOCK = 0.04
_SHORTEST_BLOCK, _USUAL_BLOCK = 0.01, 8 / 256
_EXACT, _NEAR_ENOUGH = 0.0001, 0.004  # seconds by which a flash's timing is off
_NAMES = ("StimulusDuration", "ISIMinDuration", "ISIMaxDuration")


def suitable_clock(
    parameters: Parameters, longest_block: float = _LONGEST_BLOCK
) -> dict[str, object]:
    """SamplingRate and SampleBlockSize: the longest block that fits, or else BCI2000's usual."""
    usual: dict[str, object] = {"SamplingRate": "256Hz", "SampleBlockSize": 8}
    if not all(parameters.text(name, "").endswith("s") for name in _NAMES):
        return usual  # they count blocks
    durations = [parameters.seconds(name) for name in _NAMES]
    for rate in _RATES:
        for size in range(int(longest_block * rate), 3, -1):
            counts = [seconds * rate / size + 1e-6 for seconds in durations]
            if all(count % 1 < 0.005 for count in counts) and counts[0] + counts[1] >= 2:
                return {"SamplingRate": f"{rate}Hz", "SampleBlockSize": size}
    return usual


def missing_clock(
    parameters: Parameters, given: Iterable[str], longest_block: float = _LONGEST_BLOCK
) -> dict[str, object]:
    """What ``suitable_clock`` would set, less the parameters named in ``given``."""
    kept = {name.lower() for name in given}
    clock = suitable_clock(parameters, longest_block)
    return {name: value for name, value in clock.items() if name.lower() not in kept}


def clock_at_rate(parameters: Parameters, longest_block: float) -> dict[str, object]:
    """A SampleBlockSize for the SamplingRate as it is, and the flash durations if none fits them.

    Those are rounded to the nearest block, with a warning. BCI2000 would round them down.
    """
    rate = parameters.sampling_rate
    if not all(parameters.text(name, "").endswith("s") for name in _NAMES):
        return {"SampleBlockSize": max(round(_USUAL_BLOCK * rate), 1)}  # they count blocks
    flash, least, most = (parameters.seconds(name) for name in _NAMES)
    ends = (flash, flash + least, flash + most)  # from the onset, so that errors do not add up

    def blocks(size: int) -> list[int]:
        lit = max(round(flash * rate / size), 1)
        return [lit, *(max(round(end * rate / size), lit, 2) for end in ends[1:])]

    sizes = range(max(int(_SHORTEST_BLOCK * rate), 1), max(int(longest_block * rate), 1) + 1)
    errors = {
        size: max(abs(count * size / rate - end) for count, end in zip(blocks(size), ends))
        for size in sizes
    }
    best = min(errors.values())
    allowed = _EXACT if best <= _EXACT else max(best, _NEAR_ENOUGH)
    size = max(size for size in sizes if errors[size] <= allowed)
    lit, shortest, longest = blocks(size)
    counts = dict(zip(_NAMES, (lit, shortest - lit, longest - lit)))
    if best > _EXACT:
        rounded = [f"{name} {count * size / rate * 1000:.4g}ms" for name, count in counts.items()]
        log.warning("At %g Hz the flashes' timing is rounded to %s.", rate, ", ".join(rounded))
    return {"SampleBlockSize": size, **counts}
