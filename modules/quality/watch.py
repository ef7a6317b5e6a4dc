"""The judge on a running signal: it says what goes wrong, once, and when that is over."""

from __future__ import annotations

from collections import deque
from typing import Sequence

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats
from .baseline import Baseline, lower_median
from .faults import FAULTS, FLAT, NOT_EEG, of_channels, of_hum, of_lost_data, of_scale
from .judge import Judge, Judgement, is_other_scale
from .measures import measure, stretch_length, thinning

# All in stretches of 0.8 s.
_RECENT, _FAULTY = 5, 4  # a channel is bad when so many of the recent ones have a fault
_RECOVERY, _LONGEST_RECOVERY = 6, 96  # clear ones in a row; it doubles with each relapse
_STANDING = 30  # after it last was so, a channel no longer counts as having a fault now
_HUM, _SCALE = 4, 12  # in a row. An amplifier's start-up swings last for up to 8.
_SHARED_RECOVERY, _LINK_RECOVERY = 12, 75
_GAPS, _GAPS_AMONG = 3, 12  # one brief gap does no harm, but so many among so many do
_MEMORY = 150  # of the running covariance


class _Alarm:
    """Goes on after ``rise`` bad stretches in a row, and off after ``fall`` clear ones."""

    def __init__(self, rise: int, fall: int, over: str) -> None:
        self._needed, self._over = (rise, fall), over
        self._is_on, self._count = False, 0
        self.standing = ""  # the complaint, for as long as it is on

    def update(self, complaint: str, is_clear: bool) -> list[str]:
        self._count = self._count + 1 if (is_clear if self._is_on else complaint) else 0
        if self._count < self._needed[self._is_on]:
            return []
        self._is_on, self._count = not self._is_on, 0
        self.standing = complaint if self._is_on else ""
        return [complaint if self._is_on else self._over]


class SignalWatch:
    """Follows the raw signal. What it finds does not depend on the size of the blocks.

    Args:
        labels: the channels' names.
        rate: in Hz.
        baseline: the same channels at calibration, if known.

    Attributes:
        bad: for each channel, whether it has a fault of its own. What all share does not count.
        rms: each channel's in the last stretch without lost data, in µV; None before the first.
        scale: the good channels' size over the baseline's in the last 4 s; 1 without a baseline.
    """

    def __init__(self, labels: Sequence[str], rate: float, baseline: Baseline | None) -> None:
        count = len(labels)
        if baseline is not None and baseline.covariance.shape != (count, count):
            raise ValueError(
                f"baseline: has {len(baseline.covariance)} channels, and there are {count} labels."
            )
        self.bad: Booleans = np.zeros(count, bool)
        self.rms: Floats | None = None
        self._named, self._confirmed = [""] * count, np.zeros(count, int)
        self.scale = 1.0
        self._covariance: Floats | None = None if baseline is None else baseline.covariance
        self._unlearnt: tuple[Floats, float] | None = None
        self._labels, self._rate, self._judge = tuple(labels), rate, Judge(baseline)
        self._learns = baseline is None
        self._length, self._skip, self._filled = stretch_length(rate), thinning(rate), 0
        self._stretch = np.zeros((len(range(0, self._length, self._skip)), count))
        self._faults, self._judged = np.zeros((_RECENT, count), np.int64), 0
        self._clear_for, self._recovery = np.zeros(count, int), np.full(count, _RECOVERY // 2)
        self._scales: deque[float] = deque(maxlen=_RECENT)
        self._levels: deque[float] = deque(maxlen=_MEMORY)
        self._gaps: deque[bool] = deque(maxlen=_GAPS_AMONG)
        self._shape = np.zeros((count, count))
        self._link = _Alarm(1, _LINK_RECOVERY, "No data have been lost for a minute.")
        self._hum = _Alarm(_HUM, _SHARED_RECOVERY, "The mains hum has gone.")
        self._size = _Alarm(
            _SCALE, _SHARED_RECOVERY, "The signal's size is as at calibration again."
        )

    @property
    def covariance(self) -> Floats | None:
        """The baseline's, or without one an estimate, which is None at first.

        It rests on about the last two minutes of stretches in which all channels were good.
        """
        self._learn()
        return self._covariance

    @property
    def faults(self) -> list[str]:
        """What is wrong with each channel now: one of ``FAULTS``.

        After a burst of blinks, a large frontal channel may never be clear by a margin. It stays
        ``bad``, but has no fault once none has lasted for a while.
        """
        stands = self.bad & (self._judged - self._confirmed < _STANDING)
        return [fault if own else "" for fault, own in zip(self._named, stands)]

    @property
    def shared(self) -> list[str]:
        """A sentence for each fault that stands now and is no one channel's."""
        return [one.standing for one in (self._link, self._hum, self._size) if one.standing]

    def push(self, samples: Floats) -> list[str]:
        """Take a block of samples x channels, in µV, and return sentences for the log, if any."""
        said: list[str] = []
        self._learn()
        while len(samples):
            part, first = samples[: self._length - self._filled], -(-self._filled // self._skip)
            kept = part[-self._filled % self._skip :: self._skip]
            self._stretch[first : first + len(kept)] = kept
            self._filled, samples = self._filled + len(part), samples[len(part) :]
            if self._filled == self._length:
                self._filled = 0
                said += self._assess()
        return said

    def _assess(self) -> list[str]:
        if not self._labels:
            return []
        measures = measure(self._stretch[None], self._rate / self._skip)
        found = self._judge(measures)
        self._gaps.append(found.lost)
        is_failing = measures.long_lost[0] or sum(self._gaps) >= _GAPS
        said = self._link.update(of_lost_data() if is_failing else "", not found.lost)
        if found.lost:
            return said
        self.rms = measures.rms[0]
        said += self._follow_channels(found)
        said += self._hum.update(of_hum(found.hum) if found.hum else "", found.hum_is_clear)
        if found.scale:
            self._scales.append(found.scale)
            self.scale = lower_median(np.array(self._scales))
            is_other = is_other_scale(self.scale) and is_other_scale(found.scale)
            complaint = of_scale(self.scale) if is_other else ""
            said += self._size.update(complaint, not is_other_scale(self.scale, by_a_margin=True))
        if self._learns and not (found.faults.any() or self.bad.any()):
            self._learn()
            self._unlearnt = measures.rest[0], found.level
        return said

    def _follow_channels(self, found: Judgement) -> list[str]:
        self._faults[self._judged % _RECENT] = found.faults
        self._judged += 1
        self._clear_for = (self._clear_for + 1) * found.clear
        lasts = (self._faults > 0).sum(axis=0) >= _FAULTY
        failed = ~self.bad & lasts
        mended = self.bad & (self._clear_for >= self._recovery)
        for channel in np.flatnonzero(lasts).tolist():
            self._named[channel], self._confirmed[channel] = self._fault_of(channel), self._judged
        self._recovery[self._clear_for > 4 * _LONGEST_RECOVERY] = _RECOVERY // 2
        if not (failed.any() or mended.any()):
            return []
        self.bad = (self.bad | failed) & ~mended
        self._recovery[failed] = np.minimum(2 * self._recovery[failed], _LONGEST_RECOVERY)
        said = of_channels((self._labels[n], self._named[n]) for n in np.flatnonzero(failed))
        return said + [f"Channel {self._labels[n]} has recovered." for n in np.flatnonzero(mended)]

    def _fault_of(self, channel: int) -> str:
        recent = [FAULTS[code] for code in self._faults[:, channel].tolist() if code]
        fault = max(recent, key=recent.count)
        is_marker = fault == FLAT and NOT_EEG in recent  # flat between its pulses
        return NOT_EEG if is_marker else fault

    def _learn(self) -> None:
        """Average stretches at equal size, so that an artefact weighs no more than any other.

        With many channels this costs as much as judging a stretch, so it waits for the next block.
        """
        if self._unlearnt is None:
            return
        (rest, level), self._unlearnt = self._unlearnt, None
        self._levels.append(level)
        products = rest.T @ rest
        products *= len(products) / np.trace(products)
        products -= self._shape
        products /= len(self._levels)
        self._shape += products
        size = lower_median(np.array(self._levels)) ** 2 / lower_median(np.diag(self._shape))
        self._covariance = self._shape * size
