"""What a set of scores spells, by the number of sequences."""

from __future__ import annotations

import logging
from dataclasses import asdict, dataclass
from typing import Any, Iterable

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats, Integers
from ...bci2000_bridge.files import PathLike
from ...modules.decoding.evidence import are_enough, are_void
from .. import metrics
from ..model import Model, Scores
from ..progress import Progress, silent
from ..recordings.dataset import Dataset
from ..recordings.selection import Selection, target_text

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class SequenceResult:
    """The outcome with that many sequences. Rates are a minute's, pauses included unless named.

    ``accuracy`` is a fraction. It and the rates that rest on it are None without labels.
    """

    sequences: int
    text: str
    accuracy: float | None
    selections_per_minute: float
    selections_per_minute_without_pauses: float
    information_transfer_rate: float | None
    information_transfer_rate_without_pauses: float | None
    practical_bit_rate: float | None
    practical_bit_rate_without_pauses: float | None
    written_symbol_rate: float | None


class Evaluation:
    """Scores for a dataset, and what follows from them.

    ``choices`` are what :func:`decide` selects with ``Decoder`` sum, for all numbers of sequences
    at once. A test holds the two equal.

    Args:
        dataset: the runs.
        scores: each flash's value, and whether its epoch was rejected.

    Attributes:
        dataset: the runs.
        scores: one for each flash; 0 where its epoch was unusable or its sequence rejected.
        raw: the scores as they were given, before any sequence was voided.
        auc: of the usable flashes in labelled selections; None without any.
        target: the text asked for; None without labels.
        choices: selections x sequences, the cell with the highest sum of scores.
        decided: the same shape, whether that cell stands alone and most scores are there. If not,
            nothing is selected.
        by_sequences: a :class:`SequenceResult` for 1, 2 and more sequences.
    """

    def __init__(self, dataset: Dataset, scores: Scores) -> None:
        self.dataset = dataset
        self.scores = void_sequences(dataset, scores)
        self.raw = scores
        selections = dataset.selections
        self._targets = np.array([-1 if one.target is None else one.target for one in selections])
        labelled = (self._targets >= 0)[dataset.owners]
        counted = labelled & (self.scores != 0)
        counted = counted if len(set(dataset.labels[counted].tolist())) == 2 else labelled
        self.auc = metrics.auc(self.scores[counted], dataset.labels[counted])
        self.target = target_text(selections)
        self.cells = round(float(np.mean([one.grid.size for one in selections])))
        most = max(one.sequences for one in selections)
        sums = [
            _summed(one, own, (raw != 0) | (rejected > 0), most)
            for one, own, raw, rejected in zip(
                selections, *map(dataset.split, (self.scores, scores.values, scores.rejected * 1.0))
            )
        ]
        self.choices: Integers = np.array([choices for choices, _ in sums])
        self.decided: Booleans = np.array([decided for _, decided in sums])
        flashing, pauses = _seconds(dataset, most)
        self.by_sequences = [self._result(n, flashing[n], pauses) for n in range(most)]

    def as_dict(self) -> dict[str, Any]:
        """What ``--json`` prints."""
        rows = [asdict(row) for row in self.by_sequences]
        return {"auc": self.auc, "target": self.target, "by_sequences": rows}

    def _result(self, index: int, flashing: float, pauses: float) -> SequenceResult:
        chosen, known = self.choices[:, index], self._targets >= 0
        decided, selections = self.decided[:, index], self.dataset.selections
        text = "".join(selections[n].texts[chosen[n]] for n in np.flatnonzero(decided))
        right = decided & (chosen == self._targets)
        accuracy = float(np.mean(right[known])) if known.any() else None
        speeds = 60 / (flashing + pauses), 60 / flashing
        rates = [
            None if accuracy is None else measure(self.cells, accuracy, speed)
            for measure in (
                metrics.information_transfer_rate,
                metrics.practical_bit_rate,
                metrics.written_symbol_rate,
            )
            for speed in speeds
        ]
        return SequenceResult(index + 1, text, accuracy, *speeds, *rates[:5])


def evaluate(
    model: Model | PathLike, runs: PathLike | Iterable[PathLike], progress: Progress = silent
) -> Evaluation:
    """Score recordings with a model, and add up the scores of 1, 2 and more sequences.

    Args:
        model: a model, or the path of its ``.prm`` file.
        runs: files, folders or wildcards. They need no labels.
        progress: called with a task's name, its steps done and its steps in all.
    """
    model = model if isinstance(model, Model) else Model.read(model)
    dataset = Dataset.read(runs, onset_expression=model.onset_expression, progress=progress)
    progress("Scoring flashes", 0, 1)
    evaluation = Evaluation(dataset, model.score(dataset))
    if not evaluation.scores.all():
        log.warning(
            "%d of %d flashes count for nothing: their epochs hold lost data, or are rejected as "
            "artifacts, cut short, flat or not numbers.",
            *((evaluation.scores == 0).sum(), len(evaluation.scores)),
        )
    return evaluation


def void_sequences(dataset: Dataset, scores: Scores) -> Floats:
    """The scores, with 0 throughout each sequence that has a rejected epoch (Fong et al. 2012)."""
    if not scores.rejected.any():
        return scores.values
    keys = dataset.sequence_numbers()
    return np.where(are_void(keys, keys[scores.rejected]), 0.0, scores.values)


def _summed(one: Selection, scores: Floats, came: Booleans, most: int) -> tuple[Integers, Booleans]:
    """The best cell after each number of sequences, and whether it would be selected."""
    totals = np.pad(one.totals(scores), ((0, most - one.sequences), (0, 0)), "edge")
    is_alone = (totals == totals.max(axis=1, keepdims=True)).sum(axis=1) == 1
    usable, expected = (np.bincount(one.sequence, own, most).cumsum() for own in (came, None))
    return totals.argmax(axis=1), is_alone & (usable > 0) & are_enough(usable, expected)


def _seconds(dataset: Dataset, most: int) -> tuple[list[float], float]:
    """A selection's mean time of flashing, by sequences, and of pausing."""
    timed = [(run, one) for run in dataset.runs for one in run.selections]
    flashing = [
        np.bincount(one.sequence, minlength=most).cumsum() * run.period for run, one in timed
    ]
    pauses = float(np.mean([run.pause * one.levels for run, one in timed]))
    return np.maximum(np.mean(flashing, axis=0), 1e-3).tolist(), pauses
