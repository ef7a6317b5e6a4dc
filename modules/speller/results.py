"""Matching the scores that signal processing reports to the flashes that they belong to."""

from __future__ import annotations

import math
from collections import Counter
from typing import NamedTuple

from ...bci2000_bridge.parameters import Parameters
from ..decoding.evidence import Result
from ..paradigms.paradigm import Flash
from ..processing.averaging import Averaging

_GRACE_SECONDS = 0.25  # a result may be this late: onsets from a photodiode, or results queueing
_UNKNOWN_EPOCH_SECONDS = 2.0


class _Awaited(NamedTuple):
    flash: Flash
    sequence: int
    block: int
    trial: int


class Results:
    """A result carries only its code, so it is given to the oldest flash of that code still due.

    Flashes of an earlier trial stay in line to take their own results, which are then dropped.
    """

    def __init__(self, parameters: Parameters) -> None:
        self._averaging = Averaging.read(parameters)
        block, known = parameters.block_duration, "EpochLength" in parameters
        epoch = parameters.seconds("EpochLength") if known else _UNKNOWN_EPOCH_SECONDS
        self._earliest = math.floor(epoch / block) - 1 if known else 0
        self._latest = math.ceil((epoch + _GRACE_SECONDS) / block) + 1
        self._awaited: list[_Awaited] = []
        self._shown: Counter[int] = Counter()
        self._trial = 0
        self.lost = self.lost_in_trial = 0

    def next_trial(self) -> None:
        """From now on, no result of a flash shown so far counts."""
        self._trial += 1
        self._shown.clear()
        self.lost_in_trial = 0

    def expect(self, flash: Flash, sequence: int, block: int) -> None:
        """Note a flash that began in ``block``."""
        self._shown[flash.code] += 1
        if self._averaging.single or self._shown[flash.code] == self._averaging.epochs:
            self._awaited.append(_Awaited(flash, sequence, block, self._trial))

    def expire(self, block: int) -> None:
        """Give up on the results that should have come by ``block``."""
        while self._awaited and block - self._awaited[0].block > self._latest:
            if self._awaited.pop(0).trial == self._trial:
                self.lost += 1
                self.lost_in_trial += 1

    def match(self, code: int, value: float, rejected: bool, block: int) -> Result | None:
        """The result that a reported value stands for, if it belongs to this trial."""
        awaited = next((one for one in self._awaited if one.flash.code == code), None)
        if awaited is None or block - awaited.block < self._earliest:
            return None
        self._awaited.remove(awaited)
        if awaited.trial != self._trial:
            return None
        value = value if math.isfinite(value) else 0.0
        epochs = self._averaging.epochs
        if self._averaging.single:
            return Result(awaited.flash, value * epochs, awaited.sequence, 1, rejected)
        return Result(awaited.flash, value, awaited.sequence, epochs)

    def pending(self) -> list[Flash]:
        """This trial's flashes whose results are still to come."""
        return [one.flash for one in self._awaited if one.trial == self._trial]
