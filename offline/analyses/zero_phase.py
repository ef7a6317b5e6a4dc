"""A band-pass that moves no peak, and so cannot run online."""

from __future__ import annotations

import math

import numpy as np

from ...bci2000_bridge.arrays import Floats
from ...modules.processing.bandpass import BandPass


def zero_phase(signal: Floats, band: BandPass, rate: float) -> Floats:
    """Samples x channels through a Butterworth high-pass and low-pass, forwards and backwards.

    A sample that is no plausible number becomes NaN, and is bridged so that it spoils no others.
    """
    from scipy.fft import dct, idct

    good, places = np.abs(signal) < 1e15, np.arange(len(signal))
    signal = np.where(good, signal, 0.0)
    for column in np.flatnonzero(good.any(axis=0) & ~good.all(axis=0)):
        own = good[:, column]
        signal[:, column] = np.interp(places, places[own], signal[own, column])
    if band and len(signal) > 1:
        # Not scipy's sosfiltfilt, which has not settled 1 s from an end, where epochs begin. On
        # simulated 10 uV noise at 256 Hz, through 0.5 to 30 Hz, it is up to 3.3 uV from the result
        # for a long signal there, and this 0.6 uV. Detrended and mirrored whole, it settles as
        # well, but is no faster and moves the results, by up to 0.3 uV at 2400 Hz.
        # The cosine transform mirrors the signal, which then has no jump where its ends meet. It is
        # padded to a fast length.
        unit = 2 ** max(len(signal).bit_length() - 3, 0)
        size = math.ceil(len(signal) / unit) * unit
        line = np.linalg.qr(np.vander(np.linspace(-1, 1, len(signal)), 2))[0]
        trend = line @ (line.T @ signal)
        padded = np.pad(signal - trend, ((0, size - len(signal)), (0, 0)), "reflect")
        warped = np.tan(np.pi * np.fft.rfftfreq(2 * size)[:size].clip(1e-9, 0.5 - 1e-9))
        gain = np.ones(len(warped))
        for corner, sign in ((band.low, -1), (band.high, 1)):
            if 0 < corner < rate / 2:
                gain /= 1 + (warped / math.tan(math.pi * corner / rate)) ** (2 * sign * band.order)
        spectrum = dct(padded, axis=0, overwrite_x=True)
        spectrum *= gain[:, None]
        signal = idct(spectrum, axis=0, overwrite_x=True)[: len(signal)]
        if not band.low:
            signal += trend
    signal[~good] = np.nan
    return signal
