import numpy as np
import pytest

from p300kit.modules.language.lexicon import Lexicon
from p300kit.modules.language.swearing import is_swearing
from p300kit.modules.language.word_counts import built_in_counts, built_in_languages
from p300kit.modules.language.word_prior import WordPrior
from p300kit.modules.language.words import count_words

COUNTS = {"car": 4, "cake": 2, "cart": 1, "card": 3, "dog": 10}
LETTERS = "abcdefghijklmnopqrstuvwxyz"


@pytest.mark.parametrize("prefix", ["", "c", "ca", "car", "cart", "carts", "x"])
def test_branches_are_the_counts_of_words_that_begin_so(prefix):
    expected = {}
    for word, count in COUNTS.items():
        if word.startswith(prefix):
            following = word[len(prefix) : len(prefix) + 1]
            expected[following] = expected.get(following, 0) + count / 20
    assert Lexicon(COUNTS).branches(prefix) == pytest.approx(expected)


def test_words_are_drawn_and_ranked_by_their_counts():
    lexicon = Lexicon(COUNTS)
    drawn = lexicon.draw("car", 80_000, np.random.RandomState(0))
    assert drawn == pytest.approx({"car": 40_000, "card": 30_000, "cart": 10_000}, rel=0.03)
    assert set(lexicon.commonest("ca", 2)) == {"car", "card"}


def test_words_are_respelled_for_the_letters_at_hand():
    counts = {"café": 1, "cafe": 2, "don't": 1, "straße": 1, "жук": 5}
    assert Lexicon(counts, LETTERS).commonest("", 9) == {"cafe": 0.6, "dont": 0.2, "strasse": 0.2}
    assert Lexicon(counts, LETTERS + "é'").words == ["cafe", "café", "don't", "strasse"]


def test_running_text_is_counted_in_any_alphabet():
    text = "Don\u2019t stop, 'don't' 42 Cafe\u0301 café! น้ำ น้ำ"
    assert count_words(text) == {"don't": 2, "stop": 1, "café": 2, "น้ำ": 2}


def test_the_back_off_leaves_no_character_impossible():
    prior = WordPrior(Lexicon(COUNTS), LETTERS + " 1.", "en")
    for text in ("ca", "dog", "zzzz" * 100):
        assert min(prior.next_characters(text).values()) > 0
    weights = prior.next_characters("my ca")
    assert weights["r"] / weights["k"] == pytest.approx(4, rel=0.01)


def test_english_ships_and_swears_only_when_spelled_out():
    prior = WordPrior(Lexicon(built_in_counts("en"), LETTERS), LETTERS + " ", "en")
    assert prior.suggestions("a glass of wat", 2) == ["watch", "water"]
    for start, word in (("fuc", "fuck"), ("shi", "shit"), ("bit", "bitch"), ("ass", "asshole")):
        assert word in prior.lexicon.commonest(start, 6)
        assert not any(word in one for one in prior.suggestions(start, 24))
        weights = prior.next_characters(word[:-1])
        assert weights[word[-1]] > 0.3 * sum(weights.values())


@pytest.mark.parametrize(
    ("word", "language"),
    [
        *((word, "en") for word in ("as", "hello", "class", "assist", "title", "cocktail", "pass")),
        *(("con", "es"), ("contre", "fr"), ("marsch", "de"), ("culture", "fr"), ("he'll", "en")),
    ],
)
def test_innocent_words_are_still_suggested(word, language):
    assert not is_swearing(word, language)


@pytest.mark.parametrize(
    ("language", "word"), [("es", "mierda"), ("de", "scheiße"), ("fr", "enculé")]
)
def test_other_languages_come_with_their_own_list(language, word):
    assert language in built_in_languages()
    assert is_swearing(word, language)
