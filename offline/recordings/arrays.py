"""A run from an array or an MNE ``Raw``, with its flashes."""

from __future__ import annotations

import logging
from typing import Any, Iterable, Sequence

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats, Integers
from ...bci2000_bridge.errors import P300KitError
from .converted import ConvertedRecording, Series, after_pauses
from .dataset import Dataset
from .given_cells import read_flashes, read_layout, read_targets
from .run import SpellingRun

log = logging.getLogger(__name__)

_LEAST_EEG, _MOST_EEG = 0.2, 1e5  # µV, the usual channel's standard deviation
_SHORTEST_PERIOD = 0.015  # seconds; a screen's frame is longer
_SPREAD_SAMPLES = 10_000


def make_dataset(
    eeg: Any,
    onsets: Iterable[float],
    cells: Iterable[Any],
    layout: Sequence[Sequence[str]],
    targets: Iterable[int | str] | None = None,
    *,
    sampling_rate: float | None = None,
    channels: Sequence[str] | None = None,
    selections: Iterable[int] | None = None,
    name: str = "array",
) -> Dataset:
    """One run from another system, for ``calibrate`` and ``evaluate``, alone or in a list.

    Args:
        eeg: an MNE ``Raw``, of which the EEG channels that are not marked bad are taken; or an
            array of channels x samples, in microvolts.
        onsets: the sample at which each flash began, ascending. They count from 0 in an array. In
            a ``Raw`` they count as MNE's events do, so its first sample is ``first_samp``.
        cells: for each flash, the cells that it lit, as texts or as indices that count row by row
            from 0. Or booleans, flashes x cells.
        layout: the rows of the matrix, each a string or a list of what its cells type. An empty
            text is a gap.
        targets: the cell asked for in each selection, as its text or its index; None if unknown.
        sampling_rate: of an array, in Hz.
        channels: an array's channel names; by default they are numbered.
        selections: for each flash, a number that changes where a new selection begins. By default
            one begins after each gap of over four times the usual time between flashes.
        name: what messages and reports call the run.

    Returns:
        The run's selections. Their sequences are found from the cells.
    """
    first, origin = 0, "array"
    if hasattr(eeg, "get_data"):
        if sampling_rate is not None or channels is not None:
            raise P300KitError("sampling_rate and channels: a Raw has its own. Leave them out.")
        signal, channels = _of_raw(eeg, name)
        sampling_rate, first, origin = eeg.info["sfreq"], int(eeg.first_samp), "MNE"
    else:
        signal, channels = _of_array(eeg, channels)
    rate = float(_numbers("sampling_rate", sampling_rate).sum())
    if not 10 <= rate <= 1e6:
        raise P300KitError(f"sampling_rate: is {sampling_rate}. Give the samples a second, in Hz.")
    _check_size(signal, origin)
    at = _samples(onsets, rate, first, signal.shape[1])
    menu = read_layout(layout)
    lit = read_flashes(cells, menu, len(at))
    parts = np.split(np.arange(len(at)), np.flatnonzero(_beginnings(at, selections)) + 1)
    wanted = read_targets(targets, menu, [lit[own] for own in parts])
    series = [
        Series(
            at[own], lit[own], np.zeros(len(own), bool) if cell is None else lit[own, cell], cell
        )
        for own, cell in zip(parts, wanted)
    ]
    recording = ConvertedRecording(name, origin, channels, rate, signal.shape[1], _Held(signal))
    recording.set_flashes(menu, series)
    return Dataset([SpellingRun(recording)])


class _Held:
    """Unlike a lambda, it can be sent to another process."""

    def __init__(self, signal: Floats) -> None:
        self._signal = signal

    def __call__(self) -> Floats:
        return self._signal


def _of_raw(raw: Any, name: str) -> tuple[Floats, list[str]]:
    if not hasattr(raw, "first_samp"):
        raise P300KitError(f"eeg: is {type(raw).__name__}. Give the unbroken signal, as a Raw.")
    eeg = [n for n, kind in enumerate(raw.get_channel_types()) if kind == "eeg"]
    bad = [n for n in eeg if raw.ch_names[n] in raw.info["bads"]]
    if bad == eeg:
        raise P300KitError(
            "eeg: has no channel of type eeg that is not marked bad. Check raw.info['bads'], or "
            "call raw.set_channel_types."
        )
    if bad:
        names = ", ".join(raw.ch_names[n] for n in bad)
        log.warning("%s: the channels marked bad are left out: %s.", name, names)
    good = [n for n in eeg if n not in bad]
    return raw.get_data(good) * 1e6, [raw.ch_names[n] for n in good]


def _of_array(eeg: Any, channels: Sequence[str] | None) -> tuple[Floats, list[str]]:
    signal = _numbers("eeg", eeg)
    if signal.ndim != 2 or not signal.size:
        raise P300KitError(
            f"eeg: has the shape {signal.shape}. Give the unbroken signal, as channels x samples."
        )
    if len(signal) > signal.shape[1]:
        raise P300KitError(
            f"eeg: has {len(signal)} rows of {signal.shape[1]}, so it seems to be transposed. "
            "Give channels x samples: eeg.T."
        )
    if channels is None:
        return signal, [str(number + 1) for number in range(len(signal))]
    names = channels.split() if isinstance(channels, str) else [str(one) for one in channels]
    if len(names) != len(signal):
        raise P300KitError(f"channels: has {len(names)} names for the {len(signal)} rows of eeg.")
    return signal, names


def _numbers(name: str, given: Any) -> Floats:
    try:
        return np.array(list(given) if hasattr(given, "__next__") else given, np.float64)
    except (TypeError, ValueError):
        raise P300KitError(f"{name}: must be numbers, in an array or in lists.") from None


def _check_size(signal: Floats, origin: str) -> None:
    rows = signal[:, :: max(signal.shape[1] // _SPREAD_SAMPLES, 1)]
    spreads = [float(own.std()) for own in (row[np.isfinite(row)] for row in rows) if len(own)]
    usual = float(np.median(list(filter(None, spreads)) or [0]))
    if not usual:
        raise P300KitError("eeg: holds no signal: every channel is flat or not numbers.")
    if origin == "MNE" and not _LEAST_EEG <= usual <= _MOST_EEG:
        raise P300KitError(
            f"eeg: varies by {usual / 1e6:.2g} V, which no EEG does. A Raw holds volts: if it was "
            "made from microvolts, divide them by 1e6."
        )
    if usual < _LEAST_EEG:
        raise P300KitError(
            f"eeg: varies by only {usual:.2g}, so it is not in microvolts. Multiply volts by 1e6, "
            "or millivolts by 1e3."
        )


def _samples(onsets: Iterable[float], rate: float, first: int, samples: int) -> Integers:
    at = _numbers("onsets", onsets)
    if at.ndim != 1 or len(at) < 2 or not np.isfinite(at).all():
        raise P300KitError(
            "onsets: must be one number for each of two or more flashes. Of MNE's events, give "
            "events[:, 0]."
        )
    gaps = np.diff(at)
    if gaps.min() >= 0 and np.median(gaps) < _SHORTEST_PERIOD * rate:
        raise P300KitError(
            f"onsets: are {np.median(gaps):.3g} apart, so they seem to be seconds. Give samples: "
            f"multiply them by {rate:g}."
        )
    if gaps.min() < 2:
        raise P300KitError(
            f"onsets: must ascend by two samples or more, but {at[gaps.argmin() + 1]:.10g} follows "
            f"{at[gaps.argmin()]:.10g}. Give each flash once, in order, with all of its cells."
        )
    rounded = np.floor(at + 0.5)
    if rounded[0] < first or rounded[-1] > first + samples - 2:
        how = f"as MNE's events do, with first_samp ({first})" if first else "from 0"
        raise P300KitError(
            f"onsets: run from {at[0]:.10g} to {at[-1]:.10g}, and must be from {first} to "
            f"{first + samples - 2}. Give samples, not milliseconds, that count {how}."
        )
    return rounded.astype(np.int64) - first


def _beginnings(onsets: Integers, selections: Iterable[int] | None) -> Booleans:
    if selections is None:
        return after_pauses(onsets)
    numbers = _numbers("selections", selections)
    if numbers.shape != onsets.shape or not np.isfinite(numbers).all():
        raise P300KitError(f"selections: must be one number for each of the {len(onsets)} onsets.")
    changes: Booleans = np.diff(numbers) != 0
    return changes
