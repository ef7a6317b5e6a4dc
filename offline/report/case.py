"""What a report is about, and the figures that several of its sections rest on."""

from __future__ import annotations

from functools import cached_property
from typing import Sequence

import numpy as np

from ...bci2000_bridge.arrays import Floats
from ..calibration.calibrate import Calibration
from ..evaluation.advice import expected_accuracy, recommend_sequences
from ..evaluation.evaluate import Evaluation
from ..evaluation.verdict import quality_for
from ..model import Model, Scores
from ..recordings.quality import ChannelQuality
from .weights import Weights, weights_of


class Case:
    """A model with its scores on some runs.

    Attributes:
        calibration: None for an evaluation.
        labelled: the evaluation of the selections that have a target; None without any.
        sequences: the number that the report judges by: the model's, as far as the runs go.
    """

    def __init__(
        self, model: Model, evaluation: Evaluation, calibration: Calibration | None = None
    ) -> None:
        self.model, self.evaluation, self.calibration = model, evaluation, calibration
        self.dataset = evaluation.dataset
        self.labelled = _labelled(evaluation)
        self.sequences = len((self.labelled or evaluation).by_sequences)
        if "NumberOfSequences" in model.parameters:
            with model.blamed(self.dataset.runs[0].recording):
                asked = model.parameters.integer("NumberOfSequences", 1)
            self.sequences = min(asked, self.sequences)

    @cached_property
    def expected(self) -> Floats:
        """The cautious accuracy by sequences; empty without labels."""
        if self.calibration:
            return np.array(self.calibration.expected_accuracy)
        return expected_accuracy(self.labelled) if self.labelled else np.zeros(0)

    @cached_property
    def recommended(self) -> int:
        """The number of sequences to spell with."""
        if self.calibration or not self.labelled:
            return self.sequences
        return recommend_sequences(self.labelled, self.expected)

    @cached_property
    def weights(self) -> Weights:
        """The model's weights on the first run's channels."""
        return weights_of(self.model, self.dataset.runs[0].recording)

    @cached_property
    def quality(self) -> Sequence[ChannelQuality]:
        """Of the channels that calibration considered, or else of those that the model reads."""
        return (
            self.calibration.quality if self.calibration else quality_for(self.model, self.dataset)
        )


def _labelled(evaluation: Evaluation) -> Evaluation | None:
    dataset = evaluation.dataset
    known = np.array([one.target is not None for one in dataset.selections])
    if known.all() or not known.any():
        return evaluation if known.all() else None
    scores = evaluation.scores[known[dataset.owners]]
    kept = dataset.changed(one if one.target is not None else None for one in dataset.selections)
    return Evaluation(kept, Scores(scores, np.zeros(len(scores), bool)))
