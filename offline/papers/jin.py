"""Jin et al. 2010, section 3: patterns of 9 to 19 flashes."""

from __future__ import annotations

from collections import defaultdict

from ..analyses import Table
from ..study.findings import BEST, best_conditions
from ..study.measuring import Fitted
from ..study.results import Row
from ..study.summaries import Summary
from . import comparing, plots, surveys, tables, waves
from .cohort import Cohort, Groups
from .sections import NotAllowedError, Paper, Part, Section

_ELECTRODES = ("Fz", "Cz", "Pz", "Oz")
_ACCURACY, _RATE = "accuracy (%)", "practical bits a minute"
_RATE_COLUMN = "practical_bit_rate_without_pauses"
_P300 = (0.25, 0.45)  # seconds


def survey(fitted: Fitted) -> Summary:
    """The responses in the runs that the tables are of."""
    dataset = fitted.evaluation.dataset
    return surveys.topics(responses=lambda: surveys.responses_at(fitted, dataset, _ELECTRODES))


def _final(cohort: Cohort) -> Section:
    measures = {
        _ACCURACY: cohort.column("final_accuracy", 100),
        _RATE: cohort.values(lambda one: one.curve(_RATE_COLUMN)[-1]),
    }
    counts = sorted({len(one.by_sequences) for one in cohort.entries})
    trials = f"{counts[0]}" + f" to {counts[-1]}" * (len(counts) > 1)
    note = f"With all {trials} trials. A trial is a sequence, and rates leave out the pauses."
    return Section(tables.by_person(measures), (), [note, *cohort.held_out_note()])


def _highest(cohort: Cohort) -> dict[str, Groups]:
    return {_ACCURACY: cohort.column("peak_accuracy", 100), _RATE: cohort.column("peak_bit_rate")}


def _peak(cohort: Cohort) -> Section:
    note = "The number of trials is chosen on the same selections, which flatters the rate."
    return Section(tables.by_person(_highest(cohort)), (), [note])


def _chosen(cohort: Cohort) -> list[Row]:
    rows = best_conditions([one.row for one in cohort.entries])
    if all(row["conditions"] < 2 for row in rows):
        raise NotAllowedError("Nobody has two conditions to choose between.")
    return [row for row in rows if row["conditions"] > 1]


def _best(cohort: Cohort) -> Section:
    rows = [
        (row["person"], row["condition"], row["peak_accuracy"] * 100, row["peak_bit_rate"])
        for row in _chosen(cohort)
    ]
    columns = list(zip(*rows))[2:]
    summaries = ((tables.MEAN, tables.mean), (tables.SD, tables.deviation))
    totals = [(name, "", *map(summary, columns)) for name, summary in summaries]
    return Section(Table("", ("person", "condition", _ACCURACY, _RATE), [*rows, *totals]))


def _by_trials(cohort: Cohort) -> Section:
    curves = {
        _ACCURACY: tables.curves_of(cohort, lambda one: one.curve("accuracy", 100)),
        _RATE: tables.curves_of(cohort, lambda one: one.curve(_RATE_COLUMN)),
    }
    table = tables.by_sequences(curves, ("measure", "condition"))
    return Section(table, [lambda: plots.curves(curves, "trials")])


def _accuracy_tests(cohort: Cohort) -> Section:
    return comparing.between_conditions(cohort, tables.mean_accuracy(cohort), comparing.ANOVA)


def _responses(cohort: Cohort) -> Section:
    cohort = cohort.having(waves.TOPIC)
    means = waves.GrandMeans.of(cohort)
    notes = [*waves.lacking(cohort, _ELECTRODES), *cohort.notes]
    return Section(means.table(), [means.draw], notes)


def _amplitudes(cohort: Cohort) -> Section:
    cohort = cohort.having(waves.TOPIC)
    times, channels = waves.times_of(cohort), waves.GrandMeans.of(cohort).channels
    inside = (times >= _P300[0]) & (times <= _P300[1])
    shown = [name for name in channels if name in ("Cz", "Pz")] or channels[:2]
    measures: dict[str, Groups] = defaultdict(lambda: {name: {} for name in cohort.by_condition()})
    for one in cohort.entries:
        for channel, (other, target) in waves.by_channel(one).items():
            if channel in shown:
                size = float((target - other)[inside].mean())
                measures[f"amplitude at {channel} (µV)"][one.condition][one.person] = size
    note = (
        "The targets' mean less the non-targets', from 250 to 450 ms. Unlike a peak, it does not "
        "favour the pattern with fewer target flashes. A dot is a person and a bar the mean."
    )
    figures = [lambda: plots.people(measures)]
    return Section(tables.by_person(measures), figures, [note, *cohort.notes])


def _with_best(cohort: Cohort) -> dict[str, Groups]:
    chosen = {row["person"]: row["condition"] for row in _chosen(cohort)}
    choosers = cohort.without(lambda one: "" if one.person in chosen else "one condition")
    return {
        measure: {**groups, BEST: {who: groups[best][who] for who, best in chosen.items()}}
        for measure, groups in _highest(choosers).items()
    }


def _boxes(cohort: Cohort) -> Section:
    measures = _with_best(cohort)
    note = f"Table 2's values, and as {BEST} table 3's. A box has the quartiles and the median."
    return Section(None, [lambda: plots.people(measures, boxes=True)], [note])


def _best_tests(cohort: Cohort) -> Section:
    comparing.require_comparable(cohort)
    measures = {_RATE: _with_best(cohort)[_RATE]}
    note = (
        "The paper's tests, for comparison with it. A person's best can never be lower than the "
        "others, so p is small even where all patterns are alike. No finding is drawn from it."
    )
    rows = comparing.comparisons(measures, comparing.ANOVA, against=BEST)
    return Section(comparing.table_of(rows), (), [note])


PAPER = Paper(
    "Jin et al.: flash patterns",
    survey,
    {
        "all-trials": Part("Accuracy and practical bit rate (table 1)", _final),
        "highest-rate": Part("The highest practical bit rate (table 2)", _peak),
        "best-pattern": Part("Each person's best pattern (table 3)", _best),
        "by-trials": Part("Accuracy and bit rate by trials (figure 5)", _by_trials),
        "accuracy-tests": Part("Accuracy between patterns", _accuracy_tests),
        "responses": Part("Responses by pattern (figure 6)", _responses),
        "amplitudes": Part("P300 amplitude by pattern (figure 6)", _amplitudes),
        "box-plot": Part("Fixed patterns and the best (figure 7)", _boxes),
        "best-tests": Part("The best pattern against the fixed ones", _best_tests),
    },
)
