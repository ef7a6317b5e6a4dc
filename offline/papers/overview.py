"""The sections of a study that follows no paper: its classifiers and conditions side by side."""

from __future__ import annotations

import functools
from typing import TYPE_CHECKING

from ..analyses import Table
from . import comparing, plots, tables
from .cohort import Cohort, Groups, grouped
from .sections import NotAllowedError, Part, Section

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MEASURES = {
    "AUC": ("auc", 1),
    "accuracy (%)": ("accuracy", 100),
    "bits a minute": ("information_transfer_rate", 1),
    "accuracy, stopping early (%)": ("dynamic_accuracy", 100),
    "flashes a selection, stopping early": ("dynamic_flashes_per_selection", 1),
    "bits a minute, stopping early": ("dynamic_information_transfer_rate", 1),
}
_COLUMNS = ("person", "condition", "classifier", "method", "selections", "sequences")


def _measured(cohort: Cohort) -> dict[str, tuple[str, int]]:
    return {
        title: (name, scale)
        for title, (name, scale) in _MEASURES.items()
        if any(one.row[name] is not None for one in cohort.entries)
    }


def _by_classifier(cohort: Cohort) -> dict[str, Cohort]:
    every = grouped(cohort.entries, "classifier")
    return {name: cohort._replace(entries=own) for name, own in every.items()}


def _results(cohort: Cohort) -> Section:
    measures = _measured(cohort)
    rows = [
        [row[name] for name in _COLUMNS]
        + [None if row[name] is None else row[name] * scale for name, scale in measures.values()]
        for row in (one.row for one in cohort.entries)
    ]
    note = (
        "Each row is measured on selections that its model did not see, with the number of "
        "sequences that its calibration recommends. Rates include the pauses."
    )
    return Section(Table("", (*_COLUMNS, *measures), rows), (), [note])


def _people(cohort: Cohort) -> Section:
    def draw(name: str, own: Cohort) -> Figure:
        measures = {title: own.column(*source) for title, source in _measured(own).items()}
        figure = plots.people(measures)
        figure.suptitle(plots.name(name), size=10)
        return figure

    figures = [functools.partial(draw, *pair) for pair in _by_classifier(cohort).items()]
    return Section(None, figures, ["A dot is a person and a bar the mean."])


def _by_sequences(cohort: Cohort) -> Section:
    curves = {
        name: tables.curves_of(own, lambda one: one.curve("accuracy", 100))
        for name, own in _by_classifier(cohort).items()
    }
    note = "Means over people, as far as everyone in the condition has sequences."
    return Section(None, [lambda: plots.curves(curves, "sequences", "accuracy (%)")], [note])


def _tests(cohort: Cohort, between: str, within: str) -> Section:
    if len(grouped(cohort.entries, between)) < 2:
        raise NotAllowedError(f"There is one {between}, and a test needs two.")
    measures: dict[str, Groups] = {}
    for name, entries in grouped(cohort.entries, within).items():
        for title, (column, scale) in _measured(cohort).items():
            measures[f"{title} with {name}"] = {
                group: {
                    one.person: one.row[column] * scale
                    for one in own
                    if one.row[column] is not None
                }
                for group, own in grouped(entries, between).items()
            }
    try:
        rows = comparing.comparisons(measures, comparing.PAIRED)
    except NotAllowedError:
        raise NotAllowedError(f"No two people have the same two {between}s.") from None
    return comparing.tested(rows, "tests.csv has the other measures and tests.")


PARTS = {
    "results": Part("Results", _results),
    "people": Part("People by condition", _people),
    "by-sequences": Part("Accuracy by sequences", _by_sequences),
    "condition-tests": Part(
        "Between conditions", lambda cohort: _tests(cohort, "condition", "classifier")
    ),
    "classifier-tests": Part(
        "Between classifiers", lambda cohort: _tests(cohort, "classifier", "condition")
    ),
}
