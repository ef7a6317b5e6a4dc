"""From an epoch to its score: the Classifier matrix, the baseline and artifact rejection."""

from __future__ import annotations

import math
from typing import Sequence

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats
from ...bci2000_bridge.channels import find_channel, select_channels
from ...bci2000_bridge.errors import ParameterError, excerpt
from ...bci2000_bridge.module import Declaration
from ...bci2000_bridge.parameters import Parameters, plain, quantity
from .model_format import GUARD_ELEMENT, SELF_CALIBRATING

MAX_EPOCH_SECONDS = 30.0
_MAX_OUTPUTS = 64
_FLAT_MICROVOLTS = 1e-8  # far below any amplifier's noise, and above a filter's rounding

DECLARATION = Declaration(
    (
        "Filtering:P3TemporalFilter float EpochLength= 500ms 500ms 0 % "
        "// length of the epoch from the stimulus's onset",
        "Filtering:LinearClassifier matrix Classifier= 2 "
        "{ input%20channel input%20element%20(bin) output%20channel weight } 1 4 1 1 1 6 2 1 % % % "
        "// weights of the epoch's samples",
        "Filtering:Epochs list BaselineWindow= 0 % % % // start and end, from the onset, of the "
        "stretch whose mean is taken from each epoch, such as -200ms 0ms; empty for none",
        "Filtering:Epochs list ArtifactChannels= 0 % % % "
        "// channels, after the spatial filter, in which ArtifactThreshold rejects an epoch",
        "Filtering:Epochs float ArtifactThreshold= 50 50 0 % "
        "// microvolts from the baseline beyond which an epoch is rejected",
        "Filtering:Epochs floatlist EpochNoise= 0 % % % // each channel's variance in an epoch, "
        "above which the score shrinks toward 0; set by the model, or empty",
        "Filtering:Epochs float NeutralScore= 0 0 % % "
        "// with EpochNoise: the weighted sum that favours neither class, and scores 0",
    )
)


def epoch_samples(seconds: float, sampling_rate: float) -> int:
    """The number of samples in an epoch. BCI2000 rounds up."""
    return math.ceil(seconds * sampling_rate - 1e-6)


def baseline_samples(window: Sequence[float], sampling_rate: float) -> tuple[int, int]:
    """The first sample of a baseline and the one after its last, counted from the onset."""
    return round(window[0] * sampling_rate), round(window[1] * sampling_rate)


def exceeds(epochs: Floats, baseline: slice | None, threshold: float) -> Booleans:
    """Which of epochs x samples x channels stray beyond ``threshold`` from their baseline."""
    if baseline is not None:
        epochs = epochs - epochs[:, baseline].mean(axis=1, keepdims=True)
    beyond: Booleans = np.any(np.abs(epochs) > threshold, axis=(1, 2))
    return beyond


def are_flat(epochs: Floats) -> Booleans:
    """Which of epochs x samples x channels change in no channel: saturated, or switched off."""
    with np.errstate(invalid="ignore", over="ignore"):
        flat: Booleans = np.abs(epochs[:, -1] - epochs[:, 0]).max(axis=1) < _FLAT_MICROVOLTS
        if epochs.shape[1] > 1 and flat.any():
            flat[flat] = np.ptp(epochs[flat], axis=1).max(axis=1) < _FLAT_MICROVOLTS
            return flat
    return np.zeros(len(epochs), bool)


def _variances(epochs: Floats) -> Floats:
    """``epochs.var(axis=1)``, without the copies that make it slow for many channels."""
    count = epochs.shape[1]
    means = np.ones(count) @ epochs / count
    variances: Floats = np.einsum("esc,esc->ec", epochs, epochs) / count - means**2
    return variances


def damping(variances: Floats, levels: Floats) -> Floats:
    """By how much to divide each epoch's score, given epochs x channels.

    A log-likelihood ratio is inversely proportional to the noise's variance.
    """
    factors: Floats = np.maximum((variances / levels).mean(axis=1), 1.0)
    return factors


class Scorer:
    """Scores windows that reach from ``lead`` samples before an onset to ``length`` after it.

    It reads only ``channels``, as indices into the labels that it was made for. ``weights``
    is the Classifier as samples from the onset x those channels, with its outputs added.
    EpochNoise need not cover the last ``sensors`` channels.
    """

    def __init__(self, parameters: Parameters, labels: Sequence[str], sensors: int = 0) -> None:
        rate = parameters.sampling_rate
        self.length = epoch_samples(parameters.seconds("EpochLength", MAX_EPOCH_SECONDS), rate)
        if not self.length:
            raise ParameterError("EpochLength: must be longer than zero.")
        baseline = self._read_baseline(parameters)
        self.lead = max(-baseline[0], 0) if baseline else 0
        self._baseline = slice(*(self.lead + end for end in baseline)) if baseline else None
        self._threshold = parameters.number("ArtifactThreshold", 0)
        watched = select_channels(parameters.texts("ArtifactChannels"), labels, "ArtifactChannels")
        self.is_guarded = self.is_self_calibrating = False
        rows = self._read_rows(parameters, labels)
        self._noise = np.array(parameters.numbers("EpochNoise"))
        self.neutral = parameters.number("NeutralScore") if len(self._noise) else 0.0
        if len(self._noise) not in (0, len(labels), len(labels) - sensors) or any(self._noise <= 0):
            raise ParameterError(
                f"EpochNoise: needs a positive value for each of the {len(labels)} channels, or "
                "none. Is it left over from another model?"
            )
        self.channels = sorted({row[0] for row in rows}.union(watched, range(len(self._noise))))
        self.outputs = max(row[2] for row in rows) + 1
        self._watched = [self.channels.index(channel) for channel in watched]
        self.is_stock = not (baseline or watched or len(self._noise))

        columns = {channel: column for column, channel in enumerate(self.channels)}
        weights = np.zeros((self.lead + self.length, len(self.channels), self.outputs))
        for channel, element, output, weight in rows:
            weights[self.lead + element, columns[channel], output] += weight
        self.weights: Floats = weights[self.lead :].sum(axis=2)
        if baseline:
            weights[self._baseline] -= weights.sum(axis=0) / (baseline[1] - baseline[0])
        self._weights = weights.reshape(-1, self.outputs)

    def score(self, windows: Floats) -> tuple[Floats, Booleans]:
        """Return windows x outputs, and which windows were rejected as artifacts.

        ``windows`` is windows x samples x channels. One that is rejected, flat or not finite
        scores 0.
        """
        with np.errstate(invalid="ignore", over="ignore"):
            scores = windows.reshape(len(windows), -1) @ self._weights
            if len(self._noise):
                scores = (scores - self.neutral) / self.divisors(windows)[:, None]
            rejected = self.rejects(windows)
        scores[~np.isfinite(scores) | (rejected | are_flat(windows))[:, None]] = 0.0
        return scores, rejected

    def rejects(self, windows: Floats) -> Booleans:
        """Which windows are artifacts."""
        if not self._watched:
            return np.zeros(len(windows), bool)
        return exceeds(windows[:, :, self._watched], self._baseline, self._threshold)

    def divisors(self, windows: Floats) -> Floats:
        """By how much EpochNoise shrinks each window's score."""
        if not len(self._noise):
            return np.ones(len(windows))
        return damping(_variances(windows), self._noise)

    def after_onset(self, window: Floats) -> Floats:
        """What ``weights`` apply to: samples x any channels from the onset, less the baseline."""
        if self._baseline is not None:
            window = window - window[self._baseline].mean(axis=0)
        return window[self.lead :]

    def _read_baseline(self, parameters: Parameters) -> tuple[int, int] | None:
        window = parameters.times("BaselineWindow")
        if not window:
            return None
        if len(window) == 2 and max(map(abs, window)) <= MAX_EPOCH_SECONDS:
            start, stop = baseline_samples(window, parameters.sampling_rate)
            if start < stop <= self.length:
                return start, stop
        raise ParameterError(
            "BaselineWindow: needs a start and a later end no later than EpochLength, "
            "such as -200ms 0ms."
        )

    def _read_rows(
        self, parameters: Parameters, labels: Sequence[str]
    ) -> list[tuple[int, int, int, float]]:
        """Channel, element and output, all from 0, and the weight."""
        rows = []
        channels: dict[str, int | None] = {}
        rate = parameters.sampling_rate
        for number, row in enumerate(parameters.require("Classifier").rows(), 1):
            where = f"Classifier, row {number}"
            if len(row) != 4:
                raise ParameterError(
                    "Classifier: needs four columns: channel, element, output and weight."
                )
            if not any(row):
                continue
            address = plain(where, row[0])
            if row[1] in (GUARD_ELEMENT, SELF_CALIBRATING):
                self.is_guarded = True
                self.is_self_calibrating |= row[1] == SELF_CALIBRATING
                continue
            if address not in channels:
                channels[address] = find_channel(address, labels)
            channel = channels[address]
            if channel is None:
                raise ParameterError(
                    f"{where}: there is no channel {excerpt(address)} among the {len(labels)} "
                    "that TransmitChList and the spatial filter give. Load the model again."
                )
            position, is_time = quantity(where, row[1], "s")
            element = math.floor(position * rate + 0.5 if is_time else position - 0.5)
            if not 0 <= element < self.length:
                raise ParameterError(
                    f"{where}: element {row[1]} lies outside the {self.length} samples of "
                    "EpochLength. Was the model made for another sampling rate?"
                )
            output = quantity(where, row[2])[0]
            if not 1 <= output <= _MAX_OUTPUTS:
                raise ParameterError(f"{where}: outputs are numbered from 1 to {_MAX_OUTPUTS}.")
            rows.append((channel, element, int(output) - 1, quantity(where, row[3] or "0")[0]))
        if self.is_self_calibrating:
            return [(channel, 0, 0, 0.0) for channel in range(len(labels))]
        if not rows:
            raise ParameterError("Classifier: is empty. Load a model.")
        return rows
