"""The language models by name."""

from __future__ import annotations

from typing import Callable, Optional, Sequence

from ...bci2000_bridge.module import Declaration
from ...bci2000_bridge.parameters import Parameters
from . import settings
from .prior import Prior
from .trigram import load_trigram

# Given the parameters and the characters that the cells can type.
Loader = Callable[[Parameters, Sequence[str]], Optional[Prior]]

PRIORS: dict[str, Loader] = {
    "words": settings.load_words,
    "wordfreq": settings.load_frequencies,
    "trigram": load_trigram,
    "none": lambda parameters, characters: None,
}

DECLARATION = (
    Declaration(
        (
            "Application:Language string LanguageModel= words words % % "
            f"// what the decoder expects to be typed: {', '.join(PRIORS)}",
        )
    )
    + settings.DECLARATION
)


def load_prior(parameters: Parameters, characters: Sequence[str]) -> Prior | None:
    """The language model that the parameters name, for a layout with these characters."""
    name = parameters.option("LanguageModel", PRIORS)
    decoder = parameters.text("Decoder", "").strip().lower().replace("_", "-")
    if name != "none" and decoder == "particle-filter":
        name = "words"  # its particles are drawn from a lexicon
    return PRIORS[name](parameters, characters)
