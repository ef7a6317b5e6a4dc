"""Why a model does badly in some runs: the signal, the labels, or a response that has moved."""

from __future__ import annotations

from typing import NamedTuple, Sequence

import numpy as np

from ...bci2000_bridge.errors import FileError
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
from ..model import Model
from ..recordings.dataset import Dataset
from ..recordings.labels import other_text
from ..recordings.quality import Quality, signal_quality
from ..recordings.windows import windows
from .provenance import fitted_warning

_MOST_FLASHES = 1500
_CERTAIN = 7.0  # log odds by which another alignment must win
_KEPT = 0.7  # share of its separation; a model that keeps more is not worth a warning


class Findings(NamedTuple):
    """What is wrong, beside how well the model spells. The lists hold sentences.

    Attributes:
        quality: of the channels that the model reads.
        labels: runs whose labels are not the text's.
        changes: a response that comes at another time, or reversed.
        fitted: that the model was fitted to these runs; or empty.
    """

    quality: Quality
    labels: Sequence[str] = ()
    changes: Sequence[str] = ()
    fitted: str = ""

    @property
    def warnings(self) -> list[str]:
        """All of it."""
        return [*filter(None, [self.fitted]), *self.labels, *self.changes, *self.quality.warnings]


def diagnose(model: Model, dataset: Dataset) -> Findings:
    """Examine runs, with labels or without, against the model's calibration."""
    try:
        quality = quality_for(model, dataset)
    except FileError as error:  # of one run among several: the others' results stand
        quality = Quality()
        quality.shared = (str(error),)
    found = changed_response(model, dataset)
    changes = [f"Here {describe_change(found, 'calibration')}"] if found else []
    return Findings(quality, label_faults(dataset), changes, fitted_warning(model, dataset))


def quality_for(model: Model, dataset: Dataset) -> Quality:
    """Judge the channels that ``model`` reads in some runs, against its calibration if it can."""
    channels = model.chain(dataset.runs[0].recording)[0]
    return signal_quality(dataset, channels, model.baseline)


def label_faults(dataset: Dataset) -> list[str]:
    """A sentence for each run whose labels spell something else than its text."""
    faults = (
        (run.recording.path, other_text(run.recording, run.selections)) for run in dataset.runs
    )
    return [f"{path}: {fault}" for path, fault in faults if fault]


def describe_change(alignment: Alignment, other: str) -> str:
    """The cause and the remedy, from a small letter on."""
    causes = []
    if alignment.sign < 0:
        causes.append(
            f"the polarity is reversed against {other}: check the sign of SourceChGain, and that "
            "the reference is not swapped with another lead"
        )
    if not alignment._replace(sign=1).is_near(Alignment()):
        causes.append(
            f"the response {alignment._replace(sign=1).describe()} than in {other}: check the "
            "monitor, the amplifier's link and filters, and OnsetExpression"
        )
    return f"{'; and '.join(causes)}. Or set Adaptation to 1, or calibrate again."


def changed_response(model: Model, dataset: Dataset) -> Alignment | None:
    """The delay and polarity at which the model would do far better, if there are such."""
    total, flashes, aligner = np.zeros(1), 0, None
    for run in dataset.runs:
        channels, chain = model.chain(run.recording)
        scorer, taken = chain.scorer, []
        for one in run.selections:
            taken += [one] * (flashes < _MOST_FLASHES)
            flashes += len(one.onsets)
        if not taken or scorer.is_self_calibrating:
            break
        aligner = Aligner(chain.input_weights(), dataset.sampling_rate, 1.0, Alignment())
        finish(aligner.prepare())
        onsets = np.concatenate([one.onsets for one in taken])
        batches = windows(
            run.recording, channels, chain.unmixed_front_end(), onsets, scorer.lead, scorer.length
        )
        with np.errstate(invalid="ignore", over="ignore"):
            parts = [
                aligner.scores(np.array([scorer.after_onset(own) for own in batch]))
                for batch in batches
            ]
        ends = np.cumsum([len(one.onsets) for one in taken])[:-1]
        for one, scores in zip(taken, np.split(np.concatenate(parts), ends)):
            usable = np.abs(scores).max(axis=1) < 1e30
            lit = one.lit[usable] if one.target is None else one.labels[usable, None]
            if usable.sum() > 3 and candidates(lit).any():
                evidence = log_mean_exp(cell_evidence(scores[usable], lit[:, candidates(lit)]), -1)
                total = total + allowing_for_rest(evidence)
    if aligner is None or total.ndim < 2:
        return None
    odds, separations = total.max(axis=1), SEPARATIONS[total.argmax(axis=1)]
    best, now = int(odds.argmax()), aligner.index
    is_better = odds[best] > max(odds[now], 0) + _CERTAIN
    is_worth_it = odds[now] < 0 or separations[now] < _KEPT * separations[best]
    found = aligner.options[best]
    return found if is_better and is_worth_it and not found.is_near(Alignment()) else None
