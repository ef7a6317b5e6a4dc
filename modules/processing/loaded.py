"""The loaded model: without what an earlier one has left behind, and checked at Set Config."""

from __future__ import annotations

from typing import Sequence

from ...bci2000_bridge.parameters import Parameters
from ..decoding import likelihood
from . import bandpass, knowledge, model_format, scoring
from .model_format import check_model, is_left_over
from .set_up import differences, source_labels

_DEFAULTS = Parameters(
    (
        bandpass.DECLARATION
        + model_format.DECLARATION
        + knowledge.DECLARATION
        + likelihood.DECLARATION
        + scoring.DECLARATION
    ).parameters
)
# What only our modules know of a model. A model from elsewhere must not inherit any of it.
OURS = tuple(name for name in _DEFAULTS if name not in ("Classifier", "EpochLength"))

LEFT_OVER = (
    "The Classifier is not the one that p300kit's model set, as when a file from P300Classifier is "
    "loaded after it. It is scored as stock BCI2000 would: that model's filter, noise levels and "
    "score distributions are ignored."
)


def without_leftovers(parameters: Parameters) -> Parameters:
    """The same, or a copy with ``OURS`` at their defaults if they belong to another Classifier."""
    if is_left_over(parameters):
        return parameters.overridden_by(_DEFAULTS.subset(OURS))
    return parameters


def check_loaded(parameters: Parameters, labels: Sequence[str] | None = None) -> list[str]:
    """Refuse a model for another rate or montage, and return warnings of lesser differences.

    ``labels`` are the transmitted channels', where the host tells them. A run that acts on no
    scores, such as a calibration, gets no warning.
    """
    if is_left_over(parameters):
        return [LEFT_OVER] * _acts_on_scores(parameters)
    is_known = labels is not None or not parameters.texts("ModelChannels")
    labels = labels if is_known else source_labels(parameters)
    check_model(parameters, labels)
    return differences(parameters, labels) if _acts_on_scores(parameters) else []


def check_stock_processing(parameters: Parameters) -> list[str]:
    """The same for our speller, where another program's module computes the scores."""
    warnings = check_loaded(parameters)
    if parameters.text("Adaptation", "0").strip() == "1":
        warnings.append(
            "Adaptation is 1, but only p300kit's processing adapts or watches the electrodes. With "
            "this one, a changed delay or a bad electrode gives wrong letters and no message. "
            "Start p300kit's, or set Adaptation to 0."
        )
    return warnings


def blank_in_stock(parameters: Parameters) -> str:
    """Why P3Speller would show no letters, if it would not."""
    for name in ("TargetWidth", "TargetHeight", "TargetTextHeight"):
        if name in parameters and 0 in parameters.numbers(name):
            return (
                f"{name} is 0, so the stock P3Speller shows a blank matrix. Only p300kit's speller "
                "then fills the window. Give a size in percent, or load a row-column preset."
            )
    return ""


def _acts_on_scores(parameters: Parameters) -> bool:
    return all(
        parameters.text(name, "1").strip() != "0" for name in ("InterpretMode", "DisplayResults")
    )
