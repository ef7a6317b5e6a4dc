"""The parameters that choose a decoder and say when it may act."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Sequence

from ...bci2000_bridge.errors import ParameterError
from ...bci2000_bridge.module import Declaration
from ...bci2000_bridge.parameters import Parameters
from ..processing.averaging import Averaging
from ..processing.model_format import is_left_over
from ..stopping import catalogue
from ..stopping.rule import StoppingRule
from . import likelihood
from .likelihood import ScoreDistributions

DECODERS = ("sum", "bayes", "particle-filter")

DECLARATION = (
    likelihood.DECLARATION
    + catalogue.DECLARATION
    + Declaration(
        (
            "Application:Decoding string Decoder= sum sum % % // sum: the highest sum of scores; "
            "bayes: probabilities, with the language model; "
            "particle-filter: as Chandravadia et al.",
            "Application:Decoding int MaxSequences= 10 10 1 % "
            "// with StopConfidence: select the likeliest cell after this many sequences",
            "Application:Decoding float BackspaceFloor= 0.02 0.02 0 0.5 "
            "// least prior probability of backspace",
            "Application:Decoding float SuggestionUse= 0.9 0.9 0 1 "
            "// how likely the user is to take the right word when it is suggested",
            "Application:Decoding int SuggestedWords= 0 0 0 4 // the most words in a suggestion, "
            "which is chosen by the selections saved and keeps its place; 0: the likeliest words",
            "Application:Decoding int Particles= 10000 10000 1 % "
            "// particles of the particle filter",
            "Application:Result%20Processing int AccumulateEvidence= 0 0 0 1 "
            "// keep the scores when MinimumEvidence was not reached (boolean)",
        )
    )
)


@dataclass(frozen=True)
class DecodingSettings:
    """``sequences`` is the most that a trial has."""

    decoder: str
    distributions: ScoreDistributions | None
    rules: tuple[StoppingRule, ...]
    sequences: int
    accumulates: bool
    backspace_floor: float
    word_share: float
    particles: int
    phrase_words: int

    @classmethod
    def read(
        cls, parameters: Parameters, is_calibration: bool, stopping: Sequence[StoppingRule] = ()
    ) -> DecodingSettings:
        """A calibration has no use for a model: it flashes NumberOfSequences and sums.

        ``stopping`` are a lab's rules, which join those that the parameters turn on.
        """
        decoder = parameters.option("Decoder", DECODERS)
        rules = [*catalogue.read_rules(parameters), *stopping]
        if is_calibration:
            decoder = "sum"
            rules = [one for one in rules if not (one.needs_probabilities or _can_stop(one))]
        limit = "MaxSequences" if any(map(_can_stop, rules)) else "NumberOfSequences"
        is_single = Averaging.read(parameters).single
        settings = cls(
            decoder,
            ScoreDistributions.read(parameters),
            tuple(rules),
            parameters.integer(limit, 1, 1000),
            parameters.flag("AccumulateEvidence"),
            parameters.number("BackspaceFloor", 1e-6, 0.5),
            parameters.number("SuggestionUse", 0, 0.999),
            parameters.integer("Particles", 1, 1e6),
            parameters.integer("SuggestedWords", 0, 4),
        )
        if settings.needs_probabilities:
            name = next((rule.name for rule in rules if rule.needs_probabilities), "Decoder")
            if settings.distributions is None and is_left_over(parameters):
                raise ParameterError(
                    f"ScoreDistributions: belongs to an earlier model than this Classifier, and "
                    f"{name} needs it. Load a model from p300kit calibrate, or a preset that adds "
                    "up a fixed number of sequences, such as row-column-6x6."
                )
            if settings.distributions is None:
                raise ParameterError(
                    f"ScoreDistributions: is empty, and {name} needs it. Load a model from "
                    "p300kit calibrate, or set DisplayResults to 0 to record a calibration."
                )
            if not is_single:
                raise ParameterError(f"SingleEpochMode: must be 1, for {name} needs every score.")
        return settings

    @property
    def needs_probabilities(self) -> bool:
        """Whether anything asks for more than sums of scores."""
        return self.decoder != "sum" or any(rule.needs_probabilities for rule in self.rules)


def _can_stop(rule: StoppingRule) -> bool:
    return type(rule).stops is not StoppingRule.stops
