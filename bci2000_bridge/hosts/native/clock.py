"""The clock that BCI2000's time stamps are read from.

BCI2000 rounds it up. Rounded down, StimulusTime could come before its own block's SourceTime.
"""

from __future__ import annotations

import sys
import time

if sys.platform == "win32":
    import ctypes

    def milliseconds() -> int:
        """The performance counter, which ``time.perf_counter`` shifts before Python 3.10."""
        count, frequency = ctypes.c_int64(), ctypes.c_int64()
        ctypes.windll.kernel32.QueryPerformanceCounter(ctypes.byref(count))
        ctypes.windll.kernel32.QueryPerformanceFrequency(ctypes.byref(frequency))
        return -(-count.value * 1000 // frequency.value)

else:

    def milliseconds() -> int:
        """The system's monotonic clock."""
        return -(-time.clock_gettime_ns(time.CLOCK_MONOTONIC) // 1_000_000)
