"""The parameters that choose word counts."""

from __future__ import annotations

import functools
import logging
import os
from typing import Callable, Mapping, Sequence

from ...bci2000_bridge.errors import FileError, P300KitError, ParameterError
from ...bci2000_bridge.files import check_output
from ...bci2000_bridge.module import Declaration
from ...bci2000_bridge.parameters import Parameters
from ..session_folder import chosen_path
from .frequencies import frequencies, language_code
from .lexicon import Lexicon
from .vocabulary import read_vocabulary
from .word_counts import built_in_counts, built_in_languages, read_counts
from .word_prior import WordPrior

log = logging.getLogger(__name__)

_Source = Callable[[str], Mapping[str, float]]  # a language's word counts
_ENGLISH_MODELS = ("trigram", "neural", "best")
_PYSPELLCHECKER_ONLY = ("eu",)

DECLARATION = Declaration(
    (
        "Application:Language string LexiconLanguage= en en % % // built-in word counts: "
        "en, es, fr, de, pt, it, nl, ru, ar, eu, fa, lv, or none; wordfreq has more",
        "Application:Language string WordfreqLanguage= % % % % "
        "// the language if LanguageModel is wordfreq; empty for that of LexiconLanguage",
        "Application:Language string LexiconFile= % % % % "
        "// word counts to use in place of the built-in ones (inputfile)",
        "Application:Language string PersonalVocabulary= % % % % "
        "// file in which words typed in free spelling are kept and learnt from; auto for the "
        "person's own; empty for none (outputfile)",
    )
)


def load_words(parameters: Parameters, characters: Sequence[str]) -> WordPrior | None:
    """The word model for a layout with these characters, unless the parameters ask for none."""
    # The English models and the particle filter also ask here for the words of other languages.
    is_foreign = _model(parameters) in _ENGLISH_MODELS and chosen_language(parameters) != "en"
    if is_foreign or _model(parameters) == "wordfreq":
        return load_frequencies(parameters, characters)
    language = parameters.option("LexiconLanguage", [*built_in_languages(), "none"])
    return _load(parameters, characters, language, built_in_counts)


def load_frequencies(parameters: Parameters, characters: Sequence[str]) -> WordPrior | None:
    """As :func:`load_words`, with wordfreq's counts in place of pyspellchecker's."""
    language = chosen_language(parameters)
    if language == "none" or language in _PYSPELLCHECKER_ONLY:
        return _load(parameters, characters, language, built_in_counts)
    try:
        language = language_code(language)
    except P300KitError as error:
        raise ParameterError(f"{_language_parameter(parameters)}: {error}") from None
    return _load(parameters, characters, language, frequencies)


def vocabulary_path(parameters: Parameters) -> str:
    """The file of the user's own words, if there is to be one."""
    return chosen_path(parameters, "PersonalVocabulary", "vocabulary.txt")


def chosen_language(parameters: Parameters) -> str:
    """The code of the language that the user types, unchecked."""
    return parameters.text(_language_parameter(parameters), "en").strip().lower()


def _language_parameter(parameters: Parameters) -> str:
    """Every preset sets LanguageModel, so one's WordfreqLanguage does not outlast the next."""
    is_named = _model(parameters) == "wordfreq" and parameters.text("WordfreqLanguage", "").strip()
    return "WordfreqLanguage" if is_named else "LexiconLanguage"


def _model(parameters: Parameters) -> str:
    return parameters.text("LanguageModel", "").strip().lower()


def _load(
    parameters: Parameters, characters: Sequence[str], language: str, source: _Source
) -> WordPrior | None:
    path, personal = parameters.text("LexiconFile"), vocabulary_path(parameters)
    if language == "none" and not path and not personal:
        return None
    try:
        stamp = (os.path.getmtime(path), os.path.getsize(path)) if os.path.isfile(path) else None
        lexicon = _lexicon(source, language, path, stamp, tuple(characters))
    except FileError as error:
        raise ParameterError(f"LexiconFile: {error}") from None
    prior = WordPrior(lexicon, characters, language)
    if personal:
        try:
            check_output(personal)
            prior.learn(read_vocabulary(personal))
        except FileError as error:
            raise ParameterError(f"PersonalVocabulary: {error}") from None
    return prior


@functools.lru_cache(maxsize=2)
def _lexicon(
    source: _Source, language: str, path: str, stamp: object, characters: tuple[str, ...]
) -> Lexicon:
    """``stamp`` changes with the file, so that an edited one is read again."""
    if language == "none" and not path:
        return Lexicon({})
    lexicon = Lexicon(read_counts(path) if path else source(language), characters)
    if not lexicon:
        name = "LexiconFile" if path else "LexiconLanguage"
        log.warning("%s: the cells can type none of its words, so it gives no help.", name)
    return lexicon
