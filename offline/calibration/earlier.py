"""An earlier model, as the starting point of a short calibration."""

from __future__ import annotations

from typing import NamedTuple, Sequence

import numpy as np

from ...bci2000_bridge.arrays import Floats
from ...bci2000_bridge.channels import are_named, transmitted_channels
from ...bci2000_bridge.errors import FileError
from ...modules.learning import (
    MOST_DELAY,
    Alignment,
    Response,
    Series,
    UsualBins,
    cell_evidence,
    finish,
    lag_product,
    log_mean_exp,
    stationary_lda,
)
from ...modules.processing.chain import Chain
from ...modules.quality import lower_median
from ..model import Model, default_parameters
from ..recordings.dataset import Dataset, named_columns
from ..recordings.quality import measure_baseline
from .montage import Montage

# Chosen on calibration runs alone. Other people's response helps as a few flashes would, and no
# more however many they recorded; a person's own changes from day to day.
POOLED_WORTH, _OWN_WORTH = 8.0, 25.0
_POOLED_SHARE, _OWN_SHARE = 0.15, 0.25
# Once cells are known, it serves better as the kind of shape to expect than as flashes.
_POOLED_WORTH_IN_FIT = 1.0
_MOVED_ODDS, _DELAY_STEP = 3.0, 1 / 64  # log odds that a shift must win; seconds


class Earlier(NamedTuple):
    """``weights`` and ``response`` are bins x the new model's channels."""

    bins: UsualBins
    weights: Floats
    response: Response

    @classmethod
    def of(cls, model: Model, dataset: Dataset, montage: Montage, bins: UsualBins) -> Earlier:
        """Carry a model over to these runs' channels, rate and scale."""
        columns, chain, rate = _channels_and_chain(model, dataset)
        if chain.scorer.is_self_calibrating:
            raise FileError(f"{model.name}: has no weights to start from. Give a fitted model.")
        # The new model's inputs x the earlier one's, and then the new model's features x those.
        same = np.equal.outer(montage.inputs, columns) * 1.0
        if not same.any():
            raise FileError(f"{model.name}: has none of the channels chosen. Choose others.")
        mixing = montage.matrix[: montage.features]
        weights = chain.input_weights()
        totals = np.vstack([0 * weights[:1], weights.cumsum(axis=0)])
        edges = (
            bins.times[0] + (np.arange(len(bins.times) + 1) - 0.5) * np.ptp(bins.times[:2])
        ) * rate
        binned = np.diff([np.interp(edges + 0.5, range(len(totals)), own) for own in totals.T]).T
        binned = bins.moved(binned @ same.T @ np.linalg.pinv(mixing), bins.times)
        response, known = Response(0 * binned, 0.0), chain.knowledge
        if known.response and known.baseline:
            now, then = measure_baseline(dataset, columns).covariance, known.baseline.covariance
            size = lower_median(np.sqrt(np.diag(now) / np.maximum(np.diag(then), 1e-300)))
            values = size * bins.moved(known.response.values, known.times) @ same.T @ mixing.T
            response = Response(values, known.response.worth).capped(_OWN_WORTH)
        return cls(bins, binned, response)

    def blended(self, noise: Floats, seen: Response) -> Floats:
        """Weights from these and from the response ``seen`` today, in noise with these lags."""
        known, like, share = self.response, None, _OWN_SHARE
        if 0 < known.worth <= POOLED_WORTH and known.values.any():
            known, like, share = known.capped(_POOLED_WORTH_IN_FIT), known.values, _POOLED_SHARE
        weights = finish(stationary_lda(noise, seen + known, self.bins.times, like))
        return (1 - share) * unit(weights, noise) + share * unit(self.weights, noise)

    def aligned(self, series: Sequence[Series]) -> tuple[Earlier, Alignment]:
        """At the delay and polarity that fit these selections, if that is clearly another."""
        delays = np.arange(-round(MOST_DELAY / _DELAY_STEP), round(MOST_DELAY / _DELAY_STEP) + 1)
        options = [
            Alignment(delay * _DELAY_STEP, sign) for sign in (1, -1) for delay in delays.tolist()
        ]
        every = np.array([self._moved(self.weights, one) for one in options])
        odds = np.array([-_MOVED_ODDS * (one != Alignment()) for one in options])
        for one in series:
            scores = np.tensordot(one.rows, every, ((1, 2), (1, 2)))
            odds += log_mean_exp(cell_evidence(scores, one.lit), axis=(1, 2))
        best = int(odds.argmax())
        response = self.response._replace(values=self._moved(self.response.values, options[best]))
        return self._replace(weights=every[best], response=response), options[best]

    def _moved(self, values: Floats, alignment: Alignment) -> Floats:
        return alignment.sign * self.bins.moved(values, self.bins.times, alignment.delay)


def unit(weights: Floats, noise: Floats) -> Floats:
    """Scaled so that noise with these lags scores with unit spread."""
    return weights / (float(np.sqrt(np.vdot(weights, lag_product(noise, weights)))) or 1.0)


def _channels_and_chain(model: Model, dataset: Dataset) -> tuple[list[int], Chain, float]:
    """The runs' channels that the model reads, and its filters at its own sampling rate."""
    recording = dataset.runs[0].recording
    own = default_parameters().overridden_by(
        recording.parameters.subset(["SamplingRate", "SampleBlockSize", "TransmitChList"]),
        model.parameters,
    )
    with model.blamed(recording):
        if own.number("ModelSamplingRate", 0, unit="Hz"):
            own.set("SamplingRate", own.text("ModelSamplingRate"))
        names = own.texts("ModelChannels")
        if names and are_named(recording.channels):
            columns = named_columns(recording, names, model.name)
        else:
            columns = transmitted_channels(own, recording.channels)
        labels = [recording.channels[index] for index in columns]
        chain = Chain(own, labels)
        return [columns[index] for index in chain.eeg], chain, own.sampling_rate
