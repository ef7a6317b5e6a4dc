import json
import math
import string

import numpy as np
import pytest
from typing_aids import typist_for

from p300kit.bci2000_bridge.errors import ParameterError
from p300kit.cli.main import main
from p300kit.modules.language.lexicon import Lexicon
from p300kit.modules.language.personal import PersonalPrior
from p300kit.modules.language.prior import UniformPrior
from p300kit.modules.language.vocabulary import follower, read_vocabulary
from p300kit.modules.language.word_prior import WordPrior

CHARACTERS = string.ascii_lowercase + " ."


@pytest.fixture
def path(tmp_path):
    return tmp_path / "mine.txt"


def prior_with(path, **settings):
    settings = {"LanguageModel": "trigram", "PersonalVocabulary": str(path), **settings}
    return typist_for("fast-6x6", **settings)._prior


def bits(prior, line):
    answers = [prior.next_characters(line[:end]) for end in range(len(line))]
    return -np.mean([math.log2(a[c] / sum(a.values())) for a, c in zip(answers, line)])


def follow(path, prior, texts, start=""):
    vocabulary = follower(str(path), prior, start)
    for text in texts:
        vocabulary.follow(text)
    vocabulary.follow(texts[-1], final=True)


@pytest.mark.slow
def test_a_sentence_is_cheaper_the_second_time_and_others_hardly_dearer(data, path):
    lines = (data / "sentences-tune.txt").read_text().splitlines()
    typed, others = lines[:79], lines[79:]
    prior = prior_with(path)
    first, before = ([bits(prior, line) for line in part] for part in (typed, others))
    for line in typed:
        follow(path, prior, [f"{line} "[:end] for end in range(len(line) + 2)])
    second = [bits(prior, line) for line in typed]
    assert all(np.less(second, first))
    assert np.mean(second) < 0.4 * np.mean(first)
    assert np.mean([bits(prior, line) for line in others]) < 1.02 * np.mean(before)
    restarted = prior_with(path)
    assert [bits(restarted, line) for line in typed] == pytest.approx(second)


def test_a_mixture_of_words_gives_the_probabilities_worked_out_by_hand():
    prior = PersonalPrior(UniformPrior(), "ab ", "en")
    prior.read("b ab")
    after_start_b, after_b, anywhere = 1 / 4, 1 / 17, 0.15 * 2 / 502
    general = (1 - after_start_b) * (1 - after_b) * (1 - anywhere)
    own = 1 - general - general / (1 - anywhere) * anywhere / 2  # less the share of the word b
    weights = prior.next_characters("b a")
    expected = (own + general / 2 / 3) / (own + general / 2)
    assert weights["b"] / sum(weights.values()) == pytest.approx(expected)


def test_sentences_that_differ_early_keep_their_own_ends(path):
    path.write_text(
        "Please turn the radio up loud.\nPlease switch the radio up stairs off, damn it"
    )
    prior = prior_with(path)
    assert prior.suggestions("please turn the radio up ", 24)[0] == "loud"
    assert prior.suggestions("ok. please switch the radio up ", 24)[0] == "stairs"
    assert "the radio up" in prior.suggestions("please turn ", 6)
    assert "damn" not in " ".join(prior.suggestions("the radio up stairs ", 24))


def test_a_file_of_single_words_gives_words_and_no_sentence_starts(path):
    path.write_text("\nzoltar\nrené\nпривет" * 5, encoding="utf-8")
    prior = prior_with(path)
    assert prior.suggestions("ask zo", 24)[0] == "zoltar"
    assert prior.suggestions("ask ren", 24)[0] == "rene"
    assert "zoltar" not in prior.suggestions("", 6)


@pytest.mark.parametrize("language", ["none", "es"])
def test_order_is_learnt_over_word_counts_and_over_nothing(path, language):
    path.write_text("llama a zoltar")
    assert prior_with(path, LexiconLanguage=language).suggestions("llama a ", 6)[0] == "zoltar"


def test_word_counts_stay_unwrapped_and_other_models_keep_their_attributes(path):
    assert type(prior_with(path, LanguageModel="words")) is WordPrior
    general = WordPrior(Lexicon({}), CHARACTERS, "en")
    assert PersonalPrior(general, CHARACTERS, "en").lexicon is general.lexicon


def test_a_file_in_no_folder_is_refused(tmp_path):
    with pytest.raises(ParameterError, match=r"PersonalVocabulary: .*does not exist"):
        prior_with(tmp_path / "gone" / "mine.txt")


def test_sentences_become_lines_without_slips_numbers_or_earlier_text(path):
    path.write_text("Kept as it was")
    texts = [
        "Old. So ",
        "Old. So do you know ",
        "Old. So ",
        "Old. So i",
        "Old. So I ",
        "Old. So I.",
    ]
    texts += ["Old. So I. Pin 1234 now ", "Old. So I. Pin 1234 now ple"]
    follow(path, PersonalPrior(UniformPrior(), CHARACTERS, "en"), texts, "Old. S")
    assert path.read_text() == "Kept as it was\nso i\npin now"


@pytest.mark.parametrize("model", ["words", "trigram"])
def test_a_stop_that_takes_back_a_space_does_not_repeat_the_word(path, model):
    follow(path, prior_with(path, LanguageModel=model), ["Hi there.", "Hi there. Go "], "Hi there ")
    assert read_vocabulary(str(path)) == {"go": 1}


def test_the_command_adds_letters_to_the_file(tmp_path, path, capsys):
    letter = tmp_path / "letter.txt"
    letter.write_bytes(
        b"Dear Dr. Okafor,\r\nI have been meaning to write and tell you all about the new\r\n"
        b"ramp. It works!\r\nsee you\r\n"
    )
    path.write_text("zoltar")
    assert main(["lexicon", str(letter), "--personal", "-o", str(path), "--json", "--force"]) == 0
    assert json.loads(capsys.readouterr().out)["sentences"] == 4
    assert path.read_text().split("\n") == [
        "zoltar",
        "dear dr okafor",
        "i have been meaning to write and tell you all about the new ramp",
        "it works",
        "see you",
    ]
    assert prior_with(path).suggestions("dear dr. ", 6)[0] == "okafor"


@pytest.mark.parametrize(
    ("content", "more", "cause"),
    [
        (b"# p300kit lexicon, format 1\ntea\t3\n", [], "is a lexicon"),
        (b"Ren\xe9", ["--force"], "UTF-8"),
        (b"tea", ["--language", "en"], "--language"),
    ],
)
def test_the_command_refuses_and_leaves_the_file(tmp_path, path, capsys, content, more, cause):
    (tmp_path / "letter.txt").write_text("hello Łukasz", encoding="utf-8")
    path.write_bytes(content)
    assert main(["lexicon", str(tmp_path / "letter.txt"), "--personal", "-o", str(path), *more])
    assert cause in capsys.readouterr().err
    assert path.read_bytes() == content
