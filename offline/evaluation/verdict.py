"""Whether a model is good enough to spell with, and what the operator should do next."""

from __future__ import annotations

from typing import NamedTuple

from ...bci2000_bridge.arrays import Floats
from ...modules.quality import NO_ELECTRODES
from ..recordings.quality import list_faults
from .advice import expected_range, recommend_sequences
from .chance import beats_chance
from .diagnosis import Findings
from .evaluate import Evaluation

GOOD_ACCURACY = 0.85
_FEWEST_TARGETS, _FEWEST_WITH_A_START = 50, 20  # for a calibration to be good
_MANY_SELECTIONS = 30


class Verdict(NamedTuple):
    """A word for scripts, and sentences that give the cause and the remedy.

    ``status`` is ``good``, ``chance``, ``check-electrodes``, ``check-labels`` or ``check-setup``;
    or else ``record-more`` for a calibration, and ``weak``, ``fitted`` or ``unlabelled`` for other
    runs.
    """

    status: str
    message: str


class Origin(NamedTuple):
    """How a calibration came by its model.

    Attributes:
        has_start: from an earlier model.
        is_pooled: from several people.
        is_inferred: with cells that were inferred from the EEG.
        agrees: whether selections that the weights never saw bear such cells out.
        is_one_cell: whether the same cell was inferred for every selection.
    """

    has_start: bool = False
    is_pooled: bool = False
    is_inferred: bool = False
    agrees: bool = True
    is_one_cell: bool = False

    def words(self) -> list[str]:
        """For ModelMethod."""
        names = ("from an earlier model", "pooled over people", "inferred labels")
        return [name for name, holds in zip(names, self) if holds]


def judge(
    evaluation: Evaluation,
    accuracy: Floats,
    sequences: int,
    findings: Findings,
    origin: Origin | None,
) -> Verdict:
    """The verdict on labelled runs, given the cautious ``accuracy`` by number of sequences.

    ``origin`` is a calibration's, and None for other runs.
    """
    is_calibration, quality = origin is not None, findings.quality
    # Calibration leaves out inputs that hold no EEG, so they are no reason to hold a session up.
    spare = [one for one in quality if is_calibration and one.fault in NO_ELECTRODES]
    labels = evaluation.dataset.labels
    faulty, shared = list_faults(one for one in quality if one not in spare), _shared(findings)
    is_good = bool(accuracy.max() >= GOOD_ACCURACY)
    if origin is not None:
        is_good &= int(labels.sum()) >= (
            _FEWEST_WITH_A_START if origin.has_start else _FEWEST_TARGETS
        )
        if not origin.agrees or origin.is_one_cell:
            return Verdict("chance", _of_inferred_cells(origin) + _check(faulty) + shared)
    if not beats_chance(
        evaluation.auc, labels[evaluation.scores != 0], cross_validated=is_calibration
    ):
        status = "chance"
    elif findings.labels:
        return Verdict(
            "check-labels", f"Check the labels before you spell.{shared}{_check(faulty)}"
        )
    elif findings.changes:
        status, is_good = "check-setup", False
    elif faulty or shared:
        status = "check-electrodes"
    else:
        status = "good" if is_good else "record-more" if is_calibration else "weak"
    if is_calibration:
        low, high = (round(100 * share) for share in expected_range(evaluation, sequences))
        span = f"{low} to {high}" if low < high else f"about {low}"
        outlook = f"Expect {span}% right with {_sequences(sequences)}. Another day may be worse."
        if origin and origin.is_pooled:
            outlook += " That is for someone who is not in it: give it to calibrate --from."
        message = _of_calibration(status, evaluation, outlook, faulty, shared, is_good)
        return Verdict(status, message + f" These hold no EEG: {list_faults(spare)}." * bool(spare))
    check = _check(faulty) + shared
    if findings.fitted:
        return Verdict("fitted", f"This is no fair test. {findings.fitted}{check}")
    return Verdict(status, _of_other_runs(status, evaluation, accuracy, sequences, check))


def _of_inferred_cells(origin: Origin) -> str:
    cause = (
        "every selection points to the same cell, as when the eyes merely rest on it"
        if origin.agrees
        else "the selections do not agree on any response, so the inferred text is a guess"
    )
    return (
        f"Do not spell with this model: {cause}. Check that the person counted the flashes of "
        "one cell at a time. A weak response needs more selections, or copy spelling."
    )


def _of_calibration(
    status: str, evaluation: Evaluation, outlook: str, faulty: str, shared: str, is_good: bool
) -> str:
    if status == "chance" and shared and not faulty:
        return (
            "Do not spell with this model: it is no better than chance "
            f"(AUC {evaluation.auc or 0:.2f}).{shared} Then record again."
        )
    if status == "chance":
        check = f"these electrodes: {faulty}" if faulty else "the electrodes"
        return (
            "Do not spell with this model: it is no better than chance "
            f"(AUC {evaluation.auc or 0:.2f}).{shared} Check {check}, and that the person sees the "
            "cue and counts its flashes. Then record again."
        )
    if faulty or shared:
        then = "The model works as it is." if is_good else "Then record more."
        return f"{_check(faulty)}{shared} {then} {outlook}".lstrip()
    if is_good:
        return f"Good to go. {outlook}"
    count = len(evaluation.dataset.selections)
    more = f"about {max(count, 5)} further selections, then calibrate on all"
    if count >= _MANY_SELECTIONS:
        more = "runs with more sequences or slower flashes, as further ones like these add little"
    return f"Record more: {more}. {outlook}"


def _of_other_runs(
    status: str, evaluation: Evaluation, accuracy: Floats, sequences: int, check: str
) -> str:
    count = len(evaluation.dataset.selections)
    right = round((evaluation.by_sequences[sequences - 1].accuracy or 0) * count)
    seen = f"{right} of {count} selections are right with {_sequences(sequences)}."
    if status == "chance" and check:
        return f"On these runs the model is no better than chance: {seen}{check}"
    if status == "chance":
        return (
            f"On these runs the model is no better than chance: {seen} Check that "
            "the model is this person's, that the cap sits as it did, and that they count the "
            "flashes."
        )
    recommended = recommend_sequences(evaluation, accuracy)
    if recommended != sequences:
        seen += f" These runs suggest {_sequences(recommended)}."
    if status == "weak":
        return f"{seen} Use more sequences, or calibrate again with these runs added."
    return seen + check


def without_labels(spelled: str, sequences: int, findings: Findings) -> Verdict:
    """What can be said of runs that have no targets, given what they spell."""
    said = f"With {_sequences(sequences)} it spells: {spelled or 'nothing'}"
    check = _check(list_faults(findings.quality)) + _shared(findings)
    return Verdict("unlabelled", f"No run has targets. {said}{check}")


def _shared(findings: Findings) -> str:
    """What is no one channel's fault."""
    return "".join(
        f" {one}" for one in (*findings.labels, *findings.changes, *findings.quality.shared)
    )


def _check(faulty: str) -> str:
    return f" Check these electrodes: {faulty}." if faulty else ""


def _sequences(count: int) -> str:
    return f"{count} sequence{'s' * (count != 1)}"
