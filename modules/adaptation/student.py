"""The discriminant that keeps learning: sums of a fixed size, and the weights fitted to them."""

from __future__ import annotations

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats
from ..learning import (
    Response,
    Series,
    Steps,
    UsualBins,
    cost,
    lag_product,
    lag_sums,
    stationary_lda,
)

_NOISE_MEMORY, _RESPONSE_MEMORY = 4000.0, 600.0  # flashes, and flashes' worth of response
_MOST_CARRIED = 600.0  # flashes that earlier weights count as, against this run's noise


class Student:
    """``weights`` are bins x channels, with scores of unit spread; zeros until it has learnt.

    ``response`` is what the user's selections have shown. ``flashes`` counts those whose noise
    the weights rest on.
    """

    def __init__(self, bins: UsualBins, channels: int) -> None:
        self._bins = bins
        self.weights: Floats = np.zeros((len(bins.times), channels))
        self.response = Response(self.weights, 0.0)
        self._earlier: Floats = self.weights
        self._earlier_flashes = 0.0
        self._by_lag: Floats = np.zeros((len(bins.times), channels, channels))
        self._count = 0.0

    @property
    def flashes(self) -> float:
        return self._count + self._earlier_flashes

    def resume(self, weights: Floats, flashes: float) -> None:
        """Start the noise afresh, and lean on these weights until there is enough of it."""
        self.weights = self._earlier = weights
        self._earlier_flashes = min(flashes, _MOST_CARRIED) * bool(weights.any())
        self._by_lag, self._count = np.zeros_like(self._by_lag), 0.0

    def forget_response(self) -> None:
        """The response has moved, so only the noise still holds."""
        self.weights = self._earlier = np.zeros_like(self.weights)
        self.response, self._earlier_flashes = Response(self.weights, 0.0), 0.0

    def add_noise(self, series: Series) -> Steps[None]:
        """Count a selection's flashes toward the noise, which needs no labels."""
        sums = yield from lag_sums(series.rows)
        kept = np.exp(-len(series.rows) / _NOISE_MEMORY)
        self._by_lag = kept * self._by_lag + sums
        self._count = kept * self._count + len(series.rows)
        self._earlier_flashes *= kept

    def add_response(self, series: Series, belief: Floats) -> Steps[None]:
        """Count it toward the response, given each cell's probability."""
        self.response = (self.response + series.response(belief)).capped(_RESPONSE_MEMORY)
        yield cost(8 * series.rows.size)

    def noise(self, good: Booleans) -> Floats:
        """Lags x ``good`` channels x the same."""
        return self._by_lag[:, good][:, :, good] / self._count

    def fit(self, calibrated: Response, good: Booleans) -> Steps[None]:
        """Fit the weights on the ``good`` channels, to this response and the ``calibrated``."""
        response = self.response + calibrated
        if not (self._count and response.worth and good.any()):
            return
        noise, weights = self.noise(good), np.zeros_like(self.weights)
        yield cost(10 * noise.size)
        own = Response(response.values[:, good], response.worth)
        weights[:, good] = yield from stationary_lda(noise, own, self._bins.times)
        variance = float(np.vdot(weights, lag_product(self._by_lag, weights))) / self._count
        weights /= np.sqrt(max(variance, 1e-300))
        self.weights = (
            self._count * weights + self._earlier_flashes * self._earlier
        ) / self.flashes
