"""Counting the flashes that reached the screen late."""

from __future__ import annotations

import logging

log = logging.getLogger(__name__)

# Waiting for the next refresh takes up to one frame. Well beyond that, a refresh was missed.
_LATE_FRAMES = 1.5

UNSYNCHRONISED = (
    "The speller's frames do not wait for the monitor, so when a flash appears is unknown and late "
    "ones cannot be counted. Turn vertical sync on and variable refresh off in the graphics "
    "driver, and use no remote desktop. A photodiode shows the true timing."
)


class FrameCount:
    """The frames of one run that started or ended a flash."""

    def __init__(self) -> None:
        self._frames = 0
        self._late = 0
        self._slowest = 0.0

    def add(self, seconds: float, frame_seconds: float) -> None:
        """Count a frame that took ``seconds`` from the request to the flip."""
        self._frames += 1
        self._late += seconds > _LATE_FRAMES * frame_seconds
        self._slowest = max(self._slowest, seconds)

    def report(self, is_synchronous: bool | None) -> None:
        """Log the count, as a warning if any frame was late.

        ``is_synchronous`` says whether flips wait for the monitor; None if there is no monitor.
        """
        if self._late:
            log.warning(
                "%d of %d frames were late, and the slowest took %.0f ms. Close other programs, "
                "or use a smaller window.",
                *(self._late, self._frames, self._slowest * 1000),
            )
        elif self._frames and is_synchronous:
            log.info("None of %d frames was late.", self._frames)
        elif self._frames and is_synchronous is None:
            log.info("%d frames went to no monitor, so their timing is unknown.", self._frames)
        if self._frames and is_synchronous is False:
            log.warning("%s", UNSYNCHRONISED)
