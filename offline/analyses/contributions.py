"""Which electrodes and times the classification rests on (Fong et al. 2012, figures 3 to 8)."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Mapping, Sequence

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats
from ...bci2000_bridge.errors import FileError, P300KitError, ParameterError
from ..calibration.features import MAX_FEATURES
from ..calibration.recipe import PAPERS
from ..evaluation.chance import beats_chance
from ..progress import Progress, silent
from ..recordings.channel_lists import channels_named, names
from ..recordings.dataset import Runs, labelled
from . import drawing
from .contrast import Contrast
from .epochs import Epochs
from .results import Analysis, Table, inputs_of, map_table, milliseconds
from .significance import LEVEL, false_discovery_rates
from .subsets import Outcome, Validator, run_folds

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FEATURES = (50, 100, 200, 500, 1000, 2048)
_INTERVALS = {f"{start} to {start + 125} ms": start for start in (0, 125, 250, 375)}
# The paper's text names M4 and M8. The others follow its description, on its 32 electrodes.
_MONTAGES = {
    "M1": "Fz AF3 AF4 FC1 FC2",
    "M2": "Cz FC1 FC2 CP1 CP2",
    "M3": "Pz CP1 CP2 PO3 PO4",
    "M4": "Oz O1 O2 PO3 PO4",
    "M5": "Fz F3 F4 F7 F8",
    "M6": "Cz C3 C4 T7 T8",
    "M7": "Pz P3 P4 P7 P8",
    "M8": "Oz O1 O2 P7 P8",
}
_MOST_IN_A_LEGEND = 10


def check_features(features: Sequence[int]) -> None:
    """Refuse numbers of features that no classifier could have."""
    if not len(features) or min(features) < 1:
        raise P300KitError("Each number of features must be 1 or more.")


def informative_features(
    runs: Runs,
    features: Sequence[int] = FEATURES,
    montages: Sequence[Sequence[str]] = (),
    *,
    channels: Sequence[str] = (),
    reference: Sequence[str] = (),
    progress: Progress = silent,
) -> Analysis:
    """t values, shares of the discriminant, and accuracy by K, by montage and by interval.

    Args:
        runs: labelled runs: files, folders or wildcards, or a ``Dataset``.
        features: the values of K, the number of features kept. The one with the highest held-out
            AUC serves for the rest.
        montages: lists of channels to compare, in place of the paper's.
        channels: names, numbers from 1, ranges, wildcards or montages; empty for the default.
        reference: channels whose mean is subtracted, or ``mastoids``; empty for the mastoids.
        progress: called with a task's name, its steps done and its steps in all.
    """
    check_features(features)
    dataset, paper = labelled(runs, progress), PAPERS["fong"]
    folds, folding = run_folds(dataset)
    recipe = replace(paper, channels=names(channels), reference=names(reference) or paper.reference)
    epochs = Epochs(dataset, replace(recipe, screens=True), progress=progress, room=3)
    epochs.require_both_classes()
    everything = np.ones((len(epochs.times), len(epochs.channels)), bool)
    if everything.size > MAX_FEATURES:
        raise P300KitError(
            f"{len(epochs.channels)} channels make {everything.size} features, and the most is "
            f"{MAX_FEATURES}. Choose fewer channels."
        )
    places, times = _montages(epochs, montages), epochs.times[:, None] * 1000 + 1e-6
    spans = {name: (times >= at) & (times < at + 125) for name, at in _INTERVALS.items()}
    spans = {name: span for name, span in spans.items() if span.any()}

    validate = Validator(epochs, folds, progress)
    counts = sorted({min(int(count), everything.size) for count in features})
    by_count = dict(zip(counts, validate([(everything, count) for count in counts])))
    best = max(counts, key=lambda count: by_count[count].auc)
    parts = validate([(everything & own, best) for own in (*places.values(), *spans.values())])
    by_montage, by_interval = dict(zip(places, parts)), dict(zip(spans, parts[len(places) :]))

    contrast, shares = Contrast.of(epochs), by_count[best].shares * 100
    epochs.release()
    t, p = contrast.t, contrast.p
    rates, ms = false_discovery_rates(p), [milliseconds(time) for time in epochs.times]
    electrodes = [
        (channel, float(own.sum()), float(t[at, n]), ms[at], float(rates[at, n]))
        for n, (channel, own, at) in enumerate(zip(epochs.channels, shares.T, abs(t).argmax(0)))
    ]
    electrodes.sort(key=lambda row: -row[1])
    intervals = [(name, float((shares * span).sum())) for name, span in spans.items()]
    found = beats_chance(by_count[best].auc, dataset.labels[epochs.usable], cross_validated=True)
    finding = f"The best K is {best}, with a held-out AUC of {by_count[best].auc:.3f}. " + (
        f"The largest shares are those of channel {electrodes[0][0]} and of "
        f"{max(intervals, key=lambda row: row[1])[0]}."
        if found
        else "That is no better than chance, so the shares below mean nothing."
    )
    by_k = {str(count): outcome for count, outcome in by_count.items()}
    comparisons = {"K": by_k, "montage": by_montage, "interval": by_interval}
    tables = {
        "electrodes": Table(
            "Each electrode's share of the squared standardised coefficients, and its largest t",
            ("channel", "share_percent", "largest_t", "at_ms", "q"),
            electrodes,
        ),
        "intervals": Table("Each interval's share", ("interval", "share_percent"), intervals),
        "by-features": _accuracy_table("Accuracy by K", "features", list(by_count.items())),
        "by-montage": _accuracy_table("Accuracy by montage", "montage", list(by_montage.items())),
        "by-interval": _accuracy_table(
            "Accuracy by time interval", "interval", list(by_interval.items())
        ),
        "t-map": map_table(
            "t values", epochs, {"t": t, "p": p, "q": rates, "share_percent": shares}
        ),
    }
    return Analysis(
        "fong",
        "Informative electrodes and times (Fong et al.)",
        found,
        finding,
        (*epochs.notes, folding),
        tables,
        {
            "t-map": lambda: _draw_t_map(epochs, np.where(p <= LEVEL, t, 0.0)),
            "shares": lambda: _draw_shares(epochs, shares),
            "accuracy": lambda: _draw_accuracy(comparisons),
        },
        inputs_of(epochs),
    )


def _montages(epochs: Epochs, given: Sequence[Sequence[str]]) -> dict[str, Booleans]:
    """Those given; or else the paper's that have three electrodes here, and each one alone."""
    labels, chosen = epochs.channels, {}
    for montage in given:
        try:
            indices = channels_named(montage, epochs.dataset.channels)
        except ParameterError as error:
            raise FileError(f"{inputs_of(epochs)[0]}: in a montage, {error}") from None
        wanted = [epochs.dataset.channels[index] for index in indices]
        if not wanted or not set(wanted) <= set(labels):
            raise FileError(
                f"{inputs_of(epochs)[0]}: the montage {' '.join(wanted)} is not among the channels "
                f"analysed, which are {' '.join(labels)}. Choose from those."
            )
        chosen[" ".join(wanted)] = np.isin(labels, wanted)
    if given:
        return chosen
    plain = [label.lower().rstrip(".") for label in labels]
    for name, electrodes in _MONTAGES.items():
        marked = np.isin(plain, electrodes.lower().split())
        if marked.sum() >= 3:
            chosen[f"{name}: {' '.join(np.array(labels)[marked])}"] = marked
    if len(chosen) < len(_MONTAGES):
        chosen.update(zip(labels, np.eye(len(labels), dtype=bool)))
    return chosen


def _accuracy_table(title: str, heading: str, outcomes: Sequence[tuple[object, Outcome]]) -> Table:
    sequences = [f"n{count + 1}" for count in range(len(outcomes[0][1].accuracy))]
    rows = [(name, outcome.auc, *outcome.accuracy) for name, outcome in outcomes]
    return Table(f"{title}, with n sequences", (heading, "auc", *sequences), rows)


def _draw_t_map(epochs: Epochs, t: Floats) -> Figure:
    figure, (axes,) = drawing.panels(1, 1, drawing.map_height(len(epochs.channels)))
    drawing.heat_map(axes, t, epochs.times, epochs.channels, "t")
    axes.set_title("Targets against non-targets; 0 where p > 0.05")
    return figure


def _draw_shares(epochs: Epochs, shares: Floats) -> Figure:
    has_map, by_channel = bool(drawing.on_the_head(epochs.channels).any()), shares.sum(axis=0)
    figure, axes = drawing.panels(1, 2 + has_map, drawing.map_height(len(epochs.channels)))
    axes[0].barh(range(len(by_channel)), by_channel, color=drawing.OTHER)
    drawing.name_rows(axes[0], epochs.channels)
    axes[0].set(xlabel="share (%)", title="By electrode")
    axes[-1].plot(epochs.times * 1000, shares.sum(axis=1), color=drawing.OTHER)
    axes[-1].set(
        xlabel=drawing.TIME, ylabel="share (%)", title="By time", xticks=range(0, 501, 125)
    )
    if has_map:
        image = drawing.scalp_map(axes[1], by_channel, epochs.channels, cmap="Oranges", vmin=0)
        figure.colorbar(image, ax=axes[1], label="share (%)", location="bottom", shrink=0.7)
    return figure


def _draw_accuracy(comparisons: Mapping[str, Mapping[str, Outcome]]) -> Figure:
    figure, every = drawing.panels(1, len(comparisons), 4.6, sharey=True)
    for axes, (title, outcomes) in zip(every, comparisons.items()):
        named = sorted(outcomes, key=lambda name: -outcomes[name].auc)[:_MOST_IN_A_LEGEND]
        lines = {}
        for name, outcome in outcomes.items():
            style = {} if name in named else {"color": drawing.GREY, "linewidth": 0.4, "zorder": 1}
            percent = np.array(outcome.accuracy) * 100
            (lines[name],) = axes.plot(np.arange(len(percent)) + 1, percent, ".-", **style)
        shown = [name for name in outcomes if name in named]
        texts = [drawing.label(name.split(":")[0]) for name in shown]
        where = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.2), "ncols": 2, "fontsize": 8}
        axes.legend([lines[name] for name in shown], texts, **where)
        axes.set(title=f"By {title}", xlabel="sequences", ylim=(-3, 103))
        axes.locator_params("x", integer=True)
    every[0].set_ylabel("selections right (%)")
    return figure
