"""How much one flash's score says about whether the flash held the target."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats
from ...bci2000_bridge.errors import ParameterError
from ...bci2000_bridge.module import Declaration
from ...bci2000_bridge.parameters import Parameters
from ..processing.model_format import is_left_over

DECLARATION = Declaration(
    (
        "Application:Decoding matrix ScoreDistributions= 0 { mean sd } % % % // single-flash "
        "scores in calibration: a row for targets and one for non-targets; set by the model",
    )
)

_ARTIFACTS = 0.02  # share of scores that say nothing of the flash
_ARTIFACT_SPREAD = 4.0  # their standard deviation, in those of other scores
_LAPSES = 0.02  # share of target flashes that go unnoticed
_CLIP = 4.0  # robust standard deviations beyond which a score counts as an artifact


class ScoreDistributions(NamedTuple):
    """The means and standard deviations of target and non-target scores."""

    target_mean: float
    target_sd: float
    other_mean: float
    other_sd: float

    @classmethod
    def read(cls, parameters: Parameters) -> ScoreDistributions | None:
        """The model's distributions, if the loaded Classifier came with them."""
        name = "ScoreDistributions"
        values = parameters.numbers(name) if name in parameters else []
        if not values or is_left_over(parameters):
            return None
        if len(values) != 4 or min(values[1], values[3]) <= 0:
            raise ParameterError(
                f"{name}: needs a mean and a positive standard deviation for targets, and the "
                "same for non-targets. Load the model again."
            )
        return cls(*values)

    @classmethod
    def of(cls, scores: Floats, labels: Booleans) -> ScoreDistributions:
        """Each class's mean and standard deviation, with wild scores clipped first."""
        figures = []
        for given in (scores[labels], scores[~labels]):
            own = given if len(given) else np.zeros(1)
            centre = float(np.median(own))
            reach = _CLIP * 1.4826 * float(np.median(np.abs(own - centre))) or np.inf
            clipped = np.clip(own, centre - reach, centre + reach)
            figures += [float(clipped.mean()), float(clipped.std()) or 1.0]
        return cls(*figures)

    def write(self, parameters: Parameters) -> None:
        """Put them into a model's parameters."""
        figures = [f"{figure:.10g}" for figure in self]
        rows, labels = [figures[:2], figures[2:]], (("target", "non-target"), ("mean", "sd"))
        parameters.add(parameters["ScoreDistributions"].with_rows(rows, *labels))

    @property
    def separation(self) -> float:
        """The distance of the means, in standard deviations."""
        return (self.target_mean - self.other_mean) / self.spread

    @property
    def spread(self) -> float:
        """The standard deviation of both classes together, each about its own mean."""
        return math.hypot(self.target_sd, self.other_sd) / math.sqrt(2)

    def gaussian_ratio(self, score: float) -> float:
        """The log-likelihood ratio under the two Gaussians (Chandravadia et al., equation 1)."""
        target = min(abs(score - self.target_mean) / self.target_sd, 1e6)
        other = min(abs(score - self.other_mean) / self.other_sd, 1e6)
        return (other**2 - target**2) / 2 + math.log(self.other_sd / self.target_sd)

    def robust_ratio(self, score: float) -> float:
        """The log-likelihood ratio when some scores are artifacts and some targets are missed.

        It is bounded, and returns to zero for wild scores, so no one flash can decide a selection.
        """
        spread = self.spread
        half = (self.target_mean - self.other_mean) / spread / 2
        z = max(min((score - (self.target_mean + self.other_mean) / 2) / spread, 30.0), -30.0)
        wild = _ARTIFACTS * math.exp(-((z / _ARTIFACT_SPREAD) ** 2) / 2) / _ARTIFACT_SPREAD
        target, other = math.exp(-((z - half) ** 2) / 2), math.exp(-((z + half) ** 2) / 2)
        return math.log(((1 - _LAPSES) * target + _LAPSES * other + wild) / (other + wild))
