"""Chandravadia et al., "Results": three paradigms with a language model and early stopping."""

from __future__ import annotations

import numpy as np

from ..evaluation.dynamic import decode_dynamically
from ..study.measuring import Fitted
from ..study.results import DYNAMIC
from ..study.summaries import Summary
from . import latencies, plots, surveys, tables, waves
from .cohort import REASON, Cohort, Entry, Groups, has_test_runs
from .comparing import RANKED, between_conditions
from .sections import Paper, Part, Section

_ELECTRODES = ("CPz", "POz", "PO7", "PO8")
_MEASURES = {
    "selections a minute": ("selections_per_minute", 1),
    "accuracy (%)": ("accuracy", 100),
    "bits a minute": ("information_transfer_rate", 1),
}
_OFFLINE, _ONLINE = "offline", "online"
_NOTES = {
    _OFFLINE: "The calibration runs, each selection scored by a model that did not see it.",
    _ONLINE: "The test runs, decoded again with the calibration's model. Where a run stopped "
    "early, there are no more flashes to use, so this may differ from what was typed then.",
}


def survey(fitted: Fitted) -> Summary:
    """The row itself has the test runs' decoding, or without them the calibration's."""

    def offline() -> surveys.Topic:
        calibration, decoder = fitted.calibration, fitted.task.further.decoder
        found = decode_dynamically(calibration.model, calibration.validation, decoder).as_dict()
        return {name: np.array([found[name]], float) for name, _ in _MEASURES.values()}

    dataset = fitted.evaluation.dataset
    return {
        **surveys.topics(responses=lambda: surveys.responses_at(fitted, dataset, _ELECTRODES)),
        **(surveys.topics(offline=offline) if fitted.task.test else {}),
    }


def _decoded(cohort: Cohort, phase: str) -> tuple[Cohort, dict[str, Groups]]:
    def is_in_row(one: Entry) -> bool:
        return has_test_runs(one) == (phase == _ONLINE)

    def obstacle(one: Entry) -> str:
        if is_in_row(one):
            return str(one.row["dynamic_note"])
        if phase == _ONLINE:
            return "There are no labelled test runs."
        return "".join(one.read(_OFFLINE).get(REASON, ""))

    def values(name: str, scale: int) -> Groups:
        def value(one: Entry) -> float | None:
            own = one.row[DYNAMIC[name]] if is_in_row(one) else one.read(_OFFLINE)[name][0]
            return None if own is None else float(own * scale)

        return cohort.values(value)

    cohort = cohort.without(obstacle)
    return cohort, {title: values(*source) for title, source in _MEASURES.items()}


def _table(cohort: Cohort, phase: str) -> Section:
    cohort, measures = _decoded(cohort, phase)
    notes = [
        f"{_NOTES[phase]} The decoder is {cohort.entries[0].row['decoder']}. Rates include the "
        "pauses. In the figure, a dot is a person and a bar the mean.",
        *cohort.notes,
    ]
    return Section(tables.by_person(measures), [lambda: plots.people(measures)], notes)


def _tests(cohort: Cohort, phase: str) -> Section:
    note = "As in the paper, the groups count as independent, even where the people are the same."
    return between_conditions(*_decoded(cohort, phase), RANKED, note)


def _responses(cohort: Cohort) -> Section:
    cohort = cohort.having(waves.TOPIC)
    means = waves.GrandMeans.of(cohort)
    notes = ["Of the test runs, where there are any.", *waves.lacking(cohort, _ELECTRODES)]
    return Section(means.table(), [means.draw], [*notes, *cohort.notes])


PAPER = Paper(
    "Chandravadia et al.: paradigms with a language model",
    survey,
    {
        "offline": Part("Offline (table 1)", lambda cohort: _table(cohort, _OFFLINE)),
        "offline-tests": Part("Offline, between paradigms", lambda own: _tests(own, _OFFLINE)),
        "online": Part("Online (table 2)", lambda cohort: _table(cohort, _ONLINE)),
        "online-tests": Part("Online, between paradigms", lambda own: _tests(own, _ONLINE)),
        "responses": Part("Responses by paradigm (figure 3)", _responses),
        "latency-tests": Part(
            "Targets against non-targets at each latency", latencies.targets_against_others
        ),
        "paradigm-tests": Part(
            "Target responses between paradigms at each latency", latencies.between_conditions
        ),
    },
    "particle-filter",
)
