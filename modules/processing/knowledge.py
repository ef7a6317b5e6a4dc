"""What a model knows of its calibration beside the weights: the signal, and the response."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...bci2000_bridge.arrays import Floats
from ...bci2000_bridge.errors import ParameterError
from ...bci2000_bridge.module import Declaration
from ...bci2000_bridge.parameters import Parameters
from ..learning import Response
from ..quality import Baseline
from .model_format import classifier_digest, has_its_digest

DECLARATION = Declaration(
    (
        "Filtering:Model matrix ModelSignal= 0 1 % % % "
        "// covariance of the transmitted channels at calibration, in squared microvolts",
        "Filtering:Model matrix ModelResponse= 0 1 % % % // the response at calibration in "
        "microvolts: a row for each time bin, with its seconds and then each transmitted channel",
        "Filtering:Model float ModelResponseCount= 0 0 0 % // how many flashes that is worth",
        "Filtering:Model list ModelRuns= 0 % % % "
        "// marks of the content of the runs that the model was fitted to",
    )
)


class Knowledge(NamedTuple):
    """Each part is None where the model lacks it. ``times`` are the response's, in seconds."""

    baseline: Baseline | None = None
    response: Response | None = None
    times: Floats = np.zeros(0)

    @classmethod
    def read(cls, parameters: Parameters) -> Knowledge:
        """That of the loaded Classifier, and not what an earlier model left behind."""
        if not has_its_digest(parameters):
            return cls()
        signal, table = _matrix(parameters, "ModelSignal"), _matrix(parameters, "ModelResponse")
        if len(signal) != signal.shape[1] or (table.size and table.shape[1] != len(signal) + 1):
            raise ParameterError(
                "ModelSignal and ModelResponse: differ in their channels. Load the model again."
            )
        baseline = Baseline(signal) if signal.size else None
        if not table.size:
            return cls(baseline)
        count = parameters.number("ModelResponseCount", 0)
        return cls(baseline, Response(table[:, 1:], count), table[:, 0])

    def for_channels(self, count: int) -> Knowledge:
        """Nothing, unless it is about that many channels."""
        fits = self.baseline is not None and len(self.baseline.covariance) == count
        return self if fits else Knowledge()

    def write(self, parameters: Parameters) -> None:
        """Put it into a model's parameters, whose Classifier must be final."""
        own = Parameters(DECLARATION.parameters)
        parameters.set("ModelDigest", classifier_digest(parameters))
        if self.baseline is not None:
            own.set("ModelSignal", _texts(self.baseline.covariance))
            if self.response is not None:
                own.set(
                    "ModelResponse", _texts(np.column_stack([self.times, self.response.values]))
                )
                own.set("ModelResponseCount", f"{self.response.worth:.6g}")
        for parameter in own.values():
            parameters.add(parameter)


def _matrix(parameters: Parameters, name: str) -> Floats:
    values = np.array(parameters.numbers(name))
    if not np.isfinite(values).all():
        raise ParameterError(f"{name}: holds what is not a number. Load the model again.")
    return values.reshape(parameters[name].shape[0], -1) if values.size else np.zeros((0, 0))


def _texts(matrix: Floats) -> list[list[str]]:
    return [[f"{value:.6g}" for value in row] for row in matrix.tolist()]
