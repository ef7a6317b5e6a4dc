"""Fong et al. 2012, figures 3 to 8 and tables 1 and 2: random against fixed order."""

from __future__ import annotations

import functools
from collections import defaultdict
from dataclasses import replace
from typing import TYPE_CHECKING, Sequence

import numpy as np

from ...bci2000_bridge.arrays import Floats
from ..analyses import drawing
from . import plots, tables, waves
from .cohort import Cohort, Entry, Groups, named
from .comparing import PAIRED, between_conditions
from .fong_survey import TIMES, TOPIC, survey
from .sections import NotAllowedError, Paper, Part, Section

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ACCURACY = "selections right (%)"
_BEST_K = "Each person has the K with their highest held-out AUC, which flatters a little."
_TOP, _MAPS_A_FIGURE, _MOST_PANELS, _TRIALS = 7, 6, 20, 3
_SHOWN = "f7 f3 fz f4 f8 t7 c3 cz c4 t8 p7 p3 pz p4 p8 po3 po4 o1 oz o2"


def _curves(cohort: Cohort, kind: str) -> dict[str, tables.Curves]:
    """By condition, and by the name of a K, a montage or an interval."""
    every: dict[str, dict[str, list[Floats]]] = defaultdict(lambda: defaultdict(list))
    for one in cohort.entries:
        topic = one.read(TOPIC)
        for name, curve in zip(topic[f"{kind} names"], topic[f"{kind} accuracy"]):
            every[one.condition][name.split(":")[0]].append(curve)
    return {
        condition: {name: tables.stacked(own) for name, own in curves.items()}
        for condition, curves in every.items()
    }


def _by_trials(curves: dict[str, tables.Curves], kind: str, notes: Sequence[str]) -> Section:
    table = tables.by_sequences(curves, ("condition", kind))
    return Section(table, [lambda: plots.curves(curves, "trials", _ACCURACY)], notes)


def _by_features(cohort: Cohort) -> Section:
    cohort = cohort.having(TOPIC)
    size = max(int(one.read(TOPIC)["size"][0]) for one in cohort.entries)
    curves = {
        condition: {f"K = {min(int(count), size)}": own for count, own in by_count.items()}
        for condition, by_count in _curves(cohort, "K").items()
    }
    note = "A trial is a sequence. Cross-validated over all runs; K is the most features kept."
    return _by_trials(curves, "features", [note, *cohort.notes])


def _tests(cohort: Cohort) -> Section:
    cohort = cohort.having(TOPIC)
    most = min(one.read(TOPIC)["K accuracy"].shape[1] for one in cohort.entries)

    def accuracy(trials: int) -> Groups:
        return cohort.values(lambda one: one.read(TOPIC)["K accuracy"][-1, trials - 1])

    measures = {f"accuracy with {n} trials (%)": accuracy(n) for n in (min(_TRIALS, most), most)}
    note = "With the largest K. The paper compares these means without a test."
    return between_conditions(cohort, measures, PAIRED, note)


def _responses(cohort: Cohort) -> Section:
    cohort = cohort.of_one_montage(waves.TOPIC)
    means = waves.GrandMeans.of(cohort)
    shown, notes = means.channels, list(cohort.notes)
    if len(shown) > _MOST_PANELS:
        plain = {name.lower().rstrip("."): name for name in shown}
        shown = [plain[name] for name in _SHOWN.split() if name in plain] or shown[:_MOST_PANELS]
        notes.append(f"The figure has {len(shown)} of the table's {len(plain)} channels.")
    return Section(means.table(), [lambda: means.draw(shown)], notes)


def _t_maps(cohort: Cohort) -> Section:
    cohort = cohort.having(TOPIC)
    figures = [
        functools.partial(_draw_t_maps, cohort.entries[first : first + _MAPS_A_FIGURE])
        for first in range(0, len(cohort.entries), _MAPS_A_FIGURE)
    ]
    note = (
        "Targets against non-targets. As in the paper, t is white where p is over 0.05, with no "
        "allowance for the number of tests: noise alone colours a twentieth of a map."
    )
    return Section(None, figures, [note, *cohort.notes])


def _draw_t_maps(entries: Sequence[Entry]) -> Figure:
    topics = [one.read(TOPIC) for one in entries]
    height = drawing.map_height(max(len(topic["channels"]) for topic in topics)) - 0.9
    figure, every = plots.grid(len(entries), max(height, 2.2), 2)
    for axes, one, topic in zip(every, entries, topics):
        drawing.heat_map(axes, topic["t"], TIMES, topic["channels"], "t")
        axes.set_title(f"{plots.name(one.person)}\n{plots.name(one.condition)}", size=9)
    return figure


def _shares(cohort: Cohort) -> dict[str, Groups]:
    """By condition, channel and person. A channel that was dropped has no share."""
    channels = dict.fromkeys(name for one in cohort.entries for name in one.read(TOPIC)["channels"])
    shares: dict[str, Groups] = defaultdict(lambda: {name: {} for name in channels})
    for one in cohort.entries:
        topic = one.read(TOPIC)
        own = dict(zip(topic["channels"], topic["by_channel"].tolist()))
        for name in channels:
            shares[one.condition][name][one.person] = own.get(name, 0.0)
    return dict(shares)


def _share_notes(cohort: Cohort) -> list[str]:
    poor = [one for one in cohort.entries if not one.read(TOPIC)["found"][0]]
    chance = f"No better than chance, so that their shares mean nothing: {named(poor)}."
    note = f"Percent of the squared standardised coefficients. {_BEST_K}"
    return [note, *[chance] * bool(poor), *cohort.notes]


def _electrodes(cohort: Cohort) -> Section:
    cohort = cohort.of_one_montage(TOPIC)
    shares = _shares(cohort)
    ranked = [sorted(own, key=lambda n: -sum(own[n].values()))[:_TOP] for own in shares.values()]
    blocks = {
        condition: {name: own[name] for name in top}
        for (condition, own), top in zip(shares.items(), ranked)
    }
    return Section(tables.by_person(blocks, "condition"), (), _share_notes(cohort))


def _intervals(cohort: Cohort) -> Section:
    cohort = cohort.having(TOPIC)
    blocks: dict[str, Groups] = defaultdict(lambda: defaultdict(dict))
    for one in cohort.entries:
        topic = one.read(TOPIC)
        for name, share in zip(topic["interval names"], topic["by_interval"].tolist()):
            blocks[one.condition][name][one.person] = share
    return Section(tables.by_person(blocks, "condition"), (), _share_notes(cohort))


def _scalp(cohort: Cohort) -> Section:
    cohort = cohort.of_one_montage(TOPIC)
    shares = _shares(cohort)
    channels = list(next(iter(shares.values())))
    if not drawing.on_the_head(channels).any():
        raise NotAllowedError("A scalp map needs three channels with 10-10 names, such as Pz.")
    means = np.array([[tables.mean(own[n].values()) for n in channels] for own in shares.values()])

    def draw() -> Figure:
        figure, every = drawing.panels(len(shares), 2, 2.9 * len(shares), width_ratios=(2, 3))
        conditions = cohort.by_condition().items()
        for head, course, own, (name, entries) in zip(every[::2], every[1::2], means, conditions):
            image = drawing.scalp_map(head, own, channels, cmap="Oranges", vmin=0, vmax=means.max())
            figure.colorbar(image, ax=head, label="share (%)", shrink=0.8)
            by_time = np.mean([one.read(TOPIC)["by_time"] for one in entries], axis=0)
            course.plot(TIMES * 1000, by_time, color=drawing.OTHER)
            course.set(xlabel=drawing.TIME, ylabel="share (%)", title=plots.name(name))
            course.set(xticks=range(0, 501, 125), ylim=(0, None))
        return figure

    table = tables.by_person(shares, "condition")
    long = replace(table, is_long=True)
    return Section(long, [draw], ["Means over people.", *cohort.notes])


def _by_montage(cohort: Cohort) -> Section:
    why = "The recordings do not have three electrodes of any of the paper's montages."
    cohort = cohort.of_one_montage(TOPIC)
    cohort = cohort.without(lambda one: "" if one.read(TOPIC)["montage names"] else why)
    names = sorted({name for one in cohort.entries for name in one.read(TOPIC)["montage names"]})
    notes = [f"{'; '.join(names)}.", _BEST_K, *cohort.notes]
    return _by_trials(_curves(cohort, "montage"), "montage", notes)


def _by_interval(cohort: Cohort) -> Section:
    cohort = cohort.having(TOPIC)
    return _by_trials(_curves(cohort, "interval"), "interval", [_BEST_K, *cohort.notes])


PAPER = Paper(
    "Fong et al.: random against fixed order",
    survey,
    {
        "by-features": Part("Accuracy by trials for each K (figure 3)", _by_features),
        "accuracy-tests": Part("Accuracy between conditions", _tests),
        "responses": Part("Grand-average responses (figure 4)", _responses),
        "t-maps": Part("Each person's t map (figure 5)", _t_maps),
        "shares": Part("Shares on the scalp and in time (figure 6)", _scalp),
        "electrodes": Part("The seven largest shares by electrode (table 1)", _electrodes),
        "intervals": Part("Shares by interval (table 2)", _intervals),
        "by-montage": Part("Accuracy by montage (figure 8)", _by_montage),
        "by-interval": Part("Accuracy by interval (figure 8)", _by_interval),
    },
)
