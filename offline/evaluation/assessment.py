"""A model on other runs: what they show, and the verdict. The terminal and the report share it."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ...bci2000_bridge.arrays import Floats
from ..model import Model, Scores
from .advice import expected_accuracy
from .diagnosis import Findings, diagnose
from .evaluate import Evaluation
from .verdict import Verdict, judge, without_labels

_LONGEST_TEXT = 60


class Assessment:
    """A model with its scores on some runs.

    Attributes:
        labelled: the evaluation of the selections that have a target; None without any.
        sequences: the number to judge by: the model's, as far as the runs go.
    """

    def __init__(self, model: Model, evaluation: Evaluation) -> None:
        self.model, self.evaluation, self.dataset = model, evaluation, evaluation.dataset
        self.labelled = _labelled(evaluation)
        self.sequences = len((self.labelled or evaluation).by_sequences)
        if "NumberOfSequences" in model.parameters:
            with model.blamed(self.dataset.runs[0].recording):
                asked = model.parameters.integer("NumberOfSequences", 1)
            self.sequences = min(asked, self.sequences)

    @cached_property
    def expected(self) -> Floats:
        """The cautious accuracy by sequences; empty without labels."""
        return expected_accuracy(self.labelled) if self.labelled else np.zeros(0)

    @cached_property
    def findings(self) -> Findings:
        """What is wrong with the runs."""
        return diagnose(self.model, self.dataset)

    @cached_property
    def verdict(self) -> Verdict:
        """What the operator should do next."""
        if self.labelled:
            return judge(self.labelled, self.expected, self.sequences, self.findings, None)
        text = self.evaluation.by_sequences[self.sequences - 1].text
        shown = text[:_LONGEST_TEXT] + "..." * (len(text) > _LONGEST_TEXT)
        return without_labels(shown, self.sequences, self.findings)


def _labelled(evaluation: Evaluation) -> Evaluation | None:
    dataset = evaluation.dataset
    known = np.array([one.target is not None for one in dataset.selections])
    if known.all() or not known.any():
        return evaluation if known.all() else None
    scores = evaluation.scores[known[dataset.owners]]
    kept = dataset.changed(one if one.target is not None else None for one in dataset.selections)
    return Evaluation(kept, Scores(scores, np.zeros(len(scores), bool)))
