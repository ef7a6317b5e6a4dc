"""The tests, on the figures that Chandravadia et al. and Jin et al. print."""

import math
from statistics import NormalDist

import numpy as np
import pytest

from p300kit.bci2000_bridge.errors import P300KitError
from p300kit.offline.study import compare, findings

# Chandravadia et al., tables 1 and 2: row-column, checkerboard and combinatorial, by person.
OFFLINE_RATE = (
    [13.46, 13.32, 14.769, 11.12, 12.938, 14.9, 14.747, 13.278, 14.307, 12.55],
    [13.87, 12.94, 13.75, 9.8, 13.52, 14.44, 14.24, 12.7, 12.57, 14.63],
    [13.91, 15.07, 15.71, 13.79, 12.97, 14.55, 13.87, 13.93, 14.14, 13.56],
)
OFFLINE_ACCURACY = (
    [100, 95, 100, 100, 95, 95, 100, 100, 95, 100],
    [95, 100, 100, 100, 95, 100, 100, 100, 100, 95],
    [100, 100, 95, 100, 100, 100, 100, 100, 95, 100],
)
OFFLINE_ITR = (
    [69.61, 61.61, 76.35, 57.51, 59.86, 68.97, 76.24, 68.64, 66.2, 64.87],
    [64.19, 66.89, 71.1, 50.64, 62.56, 74.63, 73.63, 65.65, 64.96, 67.71],
    [71.93, 77.91, 72.7, 71.31, 67.07, 75.2, 71.72, 72.03, 65.42, 70.1],
)
ONLINE_RATE = (
    [14.65, 16.46, 16.79, 12.38, 15.05, 15.34, 15.35, 13.39, 13.71, 12.79],
    [15.08, 16.11, 15.43, 11.48, 13.89, 13.63, 13.19, 12.58, 14.51, 12.18],
    [15.86, 17.14, 16.61, 10.63, 12.41, 14.72, 12.77, 14.72, 14.79, 10.01],
)
ONLINE_ACCURACY = (
    [100, 100, 100, 98.59, 81.25, 100, 100, 95.95, 100, 100],
    [100] * 10,
    [97.27, 100, 100, 94.74, 82.5, 100, 98.57, 76.92, 90.67, 97.67],
)
ONLINE_ITR = (
    [75.73, 85.11, 86.82, 61.77, 52.87, 79.3, 79.35, 63.17, 70.88, 66.13],
    [77.94, 83.3, 79.76, 59.36, 71.79, 70.48, 68.21, 65.06, 75.02, 62.99],
    [76.91, 88.6, 85.89, 48.93, 44.71, 76.11, 63.7, 47.2, 62.78, 48.97],
)
# Jin et al., table 2, by flashes in the pattern. Table 3 breaks person 8's tie with 34.8.
JIN = {
    "9": [13.2, 50.2, 18.6, 46.3, 30.9, 10.6, 48.4, 2.8, 37.1, 34.8],
    "12": [9.4, 69.5, 10.8, 15.1, 27.8, 10.4, 37.7, 34.7, 10.8, 52.1],
    "14": [11.1, 29.8, 23.4, 19.9, 22.3, 13.2, 23.8, 17.0, 17.0, 29.8],
    "16": [20.9, 37.4, 26.1, 45.4, 39.1, 27.2, 27.2, 34.8, 26.1, 19.3],
    "19": [29.3, 19.1, 43.9, 28.7, 29.3, 21.9, 29.3, 17.6, 22.9, 32.9],
}


def outcomes(table, test, **options):
    groups = {name: dict(enumerate(values)) for name, values in zip("abc", table)}
    return [one for one in compare(groups, **options) if one.test == test]


@pytest.mark.parametrize(
    ("table", "h", "places", "p"),
    [
        (OFFLINE_ACCURACY, 0.581, 3, 0.748),
        (OFFLINE_ITR, 5.257, 3, 0.0722),
        (ONLINE_RATE, 0.98, 2, 0.611),
        (ONLINE_ACCURACY, 7.399, 3, 0.025),
        (ONLINE_ITR, 1.46, 2, 0.481),
    ],
)
def test_chandravadias_kruskal_wallis(table, h, places, p):
    (found,) = outcomes(table, "kruskal-wallis", tie_correction=False)
    assert round(found.statistic, places) == h
    assert found.p == pytest.approx(p, abs=0.001)


def test_their_offline_rate_needs_a_digit_that_the_table_rounds_away():
    table = np.array(OFFLINE_RATE)
    assert round(outcomes(table, "kruskal-wallis", tie_correction=False)[0].statistic, 2) == 2.88
    table[2, 6] += 0.001
    assert round(outcomes(table, "kruskal-wallis", tie_correction=False)[0].statistic, 2) == 2.96


def test_chandravadias_mann_whitney():
    first, second, third = outcomes(ONLINE_ACCURACY, "mann-whitney", tie_correction=False)
    assert first.p == pytest.approx(0.271, abs=0.003)
    assert round(second.p, 3) == 0.112
    assert third.p / 2 == pytest.approx(0.0045, abs=0.0001)


def test_jins_best_patterns_and_their_tests():
    results = [
        {
            **dict.fromkeys([*findings.MEASURES, "peak_sequences"]),
            **{"person": person, "condition": name, "classifier": "blda", "status": "ok"},
            "peak_bit_rate": rate,
        }
        for name, rates in JIN.items()
        for person, rate in enumerate(rates)
    ]
    best = [int(row["condition"]) for row in findings.best_conditions(results)]
    assert best == [19, 12, 19, 9, 16, 16, 9, 16, 9, 12]
    rows = [row for row in findings.all_tests(results, True) if row["between"] == "best"]
    assert [round(row["statistic"], 1) for row in rows if row["test"] == "anova"] == [3.0]
    paired = {row["second"]: row["p_bonferroni"] for row in rows if row["test"] == "paired-t"}
    assert paired.pop("16") == pytest.approx(0.072, abs=0.001)
    assert [p < 0.05 for p in paired.values()] == [True] * 4
    first = findings.summarise(results)[0]
    assert (round(first["mean"], 1), round(first["sd"], 1)) == (29.3, 17.0)


def test_the_defaults_give_what_is_worked_out_by_hand():
    table = [[1, 2, 6], [2, 4, 9], [7, 8, 12]]
    normal = NormalDist()
    # The rank sums are 8.5, 14.5 and 22, and one tie takes 6 from 9^3 - 9.
    h = (12 / 90 * (8.5**2 + 14.5**2 + 22**2) / 3 - 30) / (1 - 6 / 720)
    # The means are 3, 5 and 9, with sums of squares of 56 between groups and 54 within.
    f = (56 / 2) / (54 / 6)
    # U's mean is 4.5, and its variance is corrected for the same tie.
    z = (4.5 - 2.5 - 0.5) / math.sqrt(9 / 12 * (7 - 6 / 30))
    t = -2 * math.sqrt(3)  # of the differences -1, -2 and -3
    # With 2 degrees of freedom, the tails of chi-squared, F and t have closed forms.
    for test, expected in [
        ("kruskal-wallis", (h, math.exp(-h / 2))),
        ("anova", (f, (1 + f / 3) ** -3)),
        ("mann-whitney", (2.5, 2 * normal.cdf(-z))),
        ("paired-t", (t, 1 - abs(t) / math.sqrt(2 + t**2))),
    ]:
        found = outcomes(table, test)[0]
        assert (found.statistic, found.p) == pytest.approx(expected)
    assert found.p_bonferroni == pytest.approx(3 * found.p)
    assert outcomes([[1, 2, 3], [4, 5, 6]], "mann-whitney")[0].p == pytest.approx(2 / 20)


def test_groups_with_equal_means_do_not_differ():
    for values in np.random.RandomState(0).uniform(0, 100, (100, 5)):
        (found,) = outcomes([values, values[::-1], np.roll(values, 2)], "anova")
        assert found.statistic >= 0
        assert (found.statistic, found.p) == pytest.approx((0, 1))


def test_pairs_are_matched_by_person():
    groups = {
        "a": {"x": 1, "y": 5, "z": 9, "w": np.nan},
        "b": {"w": 0, "y": 2, "x": 0},
        "c": {"x": 1},
    }
    (paired,) = [one for one in compare(groups) if one.test == "paired-t"]
    assert (paired.n, paired.statistic, paired.p_bonferroni) == (2, pytest.approx(2), paired.p)
    assert compare({"a": groups["a"], "c": groups["c"]}) == []
    with pytest.raises(P300KitError, match="one of a, b, c"):
        compare(groups, against="d")


def test_values_that_do_not_vary_give_no_statistic():
    found = compare({"a": {"x": 0.3, "y": 0.3}, "b": {"x": 0.1 + 0.2, "y": 0.3}})
    assert [(one.statistic, one.p, one.p_bonferroni) for one in found] == [(None, None, None)] * 4
    assert outcomes([[0.3, 0.7], [0.2, 0.6]], "paired-t")[0].p is None
