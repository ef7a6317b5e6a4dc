"""What the papers draw from a table of results: means, each person's best condition, and tests."""

from __future__ import annotations

from collections import defaultdict
from typing import Any, Iterator, Sequence

import numpy as np

from .results import DYNAMIC, Row
from .runs import OK
from .statistics import compare

MEASURES = (
    *("auc", "sequences", "accuracy", "selections_per_minute"),
    *("selections_per_minute_without_pauses", "information_transfer_rate"),
    *("information_transfer_rate_without_pauses", "practical_bit_rate", "written_symbol_rate"),
    *("final_accuracy", "peak_accuracy", "peak_bit_rate"),
    *DYNAMIC.values(),
)
BEST = "(best)"


def summarise(results: Sequence[Row]) -> list[Row]:
    """Each measure over people, for each classifier and condition."""
    rows = []
    for (classifier, condition), own in _grouped(results, "classifier", "condition").items():
        for measure in MEASURES:
            values = list(_by_person(own, measure).values())
            if values:
                rows.append(
                    {
                        **{"classifier": classifier, "condition": condition, "measure": measure},
                        "people": len(values),
                        "mean": float(np.mean(values)),
                        "sd": float(np.std(values, ddof=1)) if len(values) > 1 else None,
                        "median": float(np.median(values)),
                    }
                )
    return rows


def best_conditions(results: Sequence[Row]) -> list[Row]:
    """Each person's condition with the highest practical bit rate (Jin et al., table 3).

    A tie goes to the higher accuracy and then the higher AUC.
    """
    ranking = ("peak_bit_rate", "peak_accuracy", "auc")
    return [
        {**max(own, key=lambda row: [row[name] or 0 for name in ranking]), "conditions": len(own)}
        for own in _grouped(results, "classifier", "person").values()
    ]


def all_tests(results: Sequence[Row], tie_correction: bool) -> list[Row]:
    """Conditions within each classifier, classifiers within each condition, and Jin's best."""
    return [
        {"between": between, "within": within, "measure": measure, **one._asdict()}
        for between, within, measure, groups in _families(results)
        for one in compare(
            groups, against=BEST if between == "best" else None, tie_correction=tie_correction
        )
    ]


def by_person(results: Sequence[Row]) -> tuple[list[str], list[list[object]]]:
    """The papers' layout, as headings and rows: a line a person and a column a condition."""
    conditions = [condition for (condition,) in _grouped(results, "condition")]
    rows = [
        [classifier, measure, person]
        + [{row["condition"]: row[measure] for row in own}.get(name) for name in conditions]
        for (classifier,), table in _grouped(results, "classifier").items()
        for measure in MEASURES
        if measure not in DYNAMIC.values() or _by_person(table, measure)
        for (person,), own in _grouped(table, "person").items()
    ]
    return ["classifier", "measure", "person", *conditions], rows


def _families(
    results: Sequence[Row],
) -> Iterator[tuple[str, str, str, dict[str, dict[str, float]]]]:
    def groups(rows: Sequence[Row], by: str, measure: str) -> dict[str, dict[str, float]]:
        return {name: _by_person(own, measure) for (name,), own in _grouped(rows, by).items()}

    for between, within in (("condition", "classifier"), ("classifier", "condition")):
        for (name,), rows in _grouped(results, within).items():
            for measure in MEASURES:
                yield between, name, measure, groups(rows, between, measure)
    for (name,), rows in _grouped(results, "classifier").items():
        chose = [row for row in best_conditions(rows) if row["conditions"] > 1]
        best = _by_person(chose, "peak_bit_rate")
        theirs = groups(
            [row for row in rows if row["person"] in best], "condition", "peak_bit_rate"
        )
        yield "best", name, "peak_bit_rate", {**theirs, BEST: best}


def _grouped(results: Sequence[Row], *columns: str) -> dict[tuple[Any, ...], list[Row]]:
    groups = defaultdict(list)
    for row in results:
        if row["status"] == OK:
            groups[tuple(row[name] for name in columns)].append(row)
    return groups


def _by_person(rows: Sequence[Row], measure: str) -> dict[str, float]:
    return {row["person"]: row[measure] for row in rows if row[measure] is not None}
