"""The parameters by which a model says what it was made for."""

from __future__ import annotations

import math
from typing import Sequence

from ...bci2000_bridge.channels import are_named, same_names
from ...bci2000_bridge.errors import ParameterError
from ...bci2000_bridge.module import Declaration
from ...bci2000_bridge.parameters import Parameters

MODEL_FORMAT = 2

DECLARATION = Declaration(
    (
        "Filtering:Model int ModelFormat= 0 0 0 % "
        "// version of the model's format; 0 for a model from elsewhere",
        "Filtering:Model string ModelMethod= % % % % // how the model was fitted",
        "Filtering:Model float ModelSamplingRate= 0Hz 0Hz % % "
        "// sampling rate that the model needs; 0 skips the check",
        "Filtering:Model list ModelChannels= 0 % % % "
        "// names of the transmitted channels that the model needs; empty skips the check",
    )
)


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
