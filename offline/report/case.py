"""What a report is about, and the figures that several of its sections rest on."""

from __future__ import annotations

from functools import cached_property
from typing import Sequence

import numpy as np

from ..calibration.calibrate import Calibration
from ..evaluation.advice import recommend_sequences
from ..evaluation.assessment import Assessment
from ..evaluation.diagnosis import quality_for
from ..evaluation.dynamic import Dynamic
from ..evaluation.evaluate import Evaluation
from ..model import Model
from ..recordings.quality import ChannelQuality
from .weights import Weights, weights_of


class Case(Assessment):
    """``calibration`` is None for an evaluation on other runs."""

    def __init__(
        self,
        model: Model,
        evaluation: Evaluation,
        calibration: Calibration | None = None,
        dynamic: Dynamic | None = None,
    ) -> None:
        super().__init__(model, evaluation)
        self.calibration, self.dynamic = calibration, dynamic
        if calibration:
            self.expected = np.array(calibration.expected_accuracy)
            self.verdict = calibration.verdict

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
