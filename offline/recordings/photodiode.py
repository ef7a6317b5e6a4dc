"""When the flashes really reached the screen, by a light sensor in the recording."""

from __future__ import annotations

import re
from typing import Iterator, NamedTuple

import numpy as np

from ...bci2000_bridge.arrays import Floats, Integers
from ...bci2000_bridge.channels import channel_numbers
from ...bci2000_bridge.dat import Recording
from ...bci2000_bridge.expression import SIGNAL, Expression, Place
from ...modules.processing.onsets import DEFAULT_ONSET
from .converted import PAUSE_PERIODS
from .onsets import as_recorded, changes_for, detector_for, onset_expression

_NAMED = re.compile(r"photo|diode|light|opto", re.IGNORECASE)
_INPUT = re.compile(r"digital|trigger", re.IGNORECASE)  # a sensor only if it follows the flashes
_SEARCHED_FLASHES, _SEARCHED_SECONDS = 60, 30
_TWO_LEVELS = 0.75  # share of samples near either extreme; a sine has 0.6
_LONGEST_DELAY = 0.5  # seconds
_BLURRING_MS = 15.0  # 60 Hz refreshes alone give a jitter of 5
_MOST_LISTED = 5


class Light(NamedTuple):
    """What a sensor saw.

    Attributes:
        expression: is true while it sees light.
        begins_epochs: whether it is the OnsetExpression.
        delays: ms from each flash's states to its light, for those that were seen.
        missed: the seconds at which the others began.
        extra: the number of pulses that belong to no flash.
        period: the usual ms from one flash to the next.
    """

    expression: str
    begins_epochs: bool
    delays: Floats
    missed: Floats
    extra: int
    period: float

    def summary(self) -> str:
        """The delay and the jitter."""
        delays, total = self.delays, len(self.delays) + len(self.missed)
        seen = f"The light sensor ({self.expression}) saw {len(delays)} of {total} flashes."
        if not len(delays):
            return seen
        return (
            f"{seen} Their delay is {delays.mean():.1f} ms on average, from {delays.min():.0f} to "
            f"{delays.max():.0f}, and their jitter {delays.std():.1f} ms (standard deviation)."
        )

    def faults(self) -> Iterator[str]:
        """A sentence for each, with the remedy."""
        if len(self.missed):
            times = ", ".join(f"{seconds:.1f}" for seconds in self.missed[:_MOST_LISTED])
            yield (
                f"It missed {len(self.missed)}, at {times} s"
                f"{' and later' * (len(self.missed) > _MOST_LISTED)}. Check the sensor's place "
                "and threshold, and PhotoDiodePatch. If those are right, the screen skipped them."
            )
        if self.extra > len(self.delays) / 10:
            yield (
                f"It gave {self.extra} further pulses. The backlight flickers, or the threshold "
                "lies in the noise. Stock processing would begin an epoch at each."
            )
        if len(self.delays) and self.delays.std() > _BLURRING_MS:
            yield (
                "So much jitter blurs the response. Close other programs, turn on vertical sync, "
                "or begin the epochs at the sensor with OnsetExpression."
            )
        if self.begins_epochs and (self.delays >= self.period).any():
            yield (
                "Some light came after the next flash's code was set, so its epoch took the wrong "
                f"code. Flash more slowly, or set OnsetExpression to {DEFAULT_ONSET}."
            )


def measure_light(recording: Recording, wanted: str | None = None) -> Light | None:
    """None without flashes or a sensor. ``wanted`` replaces the recording's OnsetExpression."""
    if "StimulusCode" not in recording.states:
        return None
    with recording.blamed():
        flashes = _flashes(recording)
        own = onset_expression(recording, wanted)
        is_own = detector_for(recording, own).reads_sensor
        if len(flashes) < 2:
            return None
        expression = own if is_own else _found(recording, flashes)
        if not expression:
            return None
        pulses = _rises(recording, expression)
    rate, period = recording.sampling_rate, float(np.median(np.diff(flashes)))
    earliest = _least_delay(flashes, pulses, period, rate) - period / 4
    # The run's end may have cut the last flashes' light off.
    last = flashes[flashes + earliest + period > recording.samples]
    flashes = flashes[: len(flashes) - len(last)]
    delays = np.append(pulses, np.inf)[np.searchsorted(pulses, flashes + earliest)] - flashes
    seen = delays < earliest + period
    extra = max(len(pulses) - int(seen.sum()) - len(last), 0)
    ms = 1000 / rate
    return Light(expression, is_own, delays[seen] * ms, flashes[~seen] / rate, extra, period * ms)


def _flashes(recording: Recording) -> Integers:
    detector = detector_for(recording, as_recorded(recording, DEFAULT_ONSET))
    samples, values = changes_for(recording, detector)
    onsets = detector.find(zip(samples.tolist(), values.tolist()))
    return np.array([onset.sample for onset in onsets], np.int64)


def _rises(recording: Recording, expression: str) -> Integers:
    """To the sample, also where the expression tests one element of each block."""
    text = SIGNAL.sub(lambda match: str(Place.of(match)._replace(element=None)), expression)
    detector = detector_for(recording, text)
    samples, values = changes_for(recording, detector)
    truth = values[:, -1]
    if not detector.channels:
        truth = Expression(text).evaluate(dict(zip(detector.names, values.T)))
    rises: Integers = samples[np.diff((truth != 0) * 1, prepend=1) > 0]
    return rises


def _least_delay(flashes: Integers, pulses: Integers, period: float, rate: float) -> float:
    """Only a flash after a pause shows which pulse is its own, however late that is."""
    firsts = flashes[np.diff(flashes, prepend=-np.inf) > PAUSE_PERIODS * period]
    delays = np.append(pulses, np.inf)[np.searchsorted(pulses, firsts - period / 4)] - firsts
    return float(delays.min()) if delays.min() < _LONGEST_DELAY * rate else 0.0


def _found(recording: Recording, flashes: Integers) -> str:
    """An expression for a state or channel that is named like a sensor, or pulses like one."""
    rate = recording.sampling_rate
    flashes = flashes[flashes < flashes[0] + _SEARCHED_SECONDS * rate][:_SEARCHED_FLASHES]
    start = max(int(flashes[0] - rate / 4), 0)
    stop = min(int(flashes[-1] + rate / 4), recording.samples)
    names = [name for name in recording.states if _NAMED.search(name) or _INPUT.search(name)]
    states = recording.states_at(names, np.arange(start, stop))
    numbers = channel_numbers(range(len(recording.channels)), recording.channels)
    terms = [*names, *(str(Place(number, None)) for number in numbers)]
    rows = [*states.values(), *recording.signal(start, stop)]
    named = ""
    for term, label, row in zip(terms, [*names, *recording.channels], rows):
        if not np.isfinite(row).all():
            continue
        low, high = np.percentile(row, [2, 98])
        middle, margin = (low + high) / 2, (high - low) / 5
        is_inverted = np.median(row[: max(flashes[0] - start, 1)]) > middle
        pulses = (np.diff((row > middle) * 1) > 0).sum()
        has_levels = ((row < low + margin) | (row > high - margin)).mean() > _TWO_LEVELS
        follows = 0.5 <= pulses / len(flashes) <= 1.5
        if has_levels and (follows or _NAMED.search(label)):
            return f"{term}{'<' if is_inverted else '>'}{middle:.6g}"
        if _NAMED.search(label):  # it holds only noise, and no threshold finds a flash
            named = named or f"{term}>{2 * row.max() - row.min():.6g}"
    return named
