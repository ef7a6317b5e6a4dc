"""The EEG of labelled runs while flashes ran, less what is no typical noise."""

from __future__ import annotations

from typing import Iterator, NamedTuple, Sequence

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats, Integers
from ...modules.quality import median_levels
from ..recordings.run import SpellingRun

# Both are variances, as a mean over the channels of the ratio to the usual one. Blinks stay below.
_SWING = 5.0**2  # of one second
_JUMP = 8.0**2  # of one step between samples
_SHORTEST = 1.5  # seconds


class Stretch(NamedTuple):
    """Unbroken samples x channels, and the flashes whose responses reach into them.

    ``onsets`` count from the first sample, so they may be negative.
    """

    signal: Floats
    onsets: Integers
    labels: Booleans


def while_flashing(run: SpellingRun, channels: Sequence[int], reach: int) -> Iterator[Stretch]:
    """Each series of flashes, up to ``reach`` samples after its last.

    The pauses are left out: people blink and move in them, as they avoid doing under the flashes.
    """
    onsets, labels = run.onsets, np.concatenate([one.labels for one in run.selections])
    series = [trial.onsets for trial in run.trials if len(trial.onsets)]
    limits = [*(int(own[0]) for own in series[1:]), run.recording.samples]
    for own, limit in zip(series, limits):
        if own[0] in onsets:
            start, stop = int(own[0]), min(int(own[-1]) + reach, limit)
            signal = run.recording.signal(start, stop, list(channels)).T
            yield _stretch(signal, onsets - start, labels, reach)


def typical_parts(stretches: Sequence[Stretch], rate: float, reach: int) -> list[Stretch]:
    """What lies between lost data, jumps, and swings such as an amplifier's at its start."""
    size = round(rate)
    stretches = [one for one in stretches if len(one.signal) >= _SHORTEST * rate]
    if not stretches:
        return []
    parts = []
    with np.errstate(invalid="ignore", over="ignore"):
        spreads = [_variances(one.signal, size) for one in stretches]
        steps = [_variances(np.diff(one.signal, axis=0), size) for one in stretches]
        if not _are_live(np.vstack(spreads)).any():
            return []
        usual, usual_step = (
            median_levels(v, _are_live(v)) for v in map(np.vstack, (spreads, steps))
        )
        for one, spread in zip(stretches, spreads):
            step = np.diff(one.signal, axis=0, prepend=one.signal[:1])
            good = (step**2 / usual_step).mean(axis=1) <= _JUMP
            calm = _are_live(spread) & ((spread / usual).mean(axis=1) <= _SWING)
            for start in _starts(len(good), size)[~calm]:
                good[start : start + size] = False
            edges = np.flatnonzero(np.diff(good, prepend=False, append=False))
            parts += [
                _stretch(one.signal[start:stop], one.onsets - start, one.labels, reach)
                for start, stop in edges.reshape(-1, 2)
                if stop - start >= _SHORTEST * rate
            ]
    return parts


def _stretch(signal: Floats, onsets: Integers, labels: Booleans, reach: int) -> Stretch:
    near = (onsets > -reach) & (onsets < len(signal))
    return Stretch(signal, onsets[near], labels[near])


def _starts(samples: int, size: int) -> Integers:
    """Of windows that overlap by half and cover every sample."""
    return np.append(np.arange(0, samples - size, size // 2), samples - size)


def _variances(signal: Floats, size: int) -> Floats:
    return np.array([signal[at : at + size].var(axis=0) for at in _starts(len(signal), size)])


def _are_live(variances: Floats) -> Booleans:
    live: Booleans = np.isfinite(variances).all(axis=1) & (variances > 1e-12).any(axis=1)
    return live
