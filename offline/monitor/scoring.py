"""A model on a growing run: its scores, what it would select, and why it may not fit."""

from __future__ import annotations

from collections import deque
from types import SimpleNamespace
from typing import Any, Iterator, Sequence

import numpy as np

from ...bci2000_bridge.arrays import Floats
from ...bci2000_bridge.dat import Recording
from ...modules.decoding.evidence import are_void
from ...modules.learning import (
    SEPARATIONS,
    Aligner,
    Alignment,
    allowing_for_rest,
    candidates,
    cell_evidence,
    finish,
    log_mean_exp,
)
from ...modules.processing.epochs import EpochBuffer
from ...modules.processing.gaps import GapFinder
from ...modules.processing.onsets import EpochOnset
from ..evaluation.diagnosis import describe_change
from ..evaluation.provenance import fitted_warning
from ..model import Model, default_parameters
from ..recordings.selection import Selection
from .cutting import cut
from .tally import Scored, Tally
from .text import SHOWN_CHARACTERS
from .trials import Trial

_RECENT = 12  # selections
_CERTAIN = 7.0  # log odds by which another alignment must win
_KEPT = 0.7  # share of its separation; a model that keeps more is not worth a warning


def own_model(recording: Recording) -> Model | None:
    """The model that was loaded while the run was recorded, if any."""
    parameters = recording.parameters
    if "Classifier" not in parameters or not parameters["Classifier"].values:
        return None
    if parameters["Classifier"].values == default_parameters()["Classifier"].values:
        return None
    return Model(parameters, "the recording's own model")


class Scoring:
    """Scores one run's flashes as the processing module does, without adaptation.

    It reads the recording's ``channels``, and ``length`` samples from each onset on. It raises
    ``FileError`` if the model does not fit.
    """

    def __init__(self, model: Model, recording: Recording, block: int) -> None:
        self.model, self._recording, self._block = model, recording, block
        self.channels, self.chain = model.chain(recording)
        self._scorer, rate = self.chain.scorer, recording.sampling_rate
        self.length = self._scorer.length
        self._mixed, self._unmixed = self.chain.front_end(), self.chain.unmixed_front_end()
        self._gaps = GapFinder(len(self.channels), rate)
        width = self._mixed.outputs + self._unmixed.outputs
        self._buffer = EpochBuffer(self._scorer.lead, self.length, width, block)
        self._aligner = Aligner(self.chain.input_weights(), rate, 1.0, Alignment())
        finish(self._aligner.prepare())
        self._evidence: deque[Floats] = deque(maxlen=_RECENT)
        self._recent: deque[Scored] = deque(maxlen=_RECENT)
        self._tally: Tally | None = None
        self._right = self._labelled = 0
        self._text = self.fitted = ""
        self.warnings: list[str] = []

    def push(
        self, start: int, stop: int, onsets: Sequence[EpochOnset]
    ) -> Iterator[tuple[int, tuple[float, bool, Floats]]]:
        """Yield each finished epoch's onset, with its score, rejection and scores by delay."""
        samples = self._recording.aligned_signal(start, stop, self.channels).T
        lost, split = self._gaps(samples), self._mixed.outputs
        both = [self._mixed(samples[:, self._mixed.inputs], lost), self._unmixed(samples, lost)]
        for sample, window in cut(self._buffer, np.hstack(both), onsets, self._block):
            scores, rejected = self._scorer.score(window[None, :, :split])
            with np.errstate(invalid="ignore", over="ignore"):
                moved = self._aligner.scores(self._scorer.after_onset(window[:, split:]))
            yield sample, (float(scores.sum()), bool(rejected[0]), moved)

    def add(self, trial: Trial, selection: Selection) -> None:
        """Count a finished trial."""
        missing = (0.0, False, np.full(len(self._aligner.options), np.nan))
        results = [trial.scores.get(onset, missing) for onset in trial.onsets]
        scores, rejected, moved = map(np.array, zip(*results))
        scores[are_void(selection.sequence, selection.sequence[rejected])] = 0.0
        scored = Scored(scores, selection.lit, selection.labels)
        if scored.choice is not None:
            self._text = (self._text + selection.texts[scored.choice])[-SHOWN_CHARACTERS:]
        if selection.labels.any():
            self._recent.append(scored)
            self._right, self._labelled = self._right + scored.is_right, self._labelled + 1
            self._tally = Tally(list(self._recent), held_out=False)
        usable = np.abs(moved).max(axis=1) < 1e30
        lit = selection.lit[usable] if selection.target is None else selection.labels[usable, None]
        if usable.sum() > 3 and candidates(lit).any():
            evidence = log_mean_exp(cell_evidence(moved[usable], lit[:, candidates(lit)]), -1)
            self._evidence.append(allowing_for_rest(evidence))
        run = SimpleNamespace(recording=self._recording, selections=[selection])
        as_dataset: Any = SimpleNamespace(runs=[run])  # a real one would read the whole file
        self.fitted = self.fitted or fitted_warning(self.model, as_dataset)
        self.warnings = self._diagnose()

    def facts(self) -> dict[str, Any]:
        """Of the whole run, but ``auc`` of the latest selections."""
        return {
            "name": self.model.name,
            "right": self._right,
            "selections": self._labelled,
            "accuracy": self._right / self._labelled if self._labelled else None,
            "auc": self._tally and self._tally.auc,
            "text": self._text,
            "fitted": bool(self.fitted),
        }

    def _diagnose(self) -> list[str]:
        change = self._change()
        if change:
            return [f"In this run {describe_change(change, 'calibration')}"]
        if self._tally and self._tally.is_chance:
            return [
                "The model is no better than chance in the latest selections. Check that it is "
                "this person's, that the cap sits as it did, and that they count the flashes."
            ]
        return []

    def _change(self) -> Alignment | None:
        """The delay and polarity at which the model would do far better, if there are such."""
        if not self._evidence:
            return None
        total = np.sum(self._evidence, axis=0)
        odds, separations = total.max(axis=1), SEPARATIONS[total.argmax(axis=1)]
        best, now = int(odds.argmax()), self._aligner.index
        is_better = odds[best] > max(odds[now], 0) + _CERTAIN
        is_worth_it = odds[now] < 0 or separations[now] < _KEPT * separations[best]
        found = self._aligner.options[best]
        return found if is_better and is_worth_it and not found.is_near(Alignment()) else None
