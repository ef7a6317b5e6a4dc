"""The papers' measures, against the papers' own tables."""

import math

import numpy as np
import pytest
from scipy.stats import mannwhitneyu

from p300kit.offline import metrics


@pytest.mark.parametrize(
    ("speed", "accuracy", "bits"), [(13.46, 1.0, 69.6), (13.87, 0.95, 64.2), (15.05, 0.8125, 52.9)]
)
def test_information_transfer_rates_of_chandravadia(speed, accuracy, bits):
    assert metrics.information_transfer_rate(36, accuracy, speed) == pytest.approx(bits, abs=0.05)


@pytest.mark.parametrize(("right", "bits"), [(15, 11.4), (14, 8.7), (13, 6.5), (12, 4.7)])
def test_practical_bit_rates_of_jin(right, bits):
    speed = 60 / (16 * 12 * 0.175)
    assert metrics.practical_bit_rate(84, right / 15, speed) == pytest.approx(bits, abs=0.05)


def test_written_symbol_rate():
    # At 90% of 36 cells a selection carries 4.188 of 5.170 bits.
    assert metrics.written_symbol_rate(36, 0.9, 4) == pytest.approx(2.48, abs=0.005)
    assert metrics.written_symbol_rate(36, 1.0, 4) == 4
    assert metrics.written_symbol_rate(36, 0.6, 4) == 0


def test_nothing_is_transferred_at_or_below_chance():
    assert [metrics.bits_per_selection(4, accuracy) for accuracy in (0, 0.1, 0.25)] == [0, 0, 0]
    assert metrics.bits_per_selection(1, 1.0) == 0
    assert metrics.practical_bit_rate(36, 0.4, 10) == 0


def test_auc_is_mann_whitney_u_with_ties():
    chance = np.random.RandomState(0)
    labels = chance.rand(300) < 0.2
    scores = np.round(chance.randn(300) + labels)
    u = mannwhitneyu(scores[labels], scores[~labels]).statistic
    assert metrics.auc(scores, labels) == pytest.approx(u / labels.sum() / (~labels).sum())
    assert metrics.auc(scores, np.zeros(300, bool)) is None
    assert metrics.auc(scores, np.ones(300, bool)) is None


@pytest.mark.parametrize(
    ("target", "typed", "expected"),
    [("sitting", "kitten", 4 / 7), ("CAT", "CAT", 1), ("CAT", "", 0), ("A", "XYZ", 0)],
)
def test_levenshtein_accuracy(target, typed, expected):
    assert metrics.levenshtein_accuracy(target, typed) == pytest.approx(expected)


def test_word_information_is_wolpaws_for_equally_likely_words_and_entropy_without_errors():
    equal = dict.fromkeys("abcdefgh", 3)
    wolpaw = 3 + 0.8 * math.log2(0.8) + 0.2 * math.log2(0.2 / 7)
    assert metrics.word_information_rate(equal, 0.8, 2) == pytest.approx(2 * wolpaw)
    assert metrics.word_information_rate({"a": 2, "b": 1, "c": 1, "d": 0}, 1, 2) == 3
