import itertools

import numpy as np
import pytest
from typing_aids import board_of, insist_on, typist_for

from p300kit.modules.decoding.particles import ParticleFilter
from p300kit.modules.language.lexicon import Lexicon
from p300kit.modules.language.word_prior import WordPrior

COUNTS = {"car": 4, "cake": 2, "cart": 1, "are": 3, "ear": 2, "a": 3}
LETTERS = "acekrt "


def particle_filter(word_share=0.0):
    words = WordPrior(Lexicon(COUNTS), LETTERS, "en")
    return ParticleFilter(words, 400_000, word_share, 0.02, seed=1)


def beginnings(length):
    """The probability of each text of that length, from every sequence of three words."""
    chances = {}
    for words in itertools.product(COUNTS, repeat=3):
        text = "".join(word + " " for word in words)[:length]
        chances[text] = chances.get(text, 0) + np.prod([COUNTS[word] / 15 for word in words])
    return chances


@pytest.mark.parametrize("seed", range(3))
def test_the_posterior_over_texts_equals_exact_enumeration(seed):
    chance, board, decoder = np.random.RandomState(seed), board_of(*LETTERS), particle_filter()
    history = []
    for length in range(1, 7):
        decoder.prepare(board)
        history.append(chance.normal(size=len(LETTERS)))
        exact = {
            text: prior * np.exp(sum(own[LETTERS.index(c)] for own, c in zip(history, text)))
            for text, prior in beginnings(length).items()
        }
        total, sampled = sum(exact.values()), decoder.texts(history[-1])
        assert set(sampled) <= set(exact)
        assert sum(abs(sampled.get(text, 0) - own / total) for text, own in exact.items()) < 0.03
        decoder.commit(board, int(decoder.confidence(history[-1]).argmax()), history[-1])
        assert board.text == max(sampled, key=sampled.get)


def test_later_evidence_corrects_an_earlier_letter():
    board, decoder = board_of(*LETTERS), particle_filter()
    shown = []
    for likely in ({"e": 7.0, "c": 5.0}, {"a": 9.0}, {"k": 9.0}):
        decoder.prepare(board)
        log_likelihood = np.array([likely.get(letter, 0.0) for letter in LETTERS])
        decoder.commit(board, int(decoder.confidence(log_likelihood).argmax()), log_likelihood)
        shown.append(board.text)
    assert shown == ["e", "ea", "cak"]


def test_the_commonest_words_are_offered_with_the_share_rho():
    board, decoder = board_of(*LETTERS, "<WORD1>", "<WORD2>", text="ca"), particle_filter(0.4)
    decoder.prepare(board)
    assert board.words == ("car", "cake")
    # Of the seven words that begin with "ca", the one "cart" is not offered and dies.
    alive = 1 - 0.4 / 7
    expected = {"k": 0.6 * 2 / 7, "r": 0.6 * 5 / 7, "<WORD1>": 0.4 * 4 / 7, "<WORD2>": 0.4 * 2 / 7}
    assert decoder.prior == pytest.approx(
        [expected.get(cell.enter, 0) / alive for cell in board.menu.cells], abs=0.005
    )


def test_the_preset_is_the_papers_and_can_reach_digits():
    typist = typist_for("particle-filter-6x6")
    assert len(typist.board.words) == 6
    for label in ("I", "123", "2", "DEL", "7"):
        insist_on(typist, label)
    assert typist.board.text.replace(" ", "") == "I7"
