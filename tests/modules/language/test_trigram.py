import math
import random
import string

import numpy as np
import pytest
from typing_aids import typist_for

from p300kit.bci2000_bridge.errors import FileError, ParameterError
from p300kit.modules.language import trigram
from p300kit.modules.language.ngrams import Ngrams
from p300kit.modules.language.trigram import TrigramPrior, model_path

LETTERS = string.ascii_lowercase + " "
CHARACTERS = LETTERS + string.digits + "'.,?!-\n"


@pytest.fixture(scope="module")
def model():
    return Ngrams(model_path())


@pytest.fixture(scope="module")
def prior(model):
    return TrigramPrior(model, CHARACTERS)


def chance(prior, text, character):
    weights = prior.next_characters(text)
    return weights[character] / sum(weights.values())


def bits(prior, lines):
    costs = [
        -math.log2(0.99 * chance(prior, line[:end], line[end]) + 0.01 / len(CHARACTERS))
        for line in lines
        for end in range(len(line))
    ]
    return np.mean(costs)


def test_probabilities_equal_those_of_pocketsphinx(model, monkeypatch):
    from pocketsphinx import NGramModel

    monkeypatch.chdir(model_path().parent)  # on Windows it opens no path with accents
    theirs = NGramModel.readfile(model_path().name)
    draw = random.Random(0)
    histories = [("how", "are"), ("<s>", "i"), ("of", "the"), ("zebra", "the"), (None, "thank")]
    histories += [(None, None), (model.words[0], model.words[-1])]
    histories += [draw.choices(model.words, model.unigrams.tolist(), k=2) for _ in range(30)]
    for history in histories:
        before, last = (word and model.words.index(word) for word in history)
        ours = model.probabilities(before, last)
        for word in [0, len(ours) - 1, *np.argsort(-ours)[:40], *draw.sample(range(len(ours)), 40)]:
            expected = 1.0001 ** theirs.prob([model.words[word], *filter(None, history[::-1])])
            assert ours[word] == pytest.approx(expected, rel=1e-3)
            assert model.probability(word, before, last) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("length", [0, 25, 5_000_000, -100])
def test_a_file_that_is_cut_short_is_refused(tmp_path, length):
    (tmp_path / "cut.bin").write_bytes(model_path().read_bytes()[:length])
    with pytest.raises(FileError, match=r"cut\.bin: cannot be read"):
        Ngrams(tmp_path / "cut.bin")


def test_a_missing_model_says_what_to_install(monkeypatch, tmp_path):
    monkeypatch.setattr(trigram, "model_path", lambda: tmp_path / "gone.bin")
    trigram._trigram.cache_clear()
    with pytest.raises(ParameterError, match=r"LanguageModel: .*pip install .*pocketsphinx"):
        typist_for("fast-6x6", LanguageModel="trigram")


def test_words_and_phrases_follow_from_the_words_before(prior):
    assert prior.suggestions("how are ", 24)[0] == "you"
    assert prior.suggestions("the united s", 24)[0] == "states"
    offered = prior.suggestions("thank y", 24)
    assert offered.index("you") < offered.index("you very") < offered.index("you very much")
    assert all(phrase.startswith("y") and phrase == phrase.strip() for phrase in offered)
    assert [len(set(prior.suggestions("", count))) for count in (0, 1, 24)] == [0, 1, 24]


@pytest.mark.parametrize("text", ["thank you. ", "are you? ", "go to!", "how are\n", "at 5. "])
def test_a_stop_or_a_line_break_starts_afresh(prior, text):
    assert prior.suggestions(text, 24) == prior.suggestions("", 24)


@pytest.mark.parametrize("text", ["ask dr. ", "it is 3.5 ", "well, "])
def test_other_signs_do_not(prior, text):
    assert prior.suggestions(text, 24) != prior.suggestions("", 24)


def test_a_stop_is_expected_where_a_sentence_can_end(prior):
    for space in ("", " "):
        ended, unfinished = (chance(prior, t + space, ".") for t in ("thank you", "one of the"))
        assert ended > 4 * unfinished


def test_words_are_respelled_for_the_cells(model, prior):
    bare = TrigramPrior(model, LETTERS)
    assert bare.suggestions("i don", 6)[:2] == ["dont", "dont know"]
    assert set(bare.next_characters("i don")) == set(LETTERS)
    assert not any("e" in word for word in TrigramPrior(model, "tha ").suggestions("th", 24))
    assert prior.suggestions("i don", 6)[0] == "don't"
    assert "dont" not in prior.suggestions("i don", 24)
    assert chance(prior, "i don", "t") > 0.1
    assert prior.suggestions("i dont ", 1) == ["know"]


def test_swearing_and_noises_of_speech_are_not_suggested(prior):
    for text in ("what the f", "what t", "holy ", "son of a ", "u", "e", "m", "b", "i "):
        words = set(" ".join(prior.suggestions(text, 24)).split())
        assert words
        assert not words & {"fuck", "hell", "shit", "bitch", "uh", "um", "er", "mm", "b", "b."}
    assert chance(prior, "what the fuc", "k") > 0.5


@pytest.mark.parametrize("text", ["ask zqxolt", "room 1", "a-", "'", "x" * 500, "привет", "the"])
def test_anything_can_be_typed(prior, text):
    assert all(chance(prior, text, character) > 0 for character in CHARACTERS)


def test_sentences_cost_less_than_with_word_counts_and_random_letters_hardly_more(data):
    ours, counts = (typist_for("fast-6x6", LanguageModel=m)._prior for m in ("trigram", "words"))
    lines = (data / "sentences-tune.txt").read_text().splitlines()
    assert bits(ours, lines) < 0.8 * bits(counts, lines)
    draw = random.Random(0)
    noise = ["".join(draw.choices(LETTERS[:-1], k=5)) for _ in range(100)]
    assert bits(ours, noise) < 1.05 * bits(counts, noise)


def offered(**settings):
    return set(typist_for("fast-6x6", LanguageModel="trigram", **settings).board.words)


def test_the_parameters_for_word_counts_keep_their_effect(tmp_path):
    (tmp_path / "own.tsv").write_text("suction\t5\npillow\t3\n")
    assert offered(LexiconFile=str(tmp_path / "own.tsv")) == {"suction", "pillow"}
    assert offered(LexiconLanguage="none") == set()
    assert "que" in offered(LexiconLanguage="es")
    assert "the" in offered(Decoder="particle-filter")
    with pytest.raises(ParameterError, match="LexiconLanguage"):
        offered(LexiconLanguage="klingon")
