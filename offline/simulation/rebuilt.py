"""A person's EEG, taken apart into responses and noise, and a source that puts it together anew."""

from __future__ import annotations

import math
import random
from dataclasses import dataclass, replace
from typing import Iterator, Sequence

import numpy as np
from scipy.signal import detrend

from ...bci2000_bridge.arrays import Floats
from ...bci2000_bridge.dat import Recording
from ...bci2000_bridge.errors import FileError, P300KitError, ParameterError
from ...bci2000_bridge.module import Module, Setup, SignalProperties
from ...bci2000_bridge.parameters import Parameters
from ...bci2000_bridge.states import States
from ...modules.processing import chain
from ...modules.processing.bandpass import BandPass, BandPassStream
from ...modules.processing.onsets import DEFAULT_ONSET
from ..model import Model
from ..recordings.dataset import Dataset, labelled
from .idle import IdleEEG
from .responses import estimate_responses, evoked, target_spread
from .stretches import Stretch, typical_parts, while_flashing

_RESPONSE_SECONDS = 1.0
_FADE_SECONDS = 0.4
_LEAST_SECONDS, _LEAST_FLASHES = 10, 10
_LONGEST_DELAY = 1.0


@dataclass(frozen=True, eq=False)
class RebuiltEEG:
    """A person's responses and noise, from which ``simulate`` makes EEG for any flashes.

    Attributes:
        responses: to a non-target and to a target, as 2 x samples x channels in microvolts.
        spread: how much a target's extra response varies in size: standard deviation over mean.
        noise: stretches of samples x channels that remain without the responses, each about 0.
        offsets: each channel's usual level in microvolts.
        recording: the first run, which gives the sampling rate and the channels' names.
        channels: those of its channels that are held, from 0.
        delay: the seconds by which the signal arrives later than it did in the runs.
        gain: the factor on the whole signal.
    """

    responses: Floats
    spread: float
    noise: tuple[Floats, ...]
    offsets: Floats
    recording: Recording
    channels: tuple[int, ...]
    delay: float = 0.0
    gain: float = 1.0

    def __post_init__(self) -> None:
        if not abs(self.delay) < _LONGEST_DELAY:
            raise P300KitError(
                f"delay: is {self.delay:g} s, and must be under {_LONGEST_DELAY:g} s either way."
            )
        if not math.isfinite(self.gain):
            raise P300KitError(f"gain: is {self.gain:g}, and must be a finite number.")

    @classmethod
    def of(
        cls, model: Model, dataset: Dataset, delay: float = 0.0, gain: float = 1.0
    ) -> RebuiltEEG:
        """Take labelled runs apart.

        Args:
            model: the person's model. Only the channels that it has transmitted are kept.
            dataset: their runs, read with ``labelled=True``. Those that the model was fitted to
                give responses that suit it too well.
            delay: in seconds, rounded to a sample. A negative one is early, and drops the part
                of each response that would come before its flash.
            gain: a factor on the whole signal. A negative one reverses the polarity.
        """
        first, rate = labelled(dataset).runs[0].recording, dataset.sampling_rate
        channels, weights = model.chain(first)[0], _weights(model, first)
        stretches: list[Stretch] = []
        for run in dataset.runs:
            own = model.chain(run.recording)[0]
            if len(own) != len(channels):
                raise FileError(
                    f"{run.recording.path}: transmits {len(own)} channels, and {first.path} "
                    f"{len(channels)}. Give runs of one montage."
                )
            stretches += while_flashing(run, own, len(weights))
        parts = typical_parts(stretches, rate, len(weights))
        seconds = sum(len(one.signal) for one in parts) / rate
        targets = sum(int(one.labels.sum()) for one in parts)
        others = sum(len(one.labels) for one in parts) - targets
        if seconds < _LEAST_SECONDS or min(targets, others) < _LEAST_FLASHES:
            raise FileError(
                f"{first.path}: the runs hold {seconds:.0f} s of usable EEG, with {targets} target "
                f"and {others} non-target flashes. Rebuilding it needs {_LEAST_SECONDS} s, and "
                f"{_LEAST_FLASHES} of each. Give more runs."
            )
        responses = estimate_responses(parts, rate, weights)
        noise = [one.signal - evoked(one, responses) for one in parts]
        offsets = np.median([one.mean(axis=0) for one in noise], axis=0)
        noise = [detrend(one, axis=0) for one in noise]
        rest = [one._replace(signal=own) for one, own in zip(parts, noise)]
        spread = target_spread(rest, responses, weights)
        return cls(responses, spread, tuple(noise), offsets, first, tuple(channels), delay, gain)

    def changed(self, delay: float = 0.0, gain: float = 1.0) -> RebuiltEEG:
        """The same person in another set-up, without fitting again.

        Args:
            delay: in seconds, as for ``of``. It replaces the present one.
            gain: as for ``of``. It replaces the present one.
        """
        return replace(self, delay=delay, gain=gain)


class RebuiltSource(Module):
    """Gives the channels that a model needs: noise, plus a response to each flash.

    It then clears StimulusType, so that the processing knows no more than in free spelling.
    While the user ``is_away``, the ``idle`` EEG takes the place of both.
    """

    is_away = False

    def __init__(
        self, eeg: RebuiltEEG, model: Model, seed: int, idle: IdleEEG | None = None
    ) -> None:
        recording = eeg.recording
        wanted, filters = model.chain(recording)
        missing = [recording.channels[index] for index in wanted if index not in eeg.channels]
        if missing:
            raise FileError(
                f"{model.name}: needs the channels {' '.join(missing)}, which the rebuilt EEG "
                "lacks. Rebuild it with this model."
            )
        columns = [eeg.channels.index(index) for index in wanted]
        self._labels = tuple(recording.channels[index] for index in wanted)
        self._rate = recording.sampling_rate
        self._filters = model.applied_to(recording).subset(Parameters(chain.DECLARATION.parameters))
        if len(filters.transmitted) > len(wanted):
            self._filters = self._filters.overridden_by(_without_sensors(self._filters, filters))
        shift = round(eeg.delay * self._rate)
        shifted = np.pad(eeg.responses, ((0, 0), (max(shift, 0), 0), (0, 0)))[:, max(-shift, 0) :]
        self._common, target = np.ascontiguousarray(eeg.gain * shifted[:, :, columns])
        self._extra, self._spread = target - self._common, eeg.spread
        self._chance = random.Random(f"responses {seed}")
        pieces = _endless(eeg.noise, round(_FADE_SECONDS * self._rate), seed)
        self._pieces = (eeg.gain * (piece + eeg.offsets).take(columns, axis=1) for piece in pieces)
        self._ahead: Floats = np.empty((0, len(columns)))
        self._level, self._idle_ahead, self._faded = (
            eeg.gain * eeg.offsets[columns],
            self._ahead,
            0.0,
        )
        stretches = idle.stretches if idle else ()
        resting = _endless(stretches, round(_FADE_SECONDS * self._rate), seed + 1)
        self._idle_pieces = (eeg.gain * piece for piece in resting)

    def parameters(self) -> Parameters:
        """What to load over the model. One from P300Classifier leaves some filters to the run."""
        own = Parameters(
            [
                f"% int SourceCh= {len(self._labels)}",
                f"% float SamplingRate= {self._rate:.10g}Hz",
                "% list TransmitChList= 1 *",
                f"% string OnsetExpression= {DEFAULT_ONSET}",  # no photodiode is simulated
            ]
        )
        return self._filters.overridden_by(own)

    def preflight(self, setup: Setup) -> SignalProperties:
        if not math.isclose(setup.parameters.sampling_rate, self._rate, rel_tol=1e-4):
            raise ParameterError(f"SamplingRate: must stay at the runs' {self._rate:g} Hz.")
        return SignalProperties(self._labels, setup.parameters.block_size)

    def initialize(self, setup: Setup) -> None:
        self._block = setup.parameters.block_size

    def process(self, signal: Floats, states: States) -> Floats:
        length = len(self._common)
        while len(self._ahead) < length + self._block:
            self._ahead = np.vstack([self._ahead, next(self._pieces)])
        if self.is_away:
            states["StimulusType"] = 0
        elif states["StimulusBegin"]:
            self._ahead[:length] += self._common
            if states["StimulusType"]:
                self._ahead[:length] += self._chance.gauss(1, self._spread) * self._extra
                states["StimulusType"] = 0
        block, self._ahead = self._ahead[: self._block], self._ahead[self._block :]
        return (self._with_rest(block) if self.is_away or self._faded else block).T

    def _with_rest(self, block: Floats) -> Floats:
        """Fade into the idle EEG or out of it, at constant power."""
        while len(self._idle_ahead) < len(block):
            self._idle_ahead = np.vstack([self._idle_ahead, next(self._idle_pieces)])
        idle, self._idle_ahead = self._idle_ahead[: len(block)], self._idle_ahead[len(block) :]
        if self.is_away and self._faded == 1:
            return idle + self._level
        steps = np.arange(1, len(block) + 1) / (_FADE_SECONDS * self._rate)
        faded = np.clip(self._faded + (steps if self.is_away else -steps), 0, 1)
        self._faded, angle = float(faded[-1]), np.pi / 2 * faded[:, None]
        mixed: Floats = np.cos(angle) * (block - self._level) + np.sin(angle) * idle + self._level
        return mixed


def _without_sensors(loaded: Parameters, filters: chain.Chain) -> Parameters:
    """The same filters for a source that has only the EEG. A sensor's output is then silent."""
    own = loaded.subset(["ModelChannels", "SpatialFilterType", "SpatialFilter"])
    matrix, labels = filters.spatial.matrix[:, filters.eeg], filters.spatial.labels
    count = int(np.flatnonzero(matrix.any(axis=1))[-1]) + 1
    own.set("ModelChannels", [])
    own.set("SpatialFilterType", 1)
    own.add(own["SpatialFilter"].with_rows(matrix[:count].tolist(), labels[:count]))
    return own


def _weights(model: Model, recording: Recording) -> Floats:
    """What the model makes of each sample x channel of a response, before its band-pass."""
    rate, weights = recording.sampling_rate, model.chain(recording)[1].input_weights()
    band = BandPass.read(model.applied_to(recording))
    if band:  # filtering the signal is filtering the weights backwards, from rest
        backwards = np.pad(weights[::-1], ((1, 0), (0, 0)))
        weights = BandPassStream(band, rate)(backwards)[:0:-1]
    return np.pad(weights, ((0, max(round(_RESPONSE_SECONDS * rate) - len(weights), 0)), (0, 0)))


def _endless(stretches: Sequence[Floats], fade: int, seed: int) -> Iterator[Floats]:
    """All stretches, again and again in a new order, each faded into the next at constant power.

    Each begins at a random sample, so that it never meets the flashes in the same way twice.
    """
    chance = np.random.RandomState(seed % 2**32)
    rising = np.sin(np.pi / 2 * (np.arange(fade) + 0.5) / fade)[:, None]
    tail = stretches[chance.randint(len(stretches))][-fade:]
    while True:
        for index in chance.permutation(len(stretches)):
            piece = stretches[index][chance.randint(fade) :]
            yield np.vstack([tail * rising[::-1] + piece[:fade] * rising, piece[fade:-fade]])
            tail = piece[-fade:]
