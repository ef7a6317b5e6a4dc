"""Tests over people at each latency (Chandravadia et al., "Waveform Analysis").

A person is one value. One false discovery rate covers all conditions, channels and latencies.
"""

from __future__ import annotations

from typing import Mapping

import numpy as np

from ...bci2000_bridge.arrays import Floats
from ..analyses import Table, drawing
from ..analyses.results import milliseconds
from ..analyses.significance import (
    LEVEL,
    false_discovery_rates,
    friedman_probabilities,
    signed_rank_probabilities,
)
from . import waves
from .cohort import Cohort
from .comparing import NOTHING_FOUND, require_comparable
from .sections import NotAllowedError, Section

_FEWEST, _FEW = 6, 10  # with five people, Wilcoxon's p is at least 1/16
_TOO_FEW = f"With fewer than {_FEWEST} people, a rank test over them cannot be significant."


def targets_against_others(cohort: Cohort) -> Section:
    """Wilcoxon's signed-rank test within each condition."""
    cohort = cohort.having(waves.TOPIC)
    after, p, counts, skipped = waves.times_of(cohort) >= 0, {}, [], []
    for channel, conditions in waves.everyones(cohort):
        for condition, people in conditions.items():
            if len(people) < _FEWEST:
                skipped.append(f"{condition} at {channel}")
                continue
            differences = np.array([(own[1] - own[0])[after] for own in people.values()])
            p[condition, channel] = signed_rank_probabilities(differences)
            counts.append(len(people))
    if not p:
        raise NotAllowedError(f"No condition has {_FEWEST} people. {_TOO_FEW}")
    notes = ["Wilcoxon's signed-rank test. Grey marks where the responses differ."]
    notes += [f"Not tested: {', '.join(skipped)}. {_TOO_FEW}"] * bool(skipped)
    table, rates, finding, found = _corrected(p, waves.times_of(cohort)[after])
    marked = {
        place: np.r_[np.zeros((~after).sum(), bool), own < LEVEL] for place, own in rates.items()
    }
    means = waves.GrandMeans.of(cohort)
    notes += [*_weakness(min(counts)), *cohort.notes]
    return Section(table, [lambda: means.draw_apart(marked)], notes, finding, found)


def between_conditions(cohort: Cohort) -> Section:
    """The target responses of those who have every condition: Friedman's test, or Wilcoxon's."""
    cohort = cohort.having(waves.TOPIC)
    require_comparable(cohort)
    names, after = list(cohort.by_condition()), waves.times_of(cohort) >= 0
    p, counts = {}, []
    for channel, conditions in waves.everyones(cohort):
        people = [who for who in cohort.people if all(who in conditions[n] for n in names)]
        if len(people) >= _FEWEST:
            values = np.array([[conditions[n][who][1, after] for n in names] for who in people])
            p["(all)", channel] = (
                friedman_probabilities(values)
                if len(names) > 2
                else signed_rank_probabilities(values[:, 0] - values[:, 1])
            )
            counts.append(len(people))
    if not p:
        raise NotAllowedError(f"Fewer than {_FEWEST} people have every condition, too few to rank.")
    table, _, finding, found = _corrected(p, waves.times_of(cohort)[after])
    test = "Friedman's" if len(names) > 2 else "Wilcoxon's signed-rank"
    notes = [f"{test} test over {min(counts)} people. The paper names none."]
    notes += _weakness(min(counts)) if len(names) == 2 else []
    return Section(table, (), [*notes, *cohort.notes], finding, found)


def _corrected(
    p: Mapping[tuple[str, str], Floats], times: Floats
) -> tuple[Table, dict[tuple[str, str], Floats], str, bool]:
    every = false_discovery_rates(np.array(list(p.values())))
    rates = dict(zip(p, every))
    rows = [
        (*place, milliseconds(time), own, rate, rate < LEVEL)
        for place in p
        for time, own, rate in zip(times, p[place].tolist(), rates[place].tolist())
    ]
    table = Table("", ("condition", "channel", "time_ms", "p", "q", "significant"), rows, True)
    spans = [
        (last - first, channel, times[first] * 1000, times[last] * 1000)
        for (_, channel), own in rates.items()
        for first, last in drawing.stretches(own < LEVEL)
    ]
    if not spans:
        return table, rates, NOTHING_FOUND, False
    finding = (
        f"The responses differ at {(every < LEVEL).sum()} of {every.size} points, for longest at "
        + "{1} from {2:.0f} to {3:.0f} ms.".format(*max(spans))
    )
    return table, rates, finding, True


def _weakness(people: int) -> list[str]:
    least = 2 / 2**people
    note = (
        f"With {people} people no p-value can be under {least:.2g}, so nothing is found unless at "
        f"least {least / LEVEL:.0%} of all points differ. Even a large response may be missed."
    )
    return [note] * (people < _FEW)
