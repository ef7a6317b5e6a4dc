"""A sampling rate and block size at which a preset's flash timing is exact."""

from __future__ import annotations

from typing import Iterable

from ...bci2000_bridge.parameters import Parameters

_RATES = (256, 240, 250, 200)
_LONGEST_BLOCK = 0.04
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
