"""The arithmetic of learning without labels, against brute force."""

import numpy as np
import pytest
from scipy import optimize, stats

from p300kit.modules.learning import (
    SEPARATIONS,
    Aligner,
    Alignment,
    Response,
    Sample,
    Series,
    UsualBins,
    candidates,
    cell_evidence,
    delayed,
    discover,
    finish,
    from_lags,
    lag_product,
    lag_sums,
    lags,
    log_mean_exp,
)

LIT = np.tile(np.eye(6, dtype=bool), (10, 1))


def test_the_evidence_is_the_ratio_of_the_best_fitting_gaussians():
    scores = np.random.RandomState(0).normal(3, 2, 60) + 3 * LIT[:, 2]

    def best(labels):
        def loss(guess):
            spread = np.exp(guess[1])
            return -stats.norm.logpdf(scores, guess[0] + spread * labels, spread).sum()

        return -optimize.minimize(loss, [3, 1]).fun

    expected = [[best(size * cell) - best(0) for cell in LIT.T] for size in SEPARATIONS]
    assert cell_evidence(scores, LIT) == pytest.approx(np.array(expected) * 59 / 60, abs=1e-3)


def test_noise_gives_long_odds_no_more_often_than_they_say():
    scores = np.random.RandomState(1).standard_t(5, (60, 4000))
    odds = log_mean_exp(cell_evidence(scores, LIT), axis=(1, 2))
    assert 0 < np.mean(odds > np.log(20)) < 1 / 20


def test_cells_that_flash_alike_or_never_are_no_candidates():
    lit = np.array([[1, 1, 0, 0, 1], [0, 0, 1, 0, 1]], bool)
    assert candidates(lit).tolist() == [True, False, True, False, False]


def test_the_lags_and_their_product_equal_the_dense_matrices():
    rows = np.random.RandomState(2).normal(size=(40, 7, 3))
    by_lag = finish(lag_sums(rows)) / 40
    assert by_lag == pytest.approx(lags(np.cov(rows.reshape(40, -1).T, ddof=0), 3))
    assert lag_product(by_lag, rows[0]).ravel() == pytest.approx(
        from_lags(by_lag) @ rows[0].ravel()
    )


def test_a_sure_cell_gives_the_labelled_response():
    rows = np.random.RandomState(3).normal(size=(60, 5, 2))
    ours = Series(rows, LIT).response(np.eye(6)[4])
    theirs = Response.of(Sample.of(rows.reshape(60, -1), LIT[:, 4]).moments, 2)
    assert (ours.values, ours.worth) == (pytest.approx(theirs.values), pytest.approx(theirs.worth))


@pytest.mark.parametrize("samples", [-30, -1, 0, 7, 30])
def test_moved_weights_treat_offset_and_drift_as_before(samples):
    weights, ramp = np.random.RandomState(4).normal(size=(200, 2)), np.arange(200.0)
    moved = delayed(weights, samples)
    assert (500 + ramp) @ moved == pytest.approx((500 + ramp + samples) @ weights)
    assert np.corrcoef(moved[60:140, 0], weights[60 - samples : 140 - samples, 0])[0, 1] > 0.99


def test_the_cells_are_discovered_from_white_noise_and_a_bump():
    chance, bins = np.random.RandomState(5), UsualBins.of(32, 25)
    bump = np.outer(np.exp(-(((bins.times - 0.3) / 0.06) ** 2)), [0.8, -0.6, 0.4])
    cells = [4, 0, 0, 5, 2]
    series = [
        Series(bins.matrix @ (chance.normal(size=(60, 25, 3)) + LIT[:, c, None, None] * bump), LIT)
        for c in cells
    ]
    noise = sum(finish(lag_sums(one.rows)) for one in series) / 300
    beliefs = finish(discover(series, noise, bins.times, Response(0 * bump, 0)))
    assert [belief.argmax() for belief in beliefs] == cells


@pytest.mark.slow
def test_hours_of_rest_move_no_alignment():
    chance, times = np.random.RandomState(6), np.arange(102) / 128
    start = Alignment(6 / 128, 1)
    aligner = Aligner(np.exp(-(((times - 0.3) / 0.05) ** 2))[:, None], 128, 1.5, start)
    finish(aligner.prepare())
    for _ in range(400):
        finish(aligner.weigh(aligner.scores(chance.normal(size=(60, 102, 1))), LIT))
        assert aligner.present == start
