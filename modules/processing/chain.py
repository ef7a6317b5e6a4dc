"""The filters between the transmitted channels and an epoch's score, offline and online."""

from __future__ import annotations

from typing import Sequence

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats, Integers
from ...bci2000_bridge.parameters import Parameters
from . import bandpass, knowledge, model_format, scoring, spatial
from .bandpass import BandPass, BandPassStream
from .loaded import without_leftovers
from .scoring import Scorer
from .sensors import sensors_among
from .spatial import SpatialFilter

_FEW_CHANNELS = 32  # up to here, one product is quicker than a mean and a subtraction

DECLARATION = (
    spatial.DECLARATION
    + bandpass.DECLARATION
    + scoring.DECLARATION
    + model_format.DECLARATION
    + knowledge.DECLARATION
)


class FrontEnd:
    """A spatial filter and then a band-pass, over one run.

    It reads only ``inputs``, the channels that the matrix weighs, so the others may hold anything.
    """

    def __init__(self, matrix: Floats, band: BandPass, sampling_rate: float) -> None:
        self.outputs, width = matrix.shape
        largest = matrix.argmax(axis=1)
        picks = np.arange(width) == largest[:, None]
        self.inputs = np.flatnonzero(matrix.any(axis=0))
        self._mix: Floats | None = None
        self._referenced: Integers | None = None  # a common average needs no matrix product
        if np.array_equal(matrix, picks):
            self.inputs = largest
        elif width > _FEW_CHANNELS and np.array_equal(matrix, picks - 1 / width):
            self._referenced = largest
        else:
            self._mix = np.ascontiguousarray(matrix[:, self.inputs].T)
        self._band = BandPassStream(band, sampling_rate) if band else None

    def __call__(self, samples: Floats, lost: Booleans | None = None) -> Floats:
        """Turn the next samples x ``inputs`` into samples x outputs, NaN where they are ``lost``.

        The band-pass starts afresh after lost samples, so the gap does not ring on.
        """
        if self._mix is not None:
            with np.errstate(invalid="ignore", over="ignore"):
                samples = samples @ self._mix
        elif self._referenced is not None:
            with np.errstate(invalid="ignore", over="ignore"):
                average = samples.mean(axis=1, dtype=float, keepdims=True)
                samples = samples[:, self._referenced] - average
        if lost is None:
            return self._band(samples) if self._band else samples
        filtered = np.full(samples.shape, np.nan)
        edges = [0, *(np.flatnonzero(np.diff(lost)) + 1).tolist(), len(lost)]
        for part in map(slice, edges, edges[1:]):
            if not lost[part.start]:
                filtered[part] = self._band(samples[part]) if self._band else samples[part]
            elif self._band:
                self._band.restart()
        return filtered


class Chain:
    """A model as it applies to input channels with these labels.

    ``eeg`` are those inputs that do not serve OnsetExpression alone, as a photodiode does. All
    else here is about them, ``labels`` too. Only ``spatial`` and ``transmitted`` cover every input.
    """

    def __init__(
        self, parameters: Parameters, labels: Sequence[str], spatially_filtered: bool = False
    ) -> None:
        parameters = without_leftovers(parameters)
        model_format.check_model(parameters, None if spatially_filtered else labels)
        if spatially_filtered:
            self.spatial = SpatialFilter.identity(labels)
        else:
            inputs = spatial.stock_labels(labels, spatial.given_names(parameters))
            self.spatial = SpatialFilter.read(parameters, inputs)
        self._band = BandPass.read(parameters)
        self._rate = parameters.sampling_rate
        sensors = sensors_among(parameters.text("OnsetExpression", ""), self.spatial.labels)
        self.scorer = Scorer(parameters, self.spatial.labels, len(sensors))
        mixing = self.spatial.matrix[self.scorer.channels]
        sensed = set(np.abs(self.spatial.matrix[sensors]).argmax(axis=1).tolist())
        self.weighed_sensors = [labels[n] for n in sorted(sensed) if mixing[:, n].any()]
        self.eeg = [n for n in range(len(labels)) if n not in sensed or mixing[:, n].any()]
        self.transmitted, self.labels = tuple(labels), tuple(labels[n] for n in self.eeg)
        self.mixing: Floats = np.ascontiguousarray(mixing[:, self.eeg])
        # What the model knows of the channels does not hold after a filter that the host applied.
        are_raw = not spatially_filtered or parameters.integer("SpatialFilterType") == 0
        self.knowledge = knowledge.Knowledge.read(parameters).for_channels(len(self.eeg) * are_raw)

    @property
    def runs_in_stock(self) -> bool:
        """Whether BCI2000's own P3SignalProcessing would compute the same scores."""
        return self.scorer.is_stock and not self._band

    def input_weights(self) -> Floats:
        """The epoch's samples x input channels: the Classifier with the spatial filter in it."""
        return self.scorer.weights @ self.mixing

    def front_end(self) -> FrontEnd:
        """A fresh front end whose outputs are the channels that ``scorer`` reads."""
        return FrontEnd(self.mixing, self._band, self._rate)

    def unmixed_front_end(self) -> FrontEnd:
        """The same without ``mixing``, the spatial filter, so that every channel stays apart."""
        return FrontEnd(np.eye(len(self.labels)), self._band, self._rate)
