"""Pan, Li and Yu, tables I to III: single cells against regions."""

from __future__ import annotations

import numpy as np

from ...bci2000_bridge.channels import find_channel
from ..analyses import band_power_ratios
from ..study.measuring import Fitted
from ..study.summaries import Summary
from . import plots, surveys, tables
from .cohort import Cohort, Groups
from .comparing import PAIRED, between_conditions
from .sections import Paper, Part, Section

_REPEATS = (2, 5, 10)
_ACCURACY = "accuracy (%)"


def survey(fitted: Fitted) -> Summary:
    """The Fisher ratio of all runs, as a mean over the paper's channels."""

    def ratios() -> surveys.Topic:
        dataset, recipe = surveys.all_runs(fitted), fitted.task.recipe
        has_usual = None not in [find_channel(n, dataset.channels) for n in recipe.usual_channels]
        channels = recipe.channels or recipe.usual_channels * has_usual
        found = band_power_ratios(dataset, repeats=_REPEATS, channels=channels).tables
        means = {row["repeats"]: row["mean_fisher_ratio"] for row in found["repeats"].records()}
        return {
            "ratios": np.array([means.get(count, np.nan) for count in _REPEATS]),
            "montage": list(channels or dataset.channels),
        }

    return surveys.topics(fisher=ratios)


def _final(cohort: Cohort) -> dict[str, Groups]:
    return {_ACCURACY: cohort.column("final_accuracy", 100)}


def _by_person(cohort: Cohort) -> Section:
    notes = ["With all recorded repeats.", *cohort.held_out_note()]
    return Section(tables.by_person(_final(cohort)), (), notes)


def _by_repeats(cohort: Cohort) -> Section:
    curves = {_ACCURACY: tables.curves_of(cohort, lambda one: one.curve("accuracy", 100))}
    table = tables.by_sequences(curves, ("measure", "condition"))
    return Section(table, [lambda: plots.curves(curves, "repeats")])


def _tests(cohort: Cohort) -> Section:
    measures = {**_final(cohort), **tables.mean_accuracy(cohort)}
    return between_conditions(cohort, measures, PAIRED, "The paper has no test.")


def _ratios(cohort: Cohort) -> Section:
    cohort = cohort.of_one_montage("fisher")

    def with_repeats(index: int) -> Groups:
        return cohort.values(lambda one: one.read("fisher")["ratios"][index])

    every = {f"{count} repeats": with_repeats(index) for index, count in enumerate(_REPEATS)}
    blocks = {name: groups for name, groups in every.items() if any(groups.values())}
    notes = [
        "Of the power from 1 to 12 Hz, as a mean over channels. Noise alone gives a ratio of about "
        "one over the number of target averages, which favours the condition that has fewer.",
        *(f"There are too few sequences for {name}." for name in every if name not in blocks),
        *cohort.notes,
    ]
    shown = {f"Fisher ratio, {name}": groups for name, groups in blocks.items()}
    return Section(tables.by_person(blocks), [lambda: plots.people(shown)], notes)


PAPER = Paper(
    "Pan et al.: single cells against regions",
    survey,
    {
        "accuracy": Part("Accuracy by person (table I)", _by_person),
        "repeats": Part("Accuracy by repeats (table II)", _by_repeats),
        "accuracy-tests": Part("Accuracy between conditions", _tests),
        "fisher-ratio": Part("Fisher ratio (table III)", _ratios),
    },
)
