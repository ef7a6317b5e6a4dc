"""The parameters that choose a decoder and say when it may act."""

from __future__ import annotations

from dataclasses import dataclass

from ...bci2000_bridge.errors import ParameterError
from ...bci2000_bridge.module import Declaration
from ...bci2000_bridge.parameters import Parameters
from ..processing.averaging import Averaging
from . import likelihood
from .likelihood import ScoreDistributions

DECODERS = ("sum", "bayes", "particle-filter")

DECLARATION = likelihood.DECLARATION + Declaration(
    (
        "Application:Decoding string Decoder= sum sum % % // sum: the highest sum of scores; "
        "bayes: probabilities, with the language model; particle-filter: as Chandravadia et al.",
        "Application:Decoding float StopConfidence= 0 0 0 1 // select as soon as a cell is this "
        "probable; 0 always flashes NumberOfSequences",
        "Application:Decoding int MaxSequences= 10 10 1 % "
        "// with StopConfidence: select the likeliest cell after this many sequences",
        "Application:Decoding int IdleDetection= 0 0 0 1 "
        "// select nothing unless the scores show attention (boolean)",
        "Application:Decoding float IdleErrorRate= 0.01 0.01 0 1 "
        "// with IdleDetection: share of unattended trials that may still select a cell",
        "Application:Decoding float BackspaceFloor= 0.02 0.02 0 0.5 "
        "// least prior probability of backspace",
        "Application:Decoding float SuggestionUse= 0.9 0.9 0 1 "
        "// how likely the user is to take the right word when it is suggested",
        "Application:Decoding int Particles= 10000 10000 1 % // particles of the particle filter",
        "Application:Result%20Processing int AccumulateEvidence= 0 0 0 1 "
        "// keep the scores when MinimumEvidence was not reached (boolean)",
        "Application:Result%20Processing float MinimumEvidence= 0 0 0 % "
        "// select nothing unless the best cell's mean score leads the next by this much",
    )
)


@dataclass(frozen=True)
class DecodingSettings:
    """``sequences`` is the most that a trial has. A rate or confidence of 0 is switched off."""

    decoder: str
    distributions: ScoreDistributions | None
    sequences: int
    confidence: float
    idle_rate: float
    minimum_evidence: float
    accumulates: bool
    backspace_floor: float
    word_share: float
    particles: int

    @classmethod
    def read(cls, parameters: Parameters, is_calibration: bool) -> DecodingSettings:
        """A calibration has no use for a model: it flashes NumberOfSequences and sums."""
        decoder = parameters.option("Decoder", DECODERS)
        confidence = parameters.number("StopConfidence", 0, 1)
        idle_rate = parameters.number("IdleErrorRate", 1e-9, 1) * parameters.flag("IdleDetection")
        if is_calibration:
            decoder, confidence, idle_rate = "sum", 0.0, 0.0
        averaging = Averaging.read(parameters)
        settings = cls(
            decoder,
            ScoreDistributions.read(parameters),
            parameters.integer("MaxSequences" if confidence else "NumberOfSequences", 1, 1000),
            confidence,
            idle_rate,
            # BCI2000 compares it with scores that were divided by EpochsToAverage.
            parameters.number("MinimumEvidence", 0) * averaging.epochs,
            parameters.flag("AccumulateEvidence"),
            parameters.number("BackspaceFloor", 1e-6, 0.5),
            parameters.number("SuggestionUse", 0, 0.999),
            parameters.integer("Particles", 1, 1e6),
        )
        if settings.needs_probabilities:
            name = "StopConfidence" if confidence else "IdleDetection" if idle_rate else "Decoder"
            if settings.distributions is None:
                raise ParameterError(
                    f"ScoreDistributions: is empty, and {name} needs it. Load a model from "
                    "p300kit calibrate, or set DisplayResults to 0 to record a calibration."
                )
            if not averaging.single:
                raise ParameterError(f"SingleEpochMode: must be 1, for {name} needs every score.")
        return settings

    @property
    def needs_probabilities(self) -> bool:
        """Whether anything asks for more than sums of scores."""
        return self.decoder != "sum" or bool(self.confidence or self.idle_rate)
