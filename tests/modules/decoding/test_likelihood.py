import numpy as np
import pytest
from scipy.stats import norm

from p300kit.bci2000_bridge import ParameterError, Parameters
from p300kit.modules.decoding.evidence import Evidence, Result, cell_totals
from p300kit.modules.decoding.likelihood import ScoreDistributions
from p300kit.modules.paradigms.paradigm import Flash

SCORES = ScoreDistributions(2.0, 1.3, -0.5, 1.1)


@pytest.mark.parametrize("score", [-4.0, 0.0, 0.7, 6.0])
def test_the_gaussian_ratio_is_that_of_two_normal_densities(score):
    expected = norm.logpdf(score, 2.0, 1.3) - norm.logpdf(score, -0.5, 1.1)
    assert SCORES.gaussian_ratio(score) == pytest.approx(expected)


def test_the_robust_ratio_is_near_the_gaussian_one_for_ordinary_scores():
    equal = ScoreDistributions(1.5, 1.0, 0.0, 1.0)
    for score in (0.0, 0.75, 1.5):
        assert equal.robust_ratio(score) == pytest.approx(equal.gaussian_ratio(score), abs=0.1)


def test_one_artifact_cannot_swing_a_selection():
    ratios = [SCORES.robust_ratio(score) for score in np.linspace(-50, 50, 2001)]
    # From one cell in 36, 0.95 needs a ratio of 19 x 35.
    assert max(np.abs(ratios)) < np.log(19 * 35) - 1
    assert [SCORES.robust_ratio(score) for score in (-1e300, 1e4)] == pytest.approx([0, 0])
    assert SCORES.gaussian_ratio(1e4) > 1000


@pytest.mark.parametrize("values", ["2 2 1 0 0 1", "1 2 1 1", "2 2 1 1 0 -1"])
def test_unusable_distributions_are_refused_by_name(values):
    with pytest.raises(ParameterError, match="ScoreDistributions"):
        ScoreDistributions.read(Parameters([f"% matrix ScoreDistributions= {values}"]))


def test_evidence_adds_each_ratio_to_the_cells_that_flashed():
    chance = np.random.RandomState(0)
    lit, scores = chance.rand(300, 5) < 0.4, chance.normal(size=300)
    evidence = Evidence(5, lambda score: 2 * score)
    for index, (row, score) in enumerate(zip(lit, scores)):
        evidence.add(Result(Flash(1, tuple(np.flatnonzero(row))), score, index // 10))
    assert evidence.log_likelihood == pytest.approx(2 * scores @ lit)
    later, own = evidence.since(20)
    assert (later == lit[200:]).all()
    assert (own == scores[200:]).all()


def test_a_rejected_epoch_voids_its_sequence_before_and_after_it():
    evidence = Evidence(2, lambda score: score)
    evidence.add(Result(Flash(1, (0,)), 1.0, 0))
    evidence.add(Result(Flash(1, (0,)), 5.0, 1))
    evidence.add(Result(Flash(2, (1,)), 0.0, 1, rejected=True))
    evidence.add(Result(Flash(2, (1,)), 7.0, 1))
    evidence.add(Result(Flash(2, (1,)), 2.0, 2))
    assert evidence.log_likelihood.tolist() == [1.0, 2.0]


def test_an_offset_does_not_favour_a_cell_whose_score_is_missing():
    lit = np.array([[1, 0], [0, 1], [1, 0], [0, 1]], bool)
    assert cell_totals(lit, np.array([-99.0, -100.0, -99.0, 0.0])).argmax() == 0
