"""A model: the ``.prm`` file, and its scores on recordings."""

from __future__ import annotations

import contextlib
import math
from typing import Iterator, NamedTuple

import numpy as np

from ..bci2000_bridge.arrays import Booleans, Floats, Integers
from ..bci2000_bridge.channels import are_named, channel_numbers, same_names, transmitted_channels
from ..bci2000_bridge.dat import Recording
from ..bci2000_bridge.errors import FileError, ParameterError
from ..bci2000_bridge.files import PathLike
from ..bci2000_bridge.parameters import Parameters
from ..bci2000_bridge.prm import read_prm, write_prm
from ..modules.decoding.likelihood import ScoreDistributions
from ..modules.processing import knowledge, model_format, module
from ..modules.processing.chain import Chain
from ..modules.processing.loaded import OURS, without_leftovers
from ..modules.processing.model_format import GUARD_ELEMENT, SELF_CALIBRATING
from ..modules.processing.onsets import DEFAULT_ONSET
from ..modules.processing.sensors import places_in
from ..modules.quality import Baseline
from .recordings.dataset import Dataset, named_columns
from .recordings.onsets import as_recorded, traced_back
from .recordings.windows import windows

# Besides OURS, a model inherits no live view from a run: ours would warn of it, to no purpose.
_NOT_INHERITED = (*OURS, "TargetERPChannel", "VisualizeSpatialFilter", "VisualizeLinearClassifier")


def default_parameters() -> Parameters:
    """Every parameter that a model may set, at its default."""
    return Parameters(module.DECLARATION.parameters)


class Scores(NamedTuple):
    """What a model makes of each flash.

    Attributes:
        values: each flash's score, which is 0 without a usable epoch.
        rejected: for each flash, whether its epoch was rejected.
    """

    values: Floats
    rejected: Booleans


class Model:
    """The parameters of a classifier: ours, or those that P300Classifier wrote.

    Args:
        parameters: those of the model's ``.prm`` file. They must include ``Classifier``.
        name: what error messages call the model.

    Attributes:
        distributions: the means and standard deviations of its target and non-target scores, or
            None if the file has none.
    """

    def __init__(self, parameters: Parameters, name: str = "the model") -> None:
        self.parameters = parameters
        self.name = name
        if "Classifier" not in parameters:
            raise FileError(
                f"{name}: has no Classifier, so it is not a model. Make one with p300kit calibrate."
            )
        try:
            model_format.check_format(parameters)
            self.distributions = ScoreDistributions.read(parameters)
            self.knowledge = knowledge.Knowledge.read(parameters)
        except ParameterError as error:
            raise FileError(f"{name}: {error}") from None

    @classmethod
    def read(cls, path: PathLike) -> Model:
        """Read a model.

        Args:
            path: its ``.prm`` file.
        """
        return cls(read_prm(path), str(path))

    def write(self, path: PathLike) -> None:
        """Write the model atomically.

        Args:
            path: the ``.prm`` file to make or replace.
        """
        write_prm(path, self.parameters)

    @property
    def runs_in_stock(self) -> bool:
        """Whether BCI2000's own P3SignalProcessing accepts the model."""
        return {GUARD_ELEMENT, SELF_CALIBRATING}.isdisjoint(self.parameters["Classifier"].values)

    @property
    def baseline(self) -> Baseline | None:
        """The transmitted channels' signal at calibration, if the model holds it."""
        return self.knowledge.baseline

    @property
    def onset_expression(self) -> str | None:
        """Where the model wants its epochs to begin, if it says, on a recording's channels."""
        own, text = self.parameters, self.parameters.text("OnsetExpression", "")
        lists = [own.texts(name) for name in ("ModelChannels", "TransmitChList") if name in own]
        inputs = next(filter(None, lists), [])
        if not places_in(text) or not inputs or any(set(name) & set("*?:") for name in inputs):
            return text or None
        try:
            return traced_back(text, own, inputs, inputs)
        except ParameterError as error:
            raise FileError(f"{self.name}: {error}") from None

    def applied_to(self, recording: Recording) -> Parameters:
        """The recording's parameters with the model loaded, and its channels found by name.

        Args:
            recording: a run at the model's sampling rate. Its own parameters stay as they are.
        """
        defaults = default_parameters()
        merged = defaults.overridden_by(
            recording.parameters,
            defaults.subset(_NOT_INHERITED),
            without_leftovers(self.parameters),
        )
        rules = (one.text("OnsetExpression", "").strip() for one in (merged, recording.parameters))
        merged.set(
            "OnsetExpression", as_recorded(recording, next(filter(None, rules), DEFAULT_ONSET))
        )
        with self.blamed(recording):
            if not math.isclose(merged.sampling_rate, recording.sampling_rate, rel_tol=1e-4):
                raise ParameterError(
                    f"SamplingRate: is {merged.sampling_rate:g} Hz in the model, and "
                    f"{recording.sampling_rate:g} Hz in the run. Calibrate at this rate."
                )
            names = merged.texts("ModelChannels")
            if positions := self._positions(len(recording.channels)):
                merged.set("TransmitChList", channel_numbers(positions, recording.channels))
        if names and are_named(recording.channels) and not _transmits(merged, recording, names):
            columns = named_columns(recording, names, self.name)
            merged.set("TransmitChList", channel_numbers(columns, recording.channels))
        return merged

    def _positions(self, count: int) -> list[int]:
        """Our own TransmitChList, from 0, if it is all numbers of the ``count`` channels."""
        own = self.parameters
        listed = own.texts("TransmitChList") if "TransmitChList" in own else []
        positions = [int(n) - 1 if n.isdecimal() and len(n) < 9 else -1 for n in listed]
        fits = model_format.is_ours(own) and all(0 <= index < count for index in positions)
        return positions if fits else []

    @contextlib.contextmanager
    def blamed(self, recording: Recording) -> Iterator[None]:
        """Say which model and recording the parameter errors raised inside are about.

        Args:
            recording: the run that the ``FileError`` is to name.
        """
        try:
            yield
        except ParameterError as error:
            raise FileError(f"{self.name} does not fit {recording.path}: {error}") from None

    def chain(
        self, recording: Recording, parameters: Parameters | None = None
    ) -> tuple[list[int], Chain]:
        """The filters that the model asks for on a recording.

        Args:
            recording: the run to be filtered.
            parameters: to use in place of ``applied_to(recording)``.

        Returns:
            The recording's channels that are transmitted as EEG, from 0, and the filters for them.
        """
        parameters = parameters or self.applied_to(recording)
        with self.blamed(recording):
            channels = transmitted_channels(parameters, recording.channels)
            chain = Chain(parameters, [recording.channels[index] for index in channels])
        return [channels[index] for index in chain.eeg], chain

    def reordered(self, recording: Recording) -> list[str]:
        """The TransmitChList to set, if a set-up has the model's channels in another order.

        Args:
            recording: any run from that set-up.

        Returns:
            Channel numbers from 1; none if the model's own list fits.
        """
        parameters, labels = self.applied_to(recording), recording.channels
        self.chain(recording, parameters)
        channels = transmitted_channels(parameters, labels)
        if not (self.parameters.text("ModelChannels", "") or self._positions(len(labels))):
            return []
        with contextlib.suppress(ParameterError):
            if transmitted_channels(self.parameters, labels) == channels:
                return []
        return channel_numbers(channels, labels)

    def score(self, dataset: Dataset) -> Scores:
        """Every flash's score, as the processing module computes it online.

        Args:
            dataset: runs at the model's sampling rate, with or without labels.

        Returns:
            ``values`` and ``rejected``, each with one entry for each flash of the dataset.
        """
        return _joined([self.score_at(run.recording, run.onsets) for run in dataset.runs])

    def score_at(
        self, recording: Recording, onsets: Integers, parameters: Parameters | None = None
    ) -> Scores:
        """The scores of epochs that begin anywhere in a recording.

        Args:
            recording: a run at the model's sampling rate.
            onsets: the sample at which each epoch begins, ascending.
            parameters: to use in place of ``applied_to(recording)``.
        """
        channels, chain = self.chain(recording, parameters)
        scorer = chain.scorer
        if scorer.is_self_calibrating:
            raise FileError(
                f"{self.name}: has no weights, for it finds them as it runs. Use it with p300kit "
                "replay, or fit a model with p300kit calibrate --no-labels."
            )
        batches = windows(
            recording, channels, chain.front_end(), onsets, scorer.lead, scorer.length, True
        )
        scored = (scorer.score(batch) for batch in batches)
        return _joined([Scores(values.sum(axis=1), rejected) for values, rejected in scored])


def _transmits(parameters: Parameters, recording: Recording, names: list[str]) -> bool:
    """Whether TransmitChList gives these channels as it is, even if some share a name."""
    try:
        channels = transmitted_channels(parameters, recording.channels)
    except ParameterError:
        return False
    return same_names([recording.channels[index] for index in channels], names)


def _joined(parts: list[Scores]) -> Scores:
    return Scores(*(np.concatenate(column) for column in zip(*parts)))
