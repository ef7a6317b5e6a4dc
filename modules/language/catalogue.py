"""The language models by name."""

from __future__ import annotations

from typing import Callable, Optional, Sequence

from ...bci2000_bridge.module import Declaration
from ...bci2000_bridge.parameters import Parameters
from . import settings
from .neural import settings as neural
from .prior import Prior
from .trigram import load_trigram
from .vocabulary import personalised

# Given the parameters and the characters that the cells can type.
Loader = Callable[[Parameters, Sequence[str]], Optional[Prior]]

PRIORS: dict[str, Loader] = {
    "words": settings.load_words,
    "wordfreq": settings.load_frequencies,
    "trigram": load_trigram,
    "neural": neural.load_neural,
    "best": neural.load_best,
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
    + neural.DECLARATION
)


def load_prior(parameters: Parameters, characters: Sequence[str]) -> Prior | None:
    """The language model that the parameters name, for a layout with these characters."""
    name = parameters.option("LanguageModel", PRIORS)
    decoder = parameters.text("Decoder", "").strip().lower().replace("_", "-")
    if name != "none" and decoder == "particle-filter":
        name = "words"  # its particles are drawn from a lexicon
    personal = settings.vocabulary_path(parameters)
    if name == "words" or not personal:  # the word counts learn the user's words themselves
        return PRIORS[name](parameters, characters)
    impersonal = parameters.overridden_by()
    impersonal.set("PersonalVocabulary", "")
    general = PRIORS[name](impersonal, characters)
    language = settings.chosen_language(parameters)
    return None if general is None else personalised(general, personal, characters, language)
