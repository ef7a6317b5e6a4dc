"""The default classifier, and the sums that all classifiers work from."""

import numpy as np
import pytest

from p300kit.modules.learning.erp_lda import erp_lda
from p300kit.modules.learning.sample import Moments, Sample
from p300kit.offline.classifiers.shrinkage import shrinkage_lda

TIMES = (np.arange(16) + 0.5) / 20
RESPONSE = np.outer(np.exp(-(((TIMES - 0.35) / 0.08) ** 2)), [0.0, 0.4, 1.0, 0.8]).ravel()
NOISE = np.kron(0.6 ** np.abs(np.subtract.outer(range(16), range(16))), 0.5 + 0.5 * np.eye(4))


def draw(rows, seed=0):
    labels = np.arange(rows) % 6 == 0
    noise = np.random.RandomState(seed).randn(rows, 64) @ np.linalg.cholesky(NOISE).T
    return noise + np.outer(labels, RESPONSE), labels


def separation(weights):
    """The true distance of the classes' scores, in standard deviations."""
    return weights @ RESPONSE / np.sqrt(weights @ NOISE @ weights)


def test_the_iterative_solver_equals_a_dense_one(monkeypatch):
    def dense(apply, wanted, diagonal):
        matrix = [apply(one.reshape(wanted.shape)).ravel() for one in np.eye(wanted.size)]
        yield 0.0
        return np.linalg.solve(np.transpose(matrix), wanted.ravel()).reshape(wanted.shape)

    sample = Sample.of(*draw(300), 4)
    ours = erp_lda(sample, TIMES, 1)
    monkeypatch.setitem(erp_lda.__globals__, "_solve", dense)
    expected = erp_lda(sample, TIMES, 1)
    np.testing.assert_allclose(ours, expected, atol=2e-3 * np.abs(expected).max())


def test_it_nears_the_best_possible_weights():
    best = separation(np.linalg.solve(NOISE, RESPONSE))
    assert separation(erp_lda(Sample.of(*draw(6000), 4), TIMES, -1)) > 0.97 * best


def test_it_beats_shrinkage_with_more_features_than_rows():
    samples = [Sample.of(*draw(60, seed), 4) for seed in range(8)]
    ours = np.mean([separation(erp_lda(sample, TIMES, -1)) for sample in samples])
    assert ours > 1.2 * np.mean([separation(shrinkage_lda(sample)) for sample in samples])


@pytest.mark.parametrize("trend", [0, 1, 2])
def test_its_weights_are_blind_to_the_trend(trend):
    weights = erp_lda(Sample.of(*draw(300), 4), TIMES, trend).reshape(16, 4)
    np.testing.assert_allclose(np.vander(TIMES, trend + 1).T @ weights, 0, atol=1e-9)
    assert np.abs(TIMES ** (trend + 1) @ weights).max() > 1e-5


def test_a_channels_unit_changes_no_score():
    rows, labels = draw(300)
    gains = np.tile([1, 1e3, 1e-2, 5], 16)
    plain = rows @ erp_lda(Sample.of(rows, labels, 4), TIMES, 1)
    scaled = rows * gains @ erp_lda(Sample.of(rows * gains, labels, 4), TIMES, 1)
    np.testing.assert_allclose(scaled, plain, atol=2e-3 * plain.std())


def test_moments_of_a_part_can_be_taken_out_again():
    rows, labels = draw(120)
    whole = Moments.of([(rows[:50], labels[:50]), (rows[50:], labels[50:])], 64)
    rest, rows, labels = whole - Moments.of([(rows[:30], labels[:30])], 64), rows[30:], labels[30:]
    within = sum(np.cov(rows[own].T, ddof=0) * own.mean() for own in (labels, ~labels))
    np.testing.assert_allclose(rest.within(), within, atol=1e-10)
    np.testing.assert_allclose(rest.scatter(), np.cov(rows.T) * 89, atol=1e-9)
    assert rest.spread(RESPONSE) == pytest.approx(np.sqrt(RESPONSE @ within @ RESPONSE))


def test_a_projected_sample_equals_one_of_filtered_rows():
    rows, labels = draw(60)
    filters = np.random.RandomState(1).randn(4, 2)
    filtered = rows @ np.kron(np.eye(16), filters)
    projected = Sample.of(rows, labels, 4).projected(filters)
    np.testing.assert_allclose(projected.moments.products, filtered.T @ filtered, atol=1e-9)
    np.testing.assert_allclose(next(iter(projected.batches()))[0], filtered, atol=1e-12)
