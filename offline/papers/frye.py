"""Frye et al. 2011, section 3: calibrating with and without the target's neighbours."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

import numpy as np

from ..analyses.peaks import WINDOWS
from ..analyses.results import milliseconds
from ..study.measuring import Fitted
from ..study.summaries import Summary
from . import plots, surveys, tables, waves
from .cohort import Cohort, Groups, named
from .comparing import PAIRED, between_conditions
from .sections import Paper, Part, Section

_ELECTRODES = ("Cz", "Pz", "PO7", "PO8")
_FLASHES, _SELECTIONS = "target flashes a selection", "selections a minute"


def survey(fitted: Fitted) -> Summary:
    """The responses are the calibration's, of which everyone has the same amount."""
    dataset, asked = fitted.calibration.validation.dataset, fitted.calibration.recommended_sequences
    selections = fitted.evaluation.dataset.selections
    flashes = np.mean([one.labels[one.sequence < asked].sum() for one in selections])
    return surveys.topics(
        speed=lambda: {"flashes": np.array([flashes]), "asked": np.array([asked])},
        responses=lambda: surveys.responses_at(fitted, dataset, _ELECTRODES),
    )


def _measures(cohort: Cohort) -> dict[str, Groups]:
    return {
        _FLASHES: cohort.values(lambda one: one.read("speed")["flashes"][0]),
        _SELECTIONS: cohort.column("selections_per_minute"),
        "selections a minute, without pauses": cohort.column(
            "selections_per_minute_without_pauses"
        ),
        "bits a minute": cohort.column("information_transfer_rate"),
        "bits a minute, without pauses": cohort.column("information_transfer_rate_without_pauses"),
        "accuracy (%)": cohort.column("accuracy", 100),
    }


def _speed(cohort: Cohort) -> Section:
    measures = _measures(cohort)
    short = [one for one in cohort.entries if one.read("speed")["asked"][0] > one.row["sequences"]]
    notes = [
        "Each person has the number of sequences with the highest written symbol rate in their "
        "calibration. In the figure, a dot is a person and a bar the mean.",
        *[f"The test runs have fewer than that number, so all are used: {named(short)}."]
        * bool(short),
        *cohort.held_out_note(),
    ]
    shown = {name: measures[name] for name in (_FLASHES, _SELECTIONS)}
    return Section(tables.by_person(measures), [lambda: plots.people(shown)], notes)


def _responses(cohort: Cohort) -> Section:
    cohort = cohort.having(waves.TOPIC)
    means = waves.GrandMeans.of(cohort)
    notes = ["Of the calibration runs.", *waves.lacking(cohort, _ELECTRODES), *cohort.notes]
    return Section(means.table(), [means.draw], notes)


def _peaks(cohort: Cohort) -> tuple[dict[str, Groups], str]:
    times, edges = waves.times_of(cohort), []
    measures: dict[str, Groups] = defaultdict(lambda: defaultdict(dict))
    for one in cohort.entries:
        for channel, (_, target) in waves.by_channel(one).items():
            for polarity, start, end in WINDOWS:
                inside = np.flatnonzero((times >= start) & (times <= end))
                at = inside[(np.argmax if polarity == "positive" else np.argmin)(target[inside])]
                peak = {
                    "amplitude (µV)": float(target[at]),
                    "latency (ms)": milliseconds(times[at]),
                }
                for name, value in peak.items():
                    measures[f"{channel} {polarity} {name}"][one.condition][one.person] = value
                edges.append(at in inside[[0, -1]])
    return measures, (
        "The highest point of each person's mean target response from 125 to 350 ms, and the "
        f"lowest from 300 to 600 ms. {sum(edges)} of {len(edges)} lie at a window's end, and are "
        "no true peaks."
    )


def _peak_table(cohort: Cohort) -> Section:
    cohort = cohort.having(waves.TOPIC)
    measures, note = _peaks(cohort)
    return Section(replace(tables.by_person(measures), is_long=True), (), [note, *cohort.notes])


def _peak_tests(cohort: Cohort) -> Section:
    cohort = cohort.having(waves.TOPIC)
    note = "The paper gives p, which allows for no other test."
    return between_conditions(cohort, _peaks(cohort)[0], PAIRED, note)


PAPER = Paper(
    "Frye et al.: suppressing the target's neighbours in calibration",
    survey,
    {
        "speed": Part("Flashes and selections a minute (figure 1b)", _speed),
        "speed-tests": Part(
            "Speed between conditions",
            lambda cohort: between_conditions(cohort, _measures(cohort), PAIRED),
        ),
        "responses": Part("Grand means (figure 1c)", _responses),
        "peaks": Part("Each person's peaks", _peak_table),
        "peak-tests": Part("Peaks between conditions", _peak_tests),
    },
)
