"""Whether a flip waits for the monitor. One that does not is never late, and proves nothing."""

from __future__ import annotations

import math
from time import perf_counter
from typing import Callable, Sequence

_FLIPS = 8
_IN_STEP = 0.6  # 1 if all flips end on a refresh, and near 0 if they end anywhere
_ATTEMPTS = 2  # another program may have held the first up


def waits_for_monitor(flip: Callable[[], None], rates: Sequence[float]) -> bool:
    """Flip at times all over a frame, and see whether the flips end in step with one of ``rates``.

    Each comes after more than a frame's rest, since SDL feigns vertical sync by pacing quick ones.
    """
    return any(_in_step(flip, rates) >= _IN_STEP for _ in range(_ATTEMPTS))


def _in_step(flip: Callable[[], None], rates: Sequence[float]) -> float:
    flip()
    ends = [perf_counter()]
    for number in range(_FLIPS):
        due = ends[-1] + (1 + (number + 0.5) / _FLIPS) / min(rates)
        while perf_counter() < due:  # on Windows, a sleep ends on a tick of nearly a frame
            pass
        flip()
        ends.append(perf_counter())
    gaps = [later - earlier for earlier, later in zip(ends, ends[1:])]
    return max(sum(math.cos(math.tau * gap * rate) for gap in gaps) / _FLIPS for rate in rates)
