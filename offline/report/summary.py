"""The verdict, and the settings to use."""

from __future__ import annotations

import contextlib
from typing import NamedTuple

from ...bci2000_bridge.errors import ParameterError
from .case import Case
from .parts import Part, Rows

_HEADLINES = {
    "good": "Ready to spell",
    "record-more": "Record more first",
    "check-electrodes": "Check the signal",
    "check-labels": "Check the labels",
    "check-setup": "The set-up has changed",
    "fitted": "No fair test",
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
    status, message = case.verdict
    figures = []
    if case.labelled:
        row, area = case.labelled.by_sequences[case.recommended - 1], case.labelled.auc
        figures = [
            (str(row.sequences), "sequences to use"),
            (f"{case.expected[row.sequences - 1]:.0%}", "right, at a cautious estimate"),
            (f"{row.selections_per_minute:.1f}", "selections a minute"),
            (f"{area or 0:.2f}", "AUC: 0.5 is guessing, 1 is perfect"),
        ]
    return Summary(
        status, _HEADLINES[status], message, figures[3 * (status in ("chance", "fitted")) :]
    )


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
    if numbers := case.model.reordered(case.dataset.runs[0].recording):
        rows.append(("TransmitChList", f"{' '.join(numbers)}: set it after loading the model"))
    names = ("StimulusDuration", "ISIMinDuration", "ISIMaxDuration")
    with contextlib.suppress(ParameterError):  # a converted recording need not have them
        block = parameters.block_duration * 1000
        flashes = [f"{name} {parameters.blocks(name) * block:.4g} ms" for name in names]
        rows.append(("Flashes, as recorded", ", ".join(flashes)))
    return [Rows((), rows), *(case.calibration.notes if case.calibration else ())]
