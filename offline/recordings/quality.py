"""The judge of signal quality on recordings: which channels are faulty, and what all share."""

from __future__ import annotations

from typing import Iterable, NamedTuple, Sequence, Tuple

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats, Integers
from ...bci2000_bridge.dat import Recording
from ...bci2000_bridge.errors import FileError
from ...modules.quality import (
    FAULTS,
    FLAT,
    NOT_EEG,
    NOT_NUMBERS,
    RAILED,
    Baseline,
    Judge,
    Measures,
    are_outlying,
    is_other_scale,
    lower_median,
    measure,
    of_channels,
    of_hum,
    of_lost_data,
    of_scale,
    stretch_length,
    thinning,
    typical_levels,
)
from .dataset import Dataset

_STRETCHES, _STRETCHES_A_RUN = 60, 7  # at least, spread evenly over the flashes
_BAD_SHARE, _BAD_SHARE_OF_A_RUN = 0.2, 0.5
_GAPS = 0.1  # the share of stretches above which even brief gaps are worth a warning
_READ_AT_ONCE = 500_000  # values. A short run is read faster whole than stretch by stretch.
_PULSES = 0.1  # the share of stretches in which a marker, otherwise flat, must step
_WORST = 4.0**2  # times a channel's typical variance: such a stretch is no part of a baseline


class ChannelQuality(NamedTuple):
    """``rms`` is the median stretch's, detrended, in microvolts; ``ratio`` is to other channels'.

    Both are from the run in which the ratio is highest. ``fault`` is empty, ``not numbers``,
    ``not EEG``, ``railed``, ``flat``, ``unconnected``, ``mains hum`` or ``noisy``.
    """

    label: str
    rms: float
    ratio: float
    fault: str


class Quality(Tuple[ChannelQuality, ...]):
    """Each channel's quality, in order.

    Attributes:
        shared: a sentence for each fault that is no one channel's: lost data, hum, another scale.
    """

    shared: tuple[str, ...] = ()

    @property
    def warnings(self) -> list[str]:
        """All that is wrong, as sentences that give the cause and a remedy."""
        return [*of_channels((one.label, one.fault) for one in self), *self.shared]


class _Run(NamedTuple):
    """What a run's stretches show. Those with lost data count only in ``lost``, a share."""

    path: str
    faults: Integers  # stretches x channels
    rms: Floats
    level: float
    scale: float
    hum: int
    lost: float


def signal_quality(
    dataset: Dataset, channels: Sequence[int], baseline: Baseline | None = None
) -> Quality:
    """Judge the signal on stretches from all runs. The labels play no part.

    Args:
        dataset: the runs.
        channels: indices into the first run's channels, from 0.
        baseline: the same channels at calibration, if known.
    """
    judge, runs = Judge(baseline), []
    for run, measures in zip(dataset.runs, _measured(dataset, channels)):
        if len(dataset.runs) > 1 and len(measures.rms) and not measures.rms.any():
            raise FileError(
                f"{run.recording.path}: holds no signal: every channel needed is flat or not "
                "numbers. Leave this run out."
            )
        judged = _judged(run.recording, measures, judge)
        runs.append(judged._replace(rms=judged.rms * run.gain, level=judged.level * run.gain))
    return _summed_up([dataset.channels[index] for index in channels], runs)


def channel_quality(
    dataset: Dataset, channels: Sequence[int], baseline: Baseline | None = None
) -> list[ChannelQuality]:
    """The channels' part of :func:`signal_quality`, which takes the same arguments."""
    return list(signal_quality(dataset, channels, baseline))


def recording_quality(
    recording: Recording, channels: Sequence[int], baseline: Baseline | None = None
) -> Quality:
    """The same for any one recording, on stretches spread over all of it. It needs no flashes."""
    length = stretch_length(recording.sampling_rate)
    starts = np.arange(0, recording.samples - length + 1, length)
    measures = _measure_at(recording, channels, starts[:: max(len(starts) // _STRETCHES, 1)])
    run = _judged(recording, measures, Judge(baseline))
    return _summed_up([recording.channels[index] for index in channels], [run])


def measure_baseline(dataset: Dataset, channels: Sequence[int]) -> Baseline:
    """The usual signal of these channels, from 0, without artefacts and lost data."""
    total, sizes = np.zeros((len(channels),) * 2), []
    for measures in _measured(dataset, channels):
        variances = measures.rms**2
        usable = ~measures.lost & ~measures.broken.any(axis=1)
        if not usable.any():
            continue
        calm = usable & ~are_outlying(variances, typical_levels(variances, usable), _WORST)
        rest = measures.rest[calm if calm.any() else usable]
        samples = rest.reshape(-1, len(channels))
        total += samples.T @ samples
        sizes.append(measures.rms[usable])
    known = np.diag(total) > 0
    if not known.any():
        return Baseline(total)
    # Sized so that the median stretch has a scale of 1, as the judge measures it.
    ratios = np.sort(np.vstack(sizes)[:, known] / np.sqrt(np.diag(total)[known]), axis=1)
    return Baseline(total * np.median(ratios[:, (known.sum() - 1) // 2]) ** 2)


def list_faults(quality: Iterable[ChannelQuality]) -> str:
    """Such as ``Fz (flat), Oz (noisy)``; empty if all are fine."""
    return ", ".join(f"{one.label} ({one.fault})" for one in quality if one.fault)


def _measured(dataset: Dataset, channels: Sequence[int]) -> Iterable[Measures]:
    stride, length = len(dataset.labels) // _STRETCHES, stretch_length(dataset.sampling_rate)
    for run in dataset.runs:
        onsets = run.onsets
        onsets = onsets[onsets + length <= run.recording.samples]
        starts = onsets[:: max(min(stride, len(onsets) // _STRETCHES_A_RUN), 1)]
        yield _measure_at(run.recording, dataset.columns(run, channels), starts)


def _measure_at(recording: Recording, columns: Sequence[int], starts: Integers) -> Measures:
    rate = recording.sampling_rate
    length, skip = stretch_length(rate), thinning(rate)
    if recording.samples * len(recording.channels) <= _READ_AT_ONCE:
        signal = recording.signal(0, recording.samples, columns).T
        return measure(signal[starts[:, None] + np.arange(0, length, skip)], rate / skip)
    stretches = np.empty((len(starts), len(range(0, length, skip)), len(columns)))
    for stretch, start in zip(stretches, starts.tolist()):
        stretch[:] = recording.signal(start, start + length, columns).T[::skip]
    return measure(stretches, rate / skip)


def _judged(recording: Recording, measures: Measures, judge: Judge) -> _Run:
    whole = np.flatnonzero(~measures.lost)
    found = [judge(measures, index) for index in whole.tolist()]
    faults = np.array([one.faults for one in found], np.int64).reshape(measures.rms[whole].shape)
    if len(measures.rms) and not measures.rms.any():  # nothing ever came, so nothing was lost
        faults = np.where(measures.broken, FAULTS.index(NOT_NUMBERS), FAULTS.index(FLAT))
    sizes = zip(measures.rms[whole].T, measures.broken[whole].T)
    hums = [one.hum for one in found if one.hum]
    lost = float(measures.lost.mean()) if len(measures.lost) else 0.0
    return _Run(
        str(recording.path),
        faults,
        np.array([lower_median(rms[~broken]) for rms, broken in sizes]),
        lower_median(np.array([one.level for one in found if one.level])),
        lower_median(np.array([one.scale for one in found if one.scale])),
        max(hums, key=hums.count) if len(hums) > _BAD_SHARE * len(found) else 0,
        lost if lost > _GAPS or measures.long_lost.any() else 0.0,
    )


def _summed_up(labels: Sequence[str], runs: Sequence[_Run]) -> Quality:
    ratios = np.array([run.rms / (run.level or 1.0) for run in runs])
    quality = Quality(
        ChannelQuality(label, float(runs[run].rms[n]), float(ratios[run, n]), fault)
        for n, (label, run, fault) in enumerate(zip(labels, ratios.argmax(axis=0), _faults(runs)))
    )
    shared = [of_hum(hertz) for hertz in sorted({run.hum for run in runs} - {0})]
    if any(run.lost for run in runs):
        shared.insert(0, of_lost_data(float(np.mean([run.lost for run in runs]))))
    quality.shared = (*shared, *_of_scales(runs))
    return quality


def _faults(runs: Sequence[_Run]) -> list[str]:
    """Each channel's commonest fault, if its faults are common enough to count."""
    tables = [run.faults for run in runs if len(run.faults)]
    if not tables:
        return [""] * len(runs[0].rms)
    shares = np.array([[(own == n).mean(axis=0) for n in range(len(FAULTS))] for own in tables])
    overall = np.average(shares, axis=0, weights=[len(own) for own in tables])
    # Blinks and movements make a good channel noisy at times, but never dead.
    dead = np.isin(FAULTS, (NOT_NUMBERS, NOT_EEG, RAILED, FLAT))
    counts: Booleans = (shares[:, 1:].sum(axis=1) > _BAD_SHARE_OF_A_RUN).any(axis=0)
    counts |= overall[dead].sum(axis=0) > _BAD_SHARE
    names = np.array(FAULTS[1:])[shares[:, 1:].max(axis=0).argmax(axis=0)]
    names[(names == FLAT) & (overall[FAULTS.index(NOT_EEG)] > _PULSES)] = NOT_EEG
    return [str(name) if count else "" for name, count in zip(names, counts)]


def _of_scales(runs: Sequence[_Run]) -> list[str]:
    """The first run that is unlike the calibration, or without a baseline unlike the first run."""
    live = [run for run in runs if run.level]
    for run in live:
        where = f"{run.path}: " if len(runs) > 1 else ""
        if is_other_scale(run.scale):
            return [where + of_scale(run.scale)]
        if not run.scale and is_other_scale(run.level / live[0].level):
            return [where + of_scale(run.level / live[0].level, f"in {live[0].path}")]
    return []
