"""Tests between conditions, with one false discovery rate over each table."""

from __future__ import annotations

from typing import Any, Mapping, Sequence

import numpy as np

from ..analyses import Table
from ..analyses.significance import LEVEL, false_discovery_rates
from ..study import compare
from .cohort import Cohort, Groups
from .sections import NotAllowedError, Section
from .tables import mean

PAIRED, RANKED, ANOVA = ("paired-t",), ("kruskal-wallis", "mann-whitney"), ("anova", "paired-t")
NOTHING_FOUND = "No difference is found, which does not show that there is none."

_HEADINGS = (
    *("measure", "test", "first", "second", "n", "first_mean", "second_mean"),
    *("statistic", "p", "p_bonferroni", "q", "significant"),
)
_MOST_TOLD = 3


def require_comparable(cohort: Cohort) -> None:
    """Refuse a cohort in which there is nothing to test between conditions."""
    conditions = list(cohort.by_condition())
    if len(conditions) < 2:
        raise NotAllowedError(f"There is one condition, {conditions[0]}, and a test needs two.")
    if len(cohort.people) < 2:
        raise NotAllowedError("There is one person, and a test over people needs two or more.")


def between_conditions(
    cohort: Cohort, measures: Mapping[str, Groups], tests: Sequence[str], *notes: str
) -> Section:
    """Some of the tests of ``compare``, for each measure."""
    require_comparable(cohort)
    return tested(comparisons(measures, tests, cohort.tie_correction), *notes, *cohort.notes)


def comparisons(
    measures: Mapping[str, Groups],
    tests: Sequence[str],
    tie_correction: bool = True,
    against: str | None = None,
) -> list[dict[str, Any]]:
    """A row for each test, with the means of the very people whom it compares."""
    rows = []
    for measure, groups in measures.items():
        for one in compare(groups, against=against, tie_correction=tie_correction):
            if one.test in tests:
                first, second = groups.get(one.first, {}), groups.get(one.second, {})
                both = first.keys() & second.keys() if one.test in PAIRED else {*first, *second}
                a, b = (mean(own[who] for who in own if who in both) for own in (first, second))
                rows.append(
                    {"measure": measure, **one._asdict(), "first_mean": a, "second_mean": b}
                )
    if not rows:
        raise NotAllowedError("No two conditions have two people to compare.")
    return rows


def table_of(rows: Sequence[Mapping[str, Any]]) -> Table:
    """With the columns that the rows have."""
    headings = tuple(name for name in _HEADINGS if name in rows[0])
    return Table("", headings, [tuple(row[name] for name in headings) for row in rows])


def tested(rows: list[dict[str, Any]], *notes: str) -> Section:
    """The table with its false discovery rates, and what it shows."""
    made = [row for row in rows if row["p"] is not None]
    rates = iter(false_discovery_rates(np.array([row["p"] for row in made])).tolist())
    for row in rows:
        row["q"] = None if row["p"] is None else next(rates)
        row["significant"] = None if row["p"] is None else row["q"] < LEVEL
    # Pairs are told first, since they say which condition leads.
    clear = [row for row in made if row["significant"]]
    clear.sort(key=lambda row: (not row["first"], row["p"]))
    finding = NOTHING_FOUND if made else ""
    if clear:
        told = "; ".join(map(_told, clear[:_MOST_TOLD]))
        clearest = "The clearest: " * (len(clear) > _MOST_TOLD)
        finding = f"A difference is found in {len(clear)} of {len(made)} tests. {clearest}{told}."
    if len(made) < len(rows):
        finding += (
            f" {len(rows) - len(made)} of {len(rows)} tests cannot be made, since the values or "
            "their differences are the same for everyone: compare the means."
        )
    return Section(table_of(rows), (), notes, finding.strip(), bool(clear) if made else None)


def _told(row: Mapping[str, Any]) -> str:
    if not row["first"]:
        return "{measure}, over all conditions (q = {q:.2g})".format(**row)
    return (
        "{measure}, {first_mean:.3g} in {first} against {second_mean:.3g} in {second} (q = {q:.2g})"
    ).format(**row)
