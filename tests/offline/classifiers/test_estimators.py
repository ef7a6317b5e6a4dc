"""Each classifier against an independent calculation, and scikit-learn's own checks."""

import warnings

import numpy as np
import pytest
from scipy import optimize, stats
from sklearn.covariance import ledoit_wolf
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.exceptions import SkipTestWarning
from sklearn.utils.estimator_checks import check_estimator

from p300kit.offline import classifiers
from p300kit.offline.classifiers.estimators import (
    BLDA,
    SWLDA,
    FisherLDA,
    LinearSVM,
    ShrinkageLDA,
    ToeplitzLDA,
)
from p300kit.offline.classifiers.f_test import p_value


def problem(seed=0, rows=240, width=12):
    """Correlated features on different scales, with offsets; a quarter are targets."""
    chance = np.random.RandomState(seed)
    y = np.arange(rows) % 4 == 0
    X = chance.randn(rows, width) @ (np.eye(width) + 0.4 * chance.randn(width, width))
    X += np.outer(y, 0.6 * chance.randn(width))
    return X * chance.uniform(0.5, 5, width) + 100 * chance.randn(width), y


def weights(estimator, X, y):
    return estimator.fit(X, y).coef_[0]


@pytest.mark.parametrize("name", classifiers.__all__)
def test_passes_the_estimator_checks(name):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SkipTestWarning)  # those that need pandas or an array API
        check_estimator(getattr(classifiers, name)())


@pytest.mark.parametrize("freedom", [1, 2, 7, 700, 200_000])
def test_p_values_are_those_of_the_f_distribution(freedom):
    values = [0, 1e-9, 0.3, 2.07, 2.71, 10, 300]
    ours = [p_value(value, freedom) for value in values]
    np.testing.assert_allclose(ours, stats.f.sf(values, 1, freedom), rtol=1e-6)


def stepwise(X, y, enter, remove, steps):
    """Refit for every candidate. Returns the weights and the number of drops."""

    def fit(kept):
        design = np.column_stack([np.ones(len(X)), X[:, kept]])
        solution = np.linalg.lstsq(design, 2.0 * y - 1, rcond=None)[0]
        return solution[1:], ((design @ solution - (2.0 * y - 1)) ** 2).sum()

    def p(others, feature):
        smaller, larger, freedom = fit(others)[1], fit([*others, feature])[1], len(X) - len(others)
        return stats.f.sf((smaller - larger) / larger * (freedom - 2), 1, freedom - 2)

    kept, drops = [], 0
    for _ in range(steps):
        outside = {n: p(kept, n) for n in range(X.shape[1]) if n not in kept}
        inside = {n: p([m for m in kept if m != n], n) for n in kept}
        if outside and min(outside.values()) < enter:
            kept.append(min(outside, key=outside.get))
        elif inside and max(inside.values()) > remove:
            kept.remove(max(inside, key=inside.get))
            drops += 1
        else:
            break
    found = np.zeros(X.shape[1])
    found[kept] = fit(kept)[0]
    return found, drops


@pytest.mark.parametrize("settings", [(0.1, 0.15, 60), (0.01, 0.02, 60), (0.1, 0.15, 3)])
def test_swlda_equals_refitting_at_every_step(settings):
    drops = 0
    for seed in range(6):
        X, y = problem(seed)
        # A noisy copy of the best score enters first, and becomes redundant.
        best = LinearDiscriminantAnalysis().fit(X[:, 1:], y).decision_function(X[:, 1:])
        X[:, 0] = best + 0.7 * best.std() * np.random.RandomState(seed + 9).randn(len(X))
        expected, dropped = stepwise(X, y, *settings)
        np.testing.assert_allclose(weights(SWLDA(*settings), X, y), expected, atol=1e-9)
        drops += dropped
    assert drops or settings[2] == 3


def test_swlda_takes_one_of_two_copies_and_no_constant():
    X, y = problem()
    plain = weights(SWLDA(), X, y)
    padded = weights(SWLDA(), np.hstack([X, X, np.full((len(X), 1), 7.3)]), y)
    np.testing.assert_allclose(padded[:12] + padded[12:24], plain, atol=1e-9)
    assert np.count_nonzero(padded) == np.count_nonzero(plain)


@pytest.mark.parametrize(("rows", "width"), [(240, 12), (60, 30)])
def test_blda_maximises_the_evidence(rows, width):
    X, y = problem(1, rows, width)
    contrasts = np.linalg.qr(np.ones((rows, 1)), mode="complete")[0][:, 1:].T  # frees the bias
    X_free, t = contrasts @ X, contrasts @ np.where(y, 4, -4 / 3)

    def surprise(logs):
        covariance = np.exp(logs[0]) * X_free @ X_free.T + np.exp(logs[1]) * np.eye(rows - 1)
        return np.linalg.slogdet(covariance)[1] + t @ np.linalg.solve(covariance, t)

    prior, noise = np.exp(optimize.minimize(surprise, [-3, 1], method="Nelder-Mead").x)
    expected = np.linalg.solve(X_free.T @ X_free + noise / prior * np.eye(width), X_free.T @ t)
    np.testing.assert_allclose(weights(BLDA(), X, y), expected, atol=1e-4)


@pytest.mark.parametrize("count", [None, 5])
def test_fisher_is_lda_on_the_largest_t_values(count):
    X, y = problem()
    kept = np.argsort(-np.abs(stats.ttest_ind(X[y], X[~y]).statistic))[:count]
    expected = np.zeros(12)
    expected[kept] = weights(LinearDiscriminantAnalysis(solver="lsqr"), X[:, kept], y)
    np.testing.assert_allclose(weights(FisherLDA(count), X, y), expected, atol=1e-8)


def shrunk(X, y):
    residuals = X - np.where(y[:, None], X[y].mean(axis=0), X[~y].mean(axis=0))
    scale = residuals.std(axis=0)
    return ledoit_wolf(residuals / scale)[0] * np.outer(scale, scale)


@pytest.mark.parametrize(("rows", "width"), [(240, 12), (40, 60)])
def test_shrinkage_lda_uses_ledoit_wolf(rows, width):
    X, y = problem(2, rows, width)
    expected = np.linalg.solve(shrunk(X, y), X[y].mean(axis=0) - X[~y].mean(axis=0))
    np.testing.assert_allclose(weights(ShrinkageLDA(), X, y), expected, atol=1e-9)


def test_toeplitz_lda_averages_and_tapers_the_blocks():
    X, y = problem()
    blocks, toeplitz = shrunk(X, y).reshape(4, 3, 4, 3), np.zeros((4, 3, 4, 3))
    for i, j in np.ndindex(4, 4):
        same = [blocks[k, :, m] for k, m in np.ndindex(4, 4) if k - m == i - j]
        toeplitz[i, :, j] = np.mean(same, axis=0) * (4 - abs(i - j)) / 4
    expected = np.linalg.solve(toeplitz.reshape(12, 12), X[y].mean(axis=0) - X[~y].mean(axis=0))
    np.testing.assert_allclose(weights(ToeplitzLDA(3), X, y), expected, atol=1e-9)
    with pytest.raises(ValueError, match="n_channels is 5, and must divide the 12"):
        ToeplitzLDA(5).fit(X, y)


def test_svm_solves_the_dual_problem():
    X, y = problem(rows=120)
    # liblinear treats the bias as the weight of a constant feature.
    signed = np.column_stack([stats.zscore(X), np.ones(120)]) * (2.0 * y - 1)[:, None]
    gram = signed @ signed.T
    dual = optimize.minimize(
        lambda a: (a @ gram @ a / 2 - a.sum(), gram @ a - 1),
        np.zeros(120),
        jac=True,
        bounds=[(0, 0.1 * (2 if target else 2 / 3)) for target in y],
        tol=1e-13,
    )
    expected = (dual.x @ signed)[:-1] / X.std(axis=0)
    np.testing.assert_allclose(weights(LinearSVM(0.1), X, y), expected, atol=1e-3)


@pytest.mark.parametrize("name", classifiers.__all__)
def test_zero_lies_midway_even_with_few_rows_and_a_flat_feature(name):
    X, y = problem(3, 24, 40)
    X[:, 0] = 1e4
    scores = getattr(classifiers, name)().fit(X, y).decision_function(X)
    assert scores[y].mean() > 0
    assert scores[y].mean() == pytest.approx(-scores[~y].mean())
