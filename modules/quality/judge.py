"""The thresholds: what is wrong in one stretch of signal, online and offline alike."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats, Integers
from .baseline import Baseline, Expectation, lower_median
from .faults import FAULTS, FLAT, HUM, NOISE, NOT_EEG, NOT_NUMBERS, RAILED, UNCONNECTED
from .measures import MAINS, Measures

NOISY, VERY_NOISY = 4.0, 10.0  # times the usual channel's RMS
OTHER_SCALE = 4.0  # times the calibration's RMS, or that part of it
_FLAT, _QUIET = 1e-3, 0.1  # times the usual channel's RMS
_HUM = 3.0  # times the RMS of the rest of the signal
_OWN_HUM = 10.0  # times the usual channel's hum, for it to be one electrode's fault
_LEAST_EEG, _MOST_EEG = 1.0, 100.0  # µV RMS
_MARGIN = 1.3  # a fault is over only when it is this far inside its threshold


class Judgement(NamedTuple):
    """What one stretch shows. One with ``lost`` data shows nothing else.

    Attributes:
        faults: for each channel, an index into ``FAULTS``.
        clear: for each channel, whether it is fine by a margin.
        level: the usual channel's RMS in µV; 0 if no channel has any signal.
        scale: the good channels' size over the baseline's; 0 if that cannot be told.
        hum: the mains frequency, in Hz, if most channels have strong hum; else 0.
        hum_is_clear: whether they are free of it by a margin.
        lost: whether all channels hold still at some time.
    """

    faults: Integers
    clear: Booleans
    level: float = 0.0
    scale: float = 0.0
    hum: int = 0
    hum_is_clear: bool = False
    lost: bool = False


class Judge:
    """Judges channels against their calibration if there is a ``baseline``, else by each other."""

    def __init__(self, baseline: Baseline | None) -> None:
        self._expected = None if baseline is None else Expectation(baseline)

    def __call__(self, measures: Measures, index: int = 0) -> Judgement:
        """Judge the stretch at this ``index`` of ``measures``."""
        rest, rms, hums, broken, railed, digital, white, lost, _ = (own[index] for own in measures)
        faults = np.zeros(len(rms), np.int64)
        if lost:
            return Judgement(faults, faults > 0, lost=True)
        live = (rms > 0) & ~digital & ~railed
        level = usual_level(rms, live, white)
        flat = rms <= _FLAT * level
        if self._expected is None or not (live & self._expected.known).any():
            scale, sizes = 0.0, rms / (level or 1.0)
            noise = sizes / NOISY
        else:
            scale, sizes, noise = _against(self._expected, rest, rms, live & ~flat)
        good = live & ~flat & (sizes >= _QUIET)
        hum = hums.max(axis=0)
        usual_hum = lower_median(hum[good])
        own_hum = hum / (np.maximum(_HUM * rms, _OWN_HUM * usual_hum) + 1e-300)
        for fault, holds in (
            (NOISE, noise > 1),
            (HUM, own_hum > 1),
            (UNCONNECTED, sizes < _QUIET),
            (FLAT, flat),
            (RAILED, railed),
            (NOT_EEG, digital),
            (NOT_NUMBERS, broken),
        ):
            faults[holds] = FAULTS.index(fault)
        clear = good & (np.maximum(noise, own_hum) * _MARGIN < 1) & (sizes > _QUIET * _MARGIN)
        shared_hum = usual_hum / (_HUM * level or 1.0)
        hertz = MAINS[int(hums[:, good].sum(axis=1).argmax())] if shared_hum > 1 else 0
        return Judgement(faults, clear, level, scale, hertz, shared_hum * _MARGIN < 1)


def usual_level(rms: Floats, live: Booleans, white: Booleans) -> float:
    """The median RMS of those ``live`` channels that are most like EEG.

    Unconnected inputs may be the majority. They are below any EEG if the units are microvolts,
    and ``white`` in any units.
    """
    loud = live & (rms >= _LEAST_EEG)
    if loud.sum() > 1 or (loud & (rms < _MOST_EEG)).any():
        live = loud
    smooth = live & ~white
    return lower_median(rms[smooth if smooth.sum() > 2 else live])


def is_other_scale(scale: float, by_a_margin: bool = False) -> bool:
    """Whether a signal of ``scale`` times the calibration's is unlike it; 0 is unknown.

    With ``by_a_margin``, a scale just inside the threshold still counts as unlike.
    """
    return scale > 0 and max(scale, 1 / scale) * _MARGIN**by_a_margin > OTHER_SCALE


def _against(
    expected: Expectation, rest: Floats, rms: Floats, live: Booleans
) -> tuple[float, Floats, Floats]:
    """The scale, and each channel's size over the expected and noise over the threshold."""
    among, sizes = live & expected.known, rms / expected.rms
    # Electrodes that fall silent while others stay as they were are no change of scale.
    steady = among & (sizes > 1 / OTHER_SCALE) & (sizes < OTHER_SCALE)
    scale = lower_median(sizes[steady if steady.sum() * 4 > among.sum() + 1 else among])
    if not scale:
        return 0.0, np.ones(len(rms)), np.zeros(len(rms))
    sizes = np.where(expected.known, sizes / scale, 1.0)
    among &= sizes >= _QUIET
    noise = expected.excess(rest, among, scale)
    return scale * lower_median(sizes[among & (noise <= 1)]), sizes, noise
