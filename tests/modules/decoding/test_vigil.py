"""The bound on false wakes, by brute force."""

import itertools
import math

import numpy as np
import pytest

from p300kit.modules.decoding.absence import Absence
from p300kit.modules.decoding.evidence import Result
from p300kit.modules.decoding.vigil import Vigil
from p300kit.modules.paradigms.paradigm import Flash


def play(vigil, order, scores, sequence=0):
    for place, score in zip(order, scores):
        vigil.add(Result(Flash(place + 1, (place,)), score, sequence))


@pytest.mark.parametrize(
    "scores",
    [(0.1, -0.4, 1.2, 0.3), (1e9, 2.0, -1.0, 3.0), (5.0, 5.0, 5.0, 5.0), (1.0, 0.0, 2.0, -7.0)],
)
def test_over_all_orders_a_round_leaves_the_odds_as_they_were(scores):
    factors = []
    for order in itertools.permutations(range(4)):
        vigil = Vigil(4, [0], 1e30, None)
        vigil.log_odds[0] = 10.0
        play(vigil, order, scores)
        factors.append(math.exp(vigil.log_odds[0] - 10))
    assert np.mean(factors) == pytest.approx(1)


def test_noise_with_a_rhythm_and_wild_scores_wakes_within_the_bound():
    chance, wakes, rounds, odds = np.random.RandomState(0), 0, 4000, 50
    vigil = Vigil(6, [0], odds, None)
    for number in range(rounds):
        play(vigil, chance.permutation(6), chance.standard_cauchy(6) + 9 * np.eye(6)[0], number)
        if vigil.answer is not None:
            wakes, vigil = wakes + 1, Vigil(6, [0], odds, None)
    assert 0 < wakes <= rounds / odds


@pytest.mark.parametrize("gain", [1e-3, 1, 30])
def test_no_single_score_wakes_and_the_scale_does_not_matter(gain):
    chance, vigil, rounds = np.random.RandomState(1), Vigil(6, [0, 3], 24000, None), 0
    while vigil.answer is None:
        scores = chance.standard_normal(6) + 1e6 * np.eye(6)[3]
        play(vigil, range(6), gain * scores, rounds := rounds + 1)
    assert (vigil.answer, rounds) == (3, math.ceil(math.log(24000) / math.log(0.05 + 0.95 * 6)))


def test_the_user_left_where_the_evidence_since_is_worst():
    for evidence in np.random.RandomState(2).normal(0, 2, (50, 8)):
        absence = Absence()
        for trial, own in enumerate(evidence):
            absence.add(trial, own)
        since = [-evidence[trial:].sum() for trial in range(9)]
        assert absence.doubt == pytest.approx(max(since))
        assert absence.departure == (np.argmax(since) if max(since) else None)
