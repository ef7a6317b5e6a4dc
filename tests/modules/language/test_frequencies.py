"""wordfreq's counts, as each language writes its words. The expected words are model-written."""

import pytest
import wordfreq

from p300kit.bci2000_bridge import EmbeddedHost, ParameterError
from p300kit.modules.keyboard.board import Board
from p300kit.modules.keyboard.layout import read_menus
from p300kit.modules.language.catalogue import load_prior
from p300kit.modules.language.frequencies import frequencies
from p300kit.modules.language.lexicon import Lexicon
from p300kit.modules.language.settings import chosen_language, load_frequencies, load_words
from p300kit.modules.language.swearing import is_swearing
from p300kit.modules.language.word_counts import built_in_counts
from p300kit.modules.participant.source import SimulatedParticipant
from p300kit.modules.processing.module import P300Processing
from p300kit.modules.speller.application import Speller
from p300kit.parameters import read_preset


def set_up(*presets, **settings):
    declared = EmbeddedHost(SimulatedParticipant(), P300Processing(), Speller()).parameters
    parameters = declared.overridden_by(*map(read_preset, presets))
    for name, value in settings.items():
        parameters.set(name, value)
    return parameters, Board(read_menus(parameters)).characters


def test_the_shares_are_wordfreqs_without_its_numbers():
    shares = frequencies("es")
    for word in ("gracias", "niño", "pingüino"):
        assert shares[word] == pytest.approx(wordfreq.word_frequency(word, "es"), rel=0.01)
    assert not any(character.isdigit() for character in "".join(shares))


def test_german_has_its_sharp_s_and_keeps_its_double_s():
    shares = frequencies("de")
    for word in [
        "straße",
        "groß",
        "weiß",
        "heißt",
        "fußball",
        "grüße",
        "außerdem",
        "reißverschluss",
        "spaß",
    ]:
        assert shares[word] > 10 * shares.get(word.replace("ß", "ss"), 0), word
    for word in ["dass", "muss", "wasser", "aussehen", "bisschen", "kreissäge", "fluss"]:
        assert shares[word] > 10 * shares.get(word.replace("ss", "ß"), 0), word
    both = shares["maße"] + shares["masse"]
    assert both == pytest.approx(wordfreq.word_frequency("masse", "de"), rel=0.01)


def test_french_has_its_elisions_and_one_heart():
    shares = frequencies("fr")
    assert {"l'hôpital", "d'écrire", "m'aider", "aujourd'hui", "cœur"} <= set(shares)
    assert not {"l", "qu", "j'et", "l'maison", "coeur"} & set(shares)
    elided = sum(share for word, share in shares.items() if word.startswith("l'"))
    assert elided == pytest.approx(wordfreq.word_frequency("l", "fr"), rel=0.02)


def test_greek_words_end_in_their_own_sigma():
    assert "της" in frequencies("el")
    assert "τησ" not in frequencies("el")


@pytest.mark.parametrize(
    ("preset", "typed", "word"),
    [
        ("fast-de", "die stra", "straße"),
        ("fast-de", "mü", "müde"),
        ("fast-es", "grac", "gracias"),
        ("fast-es", "¿mañ", "mañana"),
        ("fast-fr", "j'", "j'ai"),
        ("fast-fr", "c", "c'est"),
        ("fast-fr", "de l'e", "l'eau"),
    ],
)
@pytest.mark.parametrize("load", [load_frequencies, load_words])
def test_the_presets_suggest_their_languages_words(load, preset, typed, word):
    assert word in load(*set_up(preset)).suggestions(typed, 10)


def test_a_presets_language_ends_with_the_next_preset_and_a_labs_own_stays():
    assert chosen_language(set_up("fast-de")[0]) == "de"
    assert chosen_language(set_up("fast-de", "fast-6x6")[0]) == "en"
    parameters, characters = set_up("fast-de", "row-column-6x6", LexiconLanguage="es")
    expected = Lexicon(built_in_counts("es"), characters)
    assert load_words(parameters, characters).lexicon.commonest("", 50) == expected.commonest(
        "", 50
    )
    assert "gracias" in load_frequencies(parameters, characters).suggestions("grac", 3)


@pytest.mark.parametrize("decoder", ["bayes", "particle-filter"])
def test_the_trigram_yields_to_wordfreq_in_another_language(decoder):
    prior = load_prior(*set_up("fast-6x6", LexiconLanguage="es", Decoder=decoder))
    assert "gracias" in prior.suggestions("grac", 3)


def test_basque_and_none_are_still_offered():
    assert load_frequencies(*set_up("fast-6x6", LexiconLanguage="none")) is None
    assert "eta" in load_frequencies(*set_up("fast-6x6", LexiconLanguage="eu")).lexicon.words


@pytest.mark.parametrize(("code", "cause"), [("ZH", "grid of letters"), ("german", "da, de, el")])
def test_a_language_that_cannot_be_had_is_refused(code, cause):
    with pytest.raises(ParameterError, match=f"WordfreqLanguage: .*{cause}"):
        load_frequencies(*set_up("fast-de", WordfreqLanguage=code))


def test_english_swearing_is_harmless_in_scandinavia():
    assert not any(is_swearing(*one) for one in [("slut", "sv"), ("fag", "da"), ("hell", "nb")])
    assert is_swearing("jävla", "sv")
