import itertools

import numpy as np
import pytest
from typing_aids import board_of, cell_showing, insist_on, typist_for

from p300kit.modules.decoding import bayes, intentions
from p300kit.modules.decoding.bayes import BayesDecoder
from p300kit.modules.decoding.evidence import Result
from p300kit.modules.paradigms.paradigm import Flash


class Markov:
    """A prior that depends on the last character, and always suggests the same word."""

    TABLE = {"": (0.5, 0.3, 0.2), "a": (0.1, 0.6, 0.3), "b": (0.3, 0.2, 0.5), " ": (0.6, 0.3, 0.1)}  # noqa: RUF012

    def next_characters(self, text):
        return dict(zip("ab ", self.TABLE[text[-1:]]))

    def suggestions(self, text, count):
        return ["ab"]


@pytest.mark.parametrize("seed", range(6))
def test_the_belief_equals_enumeration_over_every_meant_text(monkeypatch, seed):
    """With the allowances for a change of mind switched off, the model is exact."""
    monkeypatch.setattr(bayes, "_CHANGE_OF_MIND", 0.0)
    monkeypatch.setattr(bayes, "_MOST_PRIOR", 1.0)
    monkeypatch.setattr("p300kit.modules.decoding.decoder._COMMAND_SHARE", 0.0)
    monkeypatch.setattr(intentions, "_LEAST_SHARE", 0.0)
    chance, use = np.random.RandomState(seed), 0.7
    board, decoder = board_of("a", "b", " ", "<BS>", "<WORD1>"), BayesDecoder(Markov(), use, 1e-12)
    texts = ["".join(letters) for letters in itertools.product("ab ", repeat=8)]
    weights = np.array(
        [np.prod([Markov().next_characters(t[:n])[t[n]] for n in range(8)]) for t in texts]
    )
    for cell in (0, 4, 3, 1, 0, 3, 2):
        decoder.prepare(board)
        typed, offered = board.text, board.text + board.insertion(4)
        wants = np.zeros((len(texts), 5))
        for row, text in zip(wants, texts):
            if not text.startswith(typed):
                row[3] = 1
            else:
                row[4] = use * bool(board.words and text.startswith(offered))
                row["ab ".index(text[len(typed)])] = 1 - row[4]
        log_likelihood = chance.normal(size=5)
        joint = weights @ wants * np.exp(log_likelihood)
        assert decoder.belief(log_likelihood) == pytest.approx(joint / joint.sum(), abs=1e-6)
        weights = weights * (wants @ np.exp(log_likelihood))
        decoder.commit(board, cell, log_likelihood)
    assert board.text == "ab "


def test_after_a_doubtful_letter_backspace_is_likely_and_then_the_runner_up():
    board, decoder = board_of(*"abcdef", "<BS>"), BayesDecoder(Markov(), 0.9, 0.02)
    decoder.prepare(board)
    decoder.commit(board, 0, np.array([9.0, 0, 0, 13.0, 0, 0, 0]))
    decoder.prepare(board)
    assert 0.1 < decoder.prior[6] < 0.3
    decoder.commit(board, 6, np.array([0, 0, 0, 0, 0, 0, 9.0]))
    decoder.prepare(board)
    assert decoder.prior.argmax() == 3


def test_fault_10_the_language_model_cannot_push_backspace_out_of_reach():
    typist = typist_for("fast-6x6")
    for letter in "THE":
        insist_on(typist, letter)
    for text in ("TH", "T", ""):
        assert typist.judge.belief()[cell_showing(typist, "DEL")] >= 0.019
        assert insist_on(typist, "DEL") <= 3
        assert typist.board.text.upper() == text


def test_text_from_an_earlier_run_can_be_deleted():
    typist = typist_for("fast-6x6", text="OLD")
    for _ in range(3):
        assert insist_on(typist, "DEL") <= 3
    assert typist.board.text == ""


def test_names_digits_and_commands_can_always_be_typed():
    typist = typist_for("fast-6x6")
    for label in (*"XQZJ_", "123", "4", "7", "ABC", "Q", "Q"):
        assert insist_on(typist, label) <= 5
    assert typist.board.text == "Xqzj 47qq"


def test_no_cell_is_selected_on_the_prior_alone():
    typist = typist_for("fast-6x6", text="Q", SuggestionUse=0)
    assert typist.judge.belief().argmax() == cell_showing(typist, "U")
    assert not typist.add(Result(Flash(1, (0,)), 1.0, 0))


def test_a_suggestion_that_was_passed_over_makes_way():
    typist = typist_for("fast-6x6")
    assert "the" in typist.board.words
    insist_on(typist, "T")
    insist_on(typist, "H")
    assert typist.board.words[0] != "the"
    assert all(word.startswith("th") for word in typist.board.words)


def test_a_plugged_in_prior_receives_all_the_text():
    class Spy:
        def __init__(self):
            self.texts = []

        def next_characters(self, text):
            self.texts.append(text)
            return {"z": 1.0, "not a cell": 5.0}

        def suggestions(self, text, count):
            return ["zebra", "жук"]

    spy = Spy()
    typist = typist_for("fast-6x6", text="ALL OF THE TEXT SO FAR, HOWEVER LONG ", prior=spy)
    assert spy.texts[0] == "all of the text so far, however long "
    assert typist.board.words == ("zebra",)
    assert typist.judge.belief().argmax() == cell_showing(typist, "Z")


def test_any_alphabet(tmp_path):
    lexicon = tmp_path / "thai.tsv"
    lexicon.write_text("น้ำ\t9\nนอน\t1\n", encoding="utf-8")
    cells = [[enter, enter] for enter in ("น", "้", "ำ", "อ", " ", "<BS>", "<WORD1>", "ก")]
    shape = {"TargetDefinitions": cells, "NumMatrixRows": [2], "NumMatrixColumns": [4]}
    typist = typist_for("fast-6x6", LexiconFile=str(lexicon), **shape)
    insist_on(typist, "น้ำ")
    assert typist.board.text == "น้ำ "
