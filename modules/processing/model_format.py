"""The parameters by which a model says what it was made for."""

from __future__ import annotations

import hashlib
import math
import re
from typing import Sequence

from ...bci2000_bridge.channels import are_named, same_names
from ...bci2000_bridge.errors import ParameterError
from ...bci2000_bridge.module import Declaration
from ...bci2000_bridge.parameters import Parameters

MODEL_FORMAT = 2
SET_UP = "ModelSetUp"
# BCI2000 skips unknown parameters in silence, but refuses a Classifier row with this element.
GUARD_ELEMENT = "needs-p300kit"
# A row with this one stands in for weights, which the running module is to find by itself.
SELF_CALIBRATING = "self-calibrating"
# Format 1 has no digest. Its weights have 15 digits, and those of P300Classifier have 6.
_LONG_WEIGHT = re.compile(r"[1-9](?:\.?\d){9}")

DECLARATION = Declaration(
    (
        "Filtering:Model int ModelFormat= 0 0 0 % "
        "// version of the model's format; 0 for a model from elsewhere",
        "Filtering:Model string ModelMethod= % % % % // how the model was fitted",
        "Filtering:Model float ModelSamplingRate= 0Hz 0Hz % % "
        "// sampling rate that the model needs; 0 skips the check",
        "Filtering:Model list ModelChannels= 0 % % % "
        "// names of the transmitted channels that the model needs; empty skips the check",
        "Filtering:Model string ModelDigest= % % % % "
        "// identifies the Classifier that a model's other parameters belong to",
        f"Filtering:Model matrix {SET_UP}= 0 {{ parameter value }} % % % "
        "// the person, amplifier and timing of the calibration, which are compared at Set Config",
    )
)


def classifier_digest(parameters: Parameters) -> str:
    """A short mark of the Classifier's content."""
    text = " ".join(map(str, parameters.require("Classifier").values))
    return "sha" + hashlib.sha256(text.encode()).hexdigest()[:16]


def has_its_digest(parameters: Parameters) -> bool:
    """Whether the parameters that only a model of format 2 sets belong to this Classifier."""
    digest = parameters.text("ModelDigest", "")
    return bool(digest) and "Classifier" in parameters and digest == classifier_digest(parameters)


def is_left_over(parameters: Parameters) -> bool:
    """Whether one of our models was loaded, and then another program's Classifier over it."""
    if "Classifier" not in parameters or not is_ours(parameters):
        return False
    values = parameters["Classifier"].values
    if GUARD_ELEMENT in values or SELF_CALIBRATING in values:  # no other program writes these
        return False
    if parameters.integer("ModelFormat", 0) > 1 and parameters.text("ModelDigest", ""):
        return not has_its_digest(parameters)
    return not any(_LONG_WEIGHT.search(str(weight)) for weight in values[3::4])


def check_format(parameters: Parameters) -> None:
    """Refuse a model from a later version."""
    version = parameters.integer("ModelFormat", 0) if "ModelFormat" in parameters else 0
    if version > MODEL_FORMAT:
        raise ParameterError(
            f"ModelFormat: the model has format {version}, and this p300kit reads up to "
            f"{MODEL_FORMAT}. Upgrade p300kit."
        )


def is_ours(parameters: Parameters) -> bool:
    """Whether p300kit made the model, whose channel numbers then always mean positions."""
    return "ModelFormat" in parameters and parameters.integer("ModelFormat", 0) > 0


def check_model(parameters: Parameters, transmitted: Sequence[str] | None) -> None:
    """Refuse a model that was made for another rate, or for other ``transmitted`` channels."""
    check_format(parameters)
    rate = parameters.number("ModelSamplingRate", 0, unit="Hz")
    if rate and not math.isclose(rate, parameters.sampling_rate, rel_tol=1e-4):
        raise ParameterError(
            f"ModelSamplingRate: the model was fitted at {rate:g} Hz, but SamplingRate is "
            f"{parameters.sampling_rate:g} Hz. Calibrate at this rate."
        )
    wanted = parameters.texts("ModelChannels")
    if not wanted or transmitted is None or not are_named(transmitted):
        return
    if not same_names(wanted, transmitted):
        raise ParameterError(
            f"ModelChannels: the model needs {' '.join(wanted)}, but TransmitChList gives "
            f"{' '.join(transmitted)}. Set TransmitChList to the model's channels, in order."
        )
