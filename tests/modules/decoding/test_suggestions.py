"""Suggestions of several words, and what the speller does to the text unasked."""

import itertools

import numpy as np
import pytest
from typing_aids import (
    board_of,
    cell_showing,
    gaussian_model,
    gaussian_pools,
    insist_on,
    typist_for,
)

from p300kit.modules.decoding.bayes import BayesDecoder
from p300kit.modules.decoding.suggestions import most_saving, placed
from p300kit.modules.keyboard.habits import Habits
from p300kit.modules.speller.scenes import resting_scene
from p300kit.offline import simulate
from p300kit.parameters import read_preset


class Sentences:
    """A language of a few sentences, which suggests every run of words from here."""

    def __init__(self, **counts):
        self.counts = {name.replace("_", " ") + " ": count for name, count in counts.items()}

    def next_characters(self, text):
        weights = {}
        for one, count in self.counts.items():
            if one.startswith(text) and one != text:
                weights[one[len(text)]] = weights.get(one[len(text)], 0) + count
        return weights

    def suggestions(self, text, count):
        start = text.rfind(" ") + 1
        rests = [one[start:].split() for one in self.counts if one.startswith(text)]
        return list({" ".join(r[: n + 1]): 0 for r in rests for n in range(len(r))})[:count]


def test_a_phrase_takes_the_cell_of_a_word_only_if_it_saves_more():
    assert most_saving({"thank": 0.30, "thank you": 0.29, "the": 0.2}, 2) == ["thank you", "the"]
    assert most_saving({"thank": 0.30, "thank you": 0.05, "the": 0.2}, 2) == ["thank", "the"]


def test_a_suggestion_that_stays_keeps_its_place():
    assert placed(["c", "x", "a"], ("a", "b", "c"), 4) == ("a", "x", "c")
    assert placed(["c"], ("a", "b", "c"), 4) == ("", "", "c")
    typist = typist_for("fast-6x6", LanguageModel="words")
    for letter in "TH":
        before = typist.board.words
        insist_on(typist, letter)
        kept = set(before) & set(typist.board.words)
        assert kept
        assert all(before.index(word) == typist.board.words.index(word) for word in kept)


def test_nested_suggestions_get_the_probabilities_of_counting_every_case():
    language = Sentences(a_b=5, a_a=3, b=2)
    board, decoder = (
        board_of("a", "b", " ", "<WORD1>", "<WORD2>"),
        BayesDecoder(language, 0.9, 0.02, 2),
    )
    board.dictated = ("a b", "a")
    decoder.prepare(board)
    # The user takes the longest that fits, or else the next longest, or else the letter.
    cases = {"a b ": {3: 0.9, 4: 0.09, 0: 0.01}, "a a ": {4: 0.9, 0: 0.1}, "b ": {1: 1.0}}
    chances = np.array([[cases[text].get(cell, 0) for cell in range(5)] for text in cases])
    assert decoder.prior == pytest.approx([0.5, 0.3, 0.2] @ chances, abs=0.02)
    likelihood = np.array([1.0, 0.5, 0.1, 0.2, 3.0])
    decoder.commit(board, 4, np.log(likelihood))
    after = [0.5, 0.3, 0.2] * (chances @ likelihood)
    found = [decoder._tree.probability(text) for text in cases]
    assert found == pytest.approx(after / after.sum(), abs=0.03)


def test_a_phrase_is_one_selection_and_one_backspace():
    typist = typist_for("fast-6x6", prior=Sentences(thank_you_all=9, no=1))
    cell = cell_showing(typist, "THANK YOU ALL")
    typist.question = None  # as the running speller's has
    assert resting_scene(typist, True).items[cell].text == "THANK\nYOU ALL"
    insist_on(typist, "THANK YOU ALL")
    assert typist.board.text == "Thank you all "
    insist_on(typist, "DEL")
    assert typist.board.text == ""


def test_punctuation_takes_back_the_space_of_a_suggestion_alone():
    typist = typist_for("fast-6x6", prior=Sentences(hello=1))
    assert sum(insist_on(typist, label) for label in ("HELLO", ".")) < 10
    assert typist.judge.belief()[cell_showing(typist, "DEL")] < 0.1
    for label in "_I_._":
        insist_on(typist, label)
    assert typist.board.text == "Hello. I . "


@pytest.mark.parametrize(
    "text", ["Hi, I'm in. So am I! Is it 3.5? Yes", "¿Qué?\nA.b. ßo", "Hawaii is it"]
)
def test_capitals_come_letter_by_letter_or_all_at_once(text):
    habits = Habits(True, True, True)
    assert habits.continued("", text.lower()) == text
    assert list(itertools.accumulate(["", *text.lower()], habits.continued))[-1] == text


def test_copy_spelling_and_other_languages_get_no_english_capitals():
    for settings, expected in (({"LexiconLanguage": "it"}, "A i "), ({"AutoCapitals": 0}, "A I ")):
        typist = typist_for("fast-6x6", prior=Sentences(), **settings)
        for label in "A_I_":
            insist_on(typist, label)
        assert typist.board.text == expected


def typed(**user):
    lines = ["thank you, doctor.", "i would like some water"]
    return simulate(gaussian_model(3), gaussian_pools(3), read_preset("fast-6x6"), lines, **user)


def test_a_copied_text_may_have_punctuation_after_a_suggestion():
    run = typed().runs[0]
    assert run.text == "THANK YOU, DOCTOR."
    assert any(one.before.endswith("YOU ") and one.after.endswith("YOU,") for one in run.decisions)


def test_a_user_may_overlook_suggestions_and_take_time_to_read():
    perfect, blind, slow = typed(), typed(overlook=1), typed(reading=0.3)
    assert {one.definition.command.command for one in blind.runs[1].decisions} <= {"", "BS"}
    assert slow.runs[1].decisions == perfect.runs[1].decisions
    new = (slow.runs[1].seconds - perfect.runs[1].seconds) / 0.3
    assert 6 < round(new) == pytest.approx(new)
    assert new <= 6 * len(perfect.runs[1].decisions)
