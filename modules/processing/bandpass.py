"""The optional causal Butterworth filter."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...bci2000_bridge.arrays import Floats
from ...bci2000_bridge.errors import ParameterError
from ...bci2000_bridge.module import Declaration
from ...bci2000_bridge.parameters import Parameters

DECLARATION = Declaration(
    (
        "Filtering:BandPass float BandPassLow= 0Hz 0Hz % % "
        "// lower corner of a causal Butterworth filter; 0 for none",
        "Filtering:BandPass float BandPassHigh= 0Hz 0Hz % % "
        "// upper corner of that filter; 0 for none",
        "Filtering:BandPass int BandPassOrder= 2 2 1 8 // order of that filter at each corner",
    )
)


@dataclass(frozen=True)
class BandPass:
    """A causal Butterworth filter. It is false if it has no corner.

    Attributes:
        low: the lower corner in Hz; 0 for none.
        high: the upper corner in Hz; 0 for none.
        order: the order at each corner.
    """

    low: float = 0.0
    high: float = 0.0
    order: int = 2

    def __bool__(self) -> bool:
        return bool(self.low or self.high)

    @classmethod
    def read(cls, parameters: Parameters) -> BandPass:
        """The filter that the parameters ask for.

        Args:
            parameters: with BandPassLow, BandPassHigh, BandPassOrder and SamplingRate.
        """
        band = cls(
            parameters.number("BandPassLow", 0, unit="Hz"),
            parameters.number("BandPassHigh", 0, unit="Hz"),
            parameters.integer("BandPassOrder", 1, 8),
        )
        band.check(parameters.sampling_rate)
        return band

    def check(self, sampling_rate: float) -> None:
        """Refuse corners that no filter can have at this rate.

        Args:
            sampling_rate: in Hz.
        """
        for name, corner in (("BandPassLow", self.low), ("BandPassHigh", self.high)):
            if corner >= sampling_rate / 2:
                raise ParameterError(
                    f"{name}: is {corner:g} Hz, and must be under half the sampling rate, "
                    f"{sampling_rate / 2:g} Hz."
                )
        if self.high and self.low >= self.high:
            raise ParameterError(f"BandPassLow: must be under BandPassHigh, {self.high:g} Hz.")


class BandPassStream:
    """Filters one run, in pieces of any length.

    It starts as if the first sample had always been there, so an offset causes no transient. A
    sample that is not finite stays so in the output, and does not spoil the later ones.
    """

    def __init__(self, band: BandPass, sampling_rate: float) -> None:
        from scipy import signal  # takes most of a second, which unfiltered models are spared

        kind = "bandpass" if band.low and band.high else "highpass" if band.low else "lowpass"
        corners = [band.low, band.high] if kind == "bandpass" else band.low or band.high
        self._sections = signal.butter(band.order, corners, kind, fs=sampling_rate, output="sos")
        self._steady = signal.sosfilt_zi(self._sections)[:, :, None]
        self._filter = signal.sosfilt
        self._state: Floats | None = None
        self._last: Floats | float = 0.0

    def restart(self) -> None:
        """Take the next sample for the first."""
        self._state = None

    def __call__(self, samples: Floats) -> Floats:
        """Filter the next samples x channels."""
        good = np.isfinite(samples)
        intact = good.all()
        if not intact:
            padded = np.vstack([np.broadcast_to(self._last, samples.shape[1]), samples])
            latest = np.maximum.accumulate(good * np.arange(1, len(padded))[:, None], axis=0)
            samples = np.take_along_axis(padded, latest, axis=0)
        if self._state is None:
            self._state = self._steady * samples[0]
        self._last = samples[-1].copy()
        filtered: Floats
        filtered, self._state = self._filter(self._sections, samples, axis=0, zi=self._state)
        if not intact:
            filtered[~good] = np.nan
        return filtered
