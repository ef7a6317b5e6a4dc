"""The papers' two kinds of table: a line for each person, and means by the number of sequences."""

from __future__ import annotations

from typing import Callable, Dict, Iterable, Mapping

import numpy as np

from ...bci2000_bridge.arrays import Floats
from ..analyses import Table
from .cohort import Cohort, Entry, Groups

Curves = Dict[str, Floats]  # by name, people x sequences

MEAN, SD = "(mean)", "(sd)"
PERSON = "person"  # as a table's second heading, it makes the page set the blocks side by side


def by_person(blocks: Mapping[str, Groups], heading: str = "measure") -> Table:
    """A block of lines for each measure, with a column for each group and its mean and SD."""
    columns = list(dict.fromkeys(name for groups in blocks.values() for name in groups))
    people = dict.fromkeys(who for one in blocks.values() for own in one.values() for who in own)
    rows: list[tuple[object, ...]] = []
    for block, groups in blocks.items():
        every = [groups.get(name, {}) for name in columns]
        rows += [(block, who, *(own.get(who) for own in every)) for who in people]
        rows.append((block, MEAN, *(mean(own.values()) for own in every)))
        rows.append((block, SD, *(deviation(own.values()) for own in every)))
    return Table("", (heading, PERSON, *columns), rows)


def mean(values: Iterable[float]) -> float | None:
    """None of nothing."""
    given = list(values)
    return float(np.mean(given)) if given else None


def deviation(values: Iterable[float]) -> float | None:
    """The sample's standard deviation; None of fewer than two."""
    given = list(values)
    return float(np.std(given, ddof=1)) if len(given) > 1 else None


def stacked(curves: Iterable[Floats]) -> Floats:
    """People x sequences, as far as all go: a mean must be of the same people throughout."""
    every = list(curves)
    return np.array([own[: min(map(len, every))] for own in every])


def curves_of(cohort: Cohort, curve: Callable[[Entry], Floats]) -> Curves:
    """By condition."""
    return {name: stacked(map(curve, own)) for name, own in cohort.by_condition().items()}


def by_sequences(blocks: Mapping[str, Curves], headings: tuple[str, str]) -> Table:
    """A line for each curve, with the mean over people under each number of sequences."""
    most = max(own.shape[1] for curves in blocks.values() for own in curves.values())
    rows = [
        (block, name, len(own), *own.mean(axis=0).tolist(), *[None] * (most - own.shape[1]))
        for block, curves in blocks.items()
        for name, own in curves.items()
    ]
    return Table("", (*headings, "people", *(f"n{n + 1}" for n in range(most))), rows)


def mean_accuracy(cohort: Cohort) -> dict[str, Groups]:
    """Each person's, over the numbers of sequences that every row has."""
    most = min(len(one.by_sequences) for one in cohort.entries)
    values = cohort.values(lambda one: float(one.curve("accuracy", 100)[:most].mean()))
    return {f"mean accuracy with 1 to {most} sequences (%)": values}
