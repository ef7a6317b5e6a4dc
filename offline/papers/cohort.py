"""The rows of a study that have a result, by condition and person."""

from __future__ import annotations

from collections import defaultdict
from typing import Any, Callable, Dict, Iterable, NamedTuple, Sequence

import numpy as np

from ...bci2000_bridge.arrays import Floats
from ..study import Study
from ..study.results import Row
from ..study.runs import OK
from ..study.summaries import Summaries
from .sections import NotAllowedError

Groups = Dict[str, Dict[str, float]]  # by condition and person

REASON = "reason"  # all that a topic holds where it could not be measured
_MOST_NAMED = 6


class Entry(NamedTuple):
    """A row, the same for each number of sequences, and what reads one topic of its summary."""

    row: Row
    by_sequences: Sequence[Row]
    read: Callable[[str], dict[str, Any]]

    @property
    def person(self) -> str:
        """Whose it is."""
        return str(self.row["person"])

    @property
    def condition(self) -> str:
        """What it is of."""
        return str(self.row["condition"])

    def curve(self, column: str, scale: float = 1.0) -> Floats:
        """A measure with 1, 2 and more sequences."""
        return np.array([row[column] * scale for row in self.by_sequences], float)


class Cohort(NamedTuple):
    """``notes`` say who was left out on the way here."""

    entries: Sequence[Entry]
    tie_correction: bool = True
    notes: tuple[str, ...] = ()

    @classmethod
    def of(cls, study: Study, summaries: Summaries, tie_correction: bool) -> Cohort:
        """All rows with a result."""
        curves = defaultdict(list)
        for row in study.sequences:
            curves[row["person"], row["condition"], row["classifier"]].append(row)

        def entry(row: Row) -> Entry:
            own = curves[row["person"], row["condition"], row["classifier"]]
            return Entry(row, own, lambda topic: summaries.read(row["fingerprint"], topic))

        return cls([entry(row) for row in study.results if row["status"] == OK], tie_correction)

    @property
    def people(self) -> list[str]:
        """In the study's order."""
        return list(dict.fromkeys(one.person for one in self.entries))

    def by_condition(self) -> dict[str, list[Entry]]:
        """In the study's order."""
        return grouped(self.entries, "condition")

    def values(self, measure: Callable[[Entry], float | None]) -> Groups:
        """A measure of everyone who has it."""
        groups: Groups = {}
        for condition, entries in self.by_condition().items():
            pairs = [(one.person, measure(one)) for one in entries]
            groups[condition] = {
                who: float(value) for who, value in pairs if value is not None and value == value
            }
        return groups

    def column(self, name: str, scale: float = 1.0) -> Groups:
        """One of the study's own measures."""
        return self.values(lambda one: None if one.row[name] is None else one.row[name] * scale)

    def without(self, reason: Callable[[Entry], str]) -> Cohort:
        """Those for whom there is no reason to be left out. Someone must remain."""
        kept: list[Entry] = []
        gone: dict[str, list[Entry]] = defaultdict(list)
        for one in self.entries:
            why = reason(one)
            (gone[why] if why else kept).append(one)
        if not kept:
            raise NotAllowedError(" ".join(list(gone)[:2]) or "No row has a result.")
        notes = [f"Without {named(own)}: {why}" for why, own in gone.items()]
        return Cohort(kept, self.tie_correction, (*self.notes, *notes))

    def having(self, topic: str) -> Cohort:
        """Those whose survey could measure the topic."""
        return self.without(lambda one: "".join(one.read(topic).get(REASON, "")))

    def of_one_montage(self, topic: str) -> Cohort:
        """Those who have the topic, and were recorded with the commonest channels."""
        cohort, people = self.having(topic), defaultdict(set)

        def montage(one: Entry) -> frozenset[str]:
            return frozenset(one.read(topic)["montage"])

        for one in cohort.entries:
            people[montage(one)].add(one.person)
        usual = max(people, key=lambda own: len(people[own]))
        if len(people[usual]) == 1 < len(cohort.people):
            raise NotAllowedError("No two people were recorded with the same channels.")
        why = "They were recorded with other channels than the rest."
        return cohort.without(lambda one: why * (montage(one) != usual))

    def held_out_note(self) -> list[str]:
        """Says so where a paper's test session is stood in for."""
        own = [one for one in self.entries if not has_test_runs(one)]
        who = "all" if len(own) == len(self.entries) else named(own)
        return [f"Cross-validated, for lack of test runs: {who}."] * bool(own)


def has_test_runs(entry: Entry) -> bool:
    """Whether the row is measured on other runs than those of its calibration."""
    return bool(entry.row["method"] == "test runs")


def grouped(entries: Iterable[Entry], column: str) -> dict[str, list[Entry]]:
    """By the value in a column."""
    groups = defaultdict(list)
    for one in entries:
        groups[one.row[column]].append(one)
    return dict(groups)


def named(entries: Sequence[Entry]) -> str:
    """The first few rows, as a sentence names them."""
    return rows_named(one.row for one in entries)


def rows_named(rows: Iterable[Row]) -> str:
    """The same for rows of any table that has a person and a condition."""
    names = list(dict.fromkeys(f"{row['person']} ({row['condition']})" for row in rows))
    rest = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + f" and {rest} more" * (rest > 0)
