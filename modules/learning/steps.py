"""Long calculations in small steps, so that the running module can spread them over blocks.

A calculation is a generator that yields the seconds that each step is reckoned to take. The
reckoning rests on array sizes and never on a clock, so every machine does the same in each block.
"""

from __future__ import annotations

from typing import Generator, TypeVar

Result = TypeVar("Result")
Steps = Generator[float, None, Result]

_OPERATIONS_A_SECOND = 4e9  # multiplications with their additions, on one modest core
_OVERHEAD_SECONDS = 5e-5


def cost(operations: float) -> float:
    """The reckoned seconds of a step."""
    return _OVERHEAD_SECONDS + operations / _OPERATIONS_A_SECOND


def finish(steps: Steps[Result]) -> Result:
    """Take all steps at once."""
    try:
        while True:
            next(steps)
    except StopIteration as end:
        result: Result = end.value
        return result
