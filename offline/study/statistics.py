"""The tests by which Chandravadia et al. and Jin et al. compare groups of people's results."""

from __future__ import annotations

import itertools
import math
from typing import Mapping, NamedTuple, Optional, Sequence, Tuple

import numpy as np

from ...bci2000_bridge.arrays import Floats
from ...bci2000_bridge.errors import P300KitError, excerpt

_DECIMALS = 9  # values that agree so far are tied, whatever the arithmetic left beyond
_MOST_EXACT = 8

_Result = Tuple[Optional[float], Optional[float]]  # the statistic and its p value


class Comparison(NamedTuple):
    """One test's result.

    Attributes:
        test: ``kruskal-wallis``, ``anova``, ``mann-whitney`` or ``paired-t``.
        first: one group's name; empty where the test covers all groups.
        second: the other's, likewise.
        n: the number of values, or of pairs for the paired test.
        statistic: H, F, the first group's U, or t; None where the values do not vary.
        p: the two-sided p-value; None where ``statistic`` is.
        p_bonferroni: ``p`` times the number of pairs of groups that had this test, at most 1; None
            for a test of all groups.
    """

    test: str
    first: str
    second: str
    n: int
    statistic: float | None
    p: float | None
    p_bonferroni: float | None = None


def compare(
    groups: Mapping[str, Mapping[str, float]],
    *,
    against: str | None = None,
    tie_correction: bool = True,
) -> list[Comparison]:
    """Kruskal-Wallis and one-way ANOVA over all groups; Mann-Whitney and paired t for each pair.

    Args:
        groups: each group's value for each person. Values that are not finite are left out, and
            then groups of fewer than two people.
        against: compare only this group with each other, so that Bonferroni counts fewer tests.
        tie_correction: False gives the plain rank formulas, as Chandravadia et al. use them.
    """
    if against is not None and against not in groups:
        raise P300KitError(
            f"against is {excerpt(against)}, and must be one of {', '.join(groups)}."
        )
    finite = {
        name: {who: round(value, _DECIMALS) for who, value in own.items() if math.isfinite(value)}
        for name, own in groups.items()
    }
    kept = {name: own for name, own in finite.items() if len(own) > 1}
    if len(kept) < 2:
        return []
    samples = {name: np.array(list(own.values()), float) for name, own in kept.items()}
    every, count = list(samples.values()), sum(map(len, kept.values()))
    pairs = list(itertools.combinations(kept, 2))
    if against is not None:
        pairs = [(against, name) for name in kept if name != against and against in kept]
    ranked, paired = [], []
    for a, b in pairs:
        result = _mann_whitney(samples[a], samples[b], tie_correction)
        ranked.append(Comparison("mann-whitney", a, b, len(kept[a]) + len(kept[b]), *result))
        differences = np.array([kept[a][who] - kept[b][who] for who in kept[a] if who in kept[b]])
        if len(differences) > 1:
            paired.append(Comparison("paired-t", a, b, len(differences), *_paired_t(differences)))
    return [
        Comparison("kruskal-wallis", "", "", count, *_kruskal_wallis(every, tie_correction)),
        Comparison("anova", "", "", count, *_anova(every)),
        *_bonferroni(ranked),
        *_bonferroni(paired),
    ]


def _bonferroni(family: list[Comparison]) -> list[Comparison]:
    return [
        one if one.p is None else one._replace(p_bonferroni=min(one.p * len(family), 1.0))
        for one in family
    ]


def _kruskal_wallis(samples: Sequence[Floats], tie_correction: bool) -> _Result:
    from scipy import stats

    pooled = np.concatenate(samples)
    if not np.ptp(pooled):
        return None, None
    h = max(float(stats.kruskal(*samples).statistic), 0.0)
    if not tie_correction:
        h *= float(stats.tiecorrect(stats.rankdata(pooled)))
    return h, float(stats.chi2.sf(h, len(samples) - 1))


def _anova(samples: Sequence[Floats]) -> _Result:
    from scipy import stats

    if not any(np.ptp(sample) for sample in samples):
        return None, None
    f, p = stats.f_oneway(*samples)
    # Equal means can leave F a rounding error under 0, for which scipy has no p.
    return (float(f), float(p)) if f > 0 else (0.0, 1.0)


def _mann_whitney(a: Floats, b: Floats, tie_correction: bool) -> _Result:
    from scipy import stats

    distinct, count = len({*a, *b}), len(a) + len(b)
    if distinct == 1:
        return None, None
    is_exact = distinct == count and min(len(a), len(b)) <= _MOST_EXACT
    u, p = stats.mannwhitneyu(a, b, method="exact" if is_exact else "asymptotic")
    if not tie_correction:
        spread = math.sqrt(len(a) * len(b) * (count + 1) / 12)
        p = 2 * stats.norm.sf(max(abs(u - len(a) * len(b) / 2) - 0.5, 0) / spread)
    return float(u), float(p)


def _paired_t(differences: Floats) -> _Result:
    from scipy import stats

    if np.ptp(differences) < 10.0 ** (1 - _DECIMALS):
        return None, None
    t, p = stats.ttest_1samp(differences, 0.0)
    return float(t), float(p)
