"""The verdict, and the settings to use."""

from __future__ import annotations

import contextlib
from typing import NamedTuple

from ...bci2000_bridge.errors import P300KitError, ParameterError
from ..evaluation.advice import GOOD_ACCURACY
from ..evaluation.chance import beats_chance
from ..recordings.quality import list_faults
from .case import Case
from .parts import Part, Rows, counted, short

_HEADLINES = {
    "good": "Ready to spell",
    "record-more": "Record more first",
    "check-electrodes": "Check the electrodes",
    "chance": "Do not use this model",
    "weak": "Not yet reliable on these runs",
    "unlabelled": "Accuracy cannot be judged",
}


class Summary(NamedTuple):
    """``figures`` are the few numbers to show large, each with what it is."""

    status: str
    headline: str
    message: str
    figures: list[tuple[str, str]]


def summary(case: Case) -> Summary:
    """Calibration's own verdict, or one on how the model did in the runs."""
    status, message = case.calibration.verdict if case.calibration else _judge(case)
    figures = []
    if case.labelled:
        row, area = case.labelled.by_sequences[case.recommended - 1], case.labelled.auc
        figures = [
            (str(row.sequences), "sequences to use"),
            (f"{case.expected[row.sequences - 1]:.0%}", "right, at a cautious estimate"),
            (f"{row.selections_per_minute:.1f}", "selections a minute"),
            (f"{area or 0:.2f}", "AUC: 0.5 is guessing, 1 is perfect"),
        ]
    return Summary(status, _HEADLINES[status], message, figures[3 * (status == "chance") :])


def _judge(case: Case) -> tuple[str, str]:
    row = (case.labelled or case.evaluation).by_sequences[case.sequences - 1]
    sequences = counted(row.sequences, "sequence")
    try:
        faulty = list_faults(case.quality)
    except P300KitError:  # the section on channel quality says why
        faulty = ""
    check = f" Check these electrodes: {faulty}." if faulty else ""
    if not case.labelled:
        spelled = short(row.text) or "nothing"
        return "unlabelled", f"No run has targets. With {sequences} it spells: {spelled}{check}"
    count = len(case.labelled.dataset.selections)
    seen = f"{round((row.accuracy or 0) * count)} of {count} selections are right with {sequences}."
    if not beats_chance(case.labelled.auc, case.labelled.dataset.labels, cross_validated=False):
        return "chance", (
            f"On these runs the model is no better than chance: {seen}{check} Check that the model "
            "is this person's, that the cap sits as it did, and that they count the flashes."
        )
    if case.recommended != case.sequences:
        seen += f" These runs suggest {counted(case.recommended, 'sequence')}."
    if faulty:
        return "check-electrodes", seen + check
    if case.expected[case.recommended - 1] >= GOOD_ACCURACY:
        return "good", seen
    return "weak", f"{seen} Use more sequences, or calibrate again with these runs added."


def settings(case: Case) -> list[Part]:
    """What to set in the Operator."""
    parameters = case.model.applied_to(case.dataset.runs[0].recording)
    held = case.model.parameters.text("NumberOfSequences", "")
    sequences = f"{case.recommended}, which the model sets"
    if held != str(case.recommended):
        sequences = f"{case.recommended}: set both after loading the model"
        if not case.labelled:
            sequences = f"{held}, which the model sets" if held else "as in the runs"
    channels = [case.dataset.channels[index] for index in case.weights.channels]
    rows = [
        ("Model", f"load {case.model.name} in the Operator after your other parameter files"),
        ("NumberOfSequences and EpochsToAverage", sequences),
        (
            "Signal processing",
            "BCI2000's P3SignalProcessing, or p300kit's"
            if case.model.runs_in_stock
            else "p300kit's only: BCI2000's P3SignalProcessing refuses this model",
        ),
        ("SamplingRate", f"{case.dataset.sampling_rate:g} Hz"),
        ("Channels", " ".join(channels)),
    ]
    numbers = [str(index + 1) for index in case.weights.channels]
    if "ModelChannels" in case.model.parameters and numbers != case.model.parameters.texts(
        "TransmitChList"
    ):
        rows.append(("TransmitChList", f"{' '.join(numbers)}: set it after loading the model"))
    names = ("StimulusDuration", "ISIMinDuration", "ISIMaxDuration")
    with contextlib.suppress(ParameterError):  # a converted recording need not have them
        block = parameters.block_duration * 1000
        flashes = [f"{name} {parameters.blocks(name) * block:.4g} ms" for name in names]
        rows.append(("Flashes, as recorded", ", ".join(flashes)))
    return [Rows((), rows), *(case.calibration.notes if case.calibration else ())]
