"""The Fisher ratio of band power (Pan et al., equations 1 and 2, and table III)."""

from __future__ import annotations

import collections
from dataclasses import replace
from typing import TYPE_CHECKING, Sequence

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats, Integers
from ...bci2000_bridge.errors import FileError, P300KitError
from ...modules.processing.bandpass import BandPass
from ..calibration.adaptive_filters import fisher_ratio
from ..progress import Progress, silent
from ..recordings.channel_lists import names
from ..recordings.dataset import Runs, labelled
from ..recordings.selection import Selection
from . import drawing
from .epochs import VIEWING, Epochs, check_range
from .results import Analysis, Table, inputs_of
from .significance import LEVEL, false_discovery_rates, rank_sum_probabilities

if TYPE_CHECKING:
    from matplotlib.figure import Figure

BAND, REPEATS = (1.0, 12.0), (1, 2, 5, 10)


def check_settings(band: tuple[float, float], repeats: Sequence[int]) -> None:
    """Refuse a band or repeats that no recording could have."""
    check_range("band", *band, 1e5, "Hz")
    if not len(repeats) or min(repeats) < 1:
        raise P300KitError("Each number of repeats must be 1 or more.")


def band_power_ratios(
    runs: Runs,
    band: tuple[float, float] = BAND,
    repeats: Sequence[int] = REPEATS,
    *,
    channels: Sequence[str] = (),
    reference: Sequence[str] = (),
    progress: Progress = silent,
) -> Analysis:
    """How well each channel's power from 0 to 600 ms tells targets from non-targets.

    Args:
        runs: labelled runs: files, folders or wildcards, or a ``Dataset``.
        band: the lowest and highest frequency, in Hz.
        repeats: the numbers of a flash's repeats to average before the power is taken.
        channels: names, numbers from 1, ranges, wildcards or montages; empty for the default.
        reference: channels whose mean is subtracted, or ``mastoids``; empty for none.
        progress: called with a task's name, its steps done and its steps in all.
    """
    check_settings(band, repeats)
    dataset = labelled(runs, progress)
    check_range("band", *band, dataset.sampling_rate / 2, "Hz")
    recipe = replace(
        VIEWING,
        channels=names(channels),
        reference=names(reference),
        band=BandPass(0.5, max(30.0, 1.5 * band[1])),
        window=(0.0, 0.6),
        feature_rate=min(max(128.0, 6 * band[1]), dataset.sampling_rate),
    )
    epochs = Epochs(dataset, recipe, progress=progress, room=5)
    epochs.require_both_classes()
    samples = _powers(epochs, band, sorted(set(map(int, repeats))))
    epochs.release()
    lacking = ", ".join(str(count) for count in sorted(set(repeats)) if count not in samples)
    if not samples:
        raise FileError(
            f"{inputs_of(epochs)[0]}: has too few sequences to average {lacking} repeats. "
            "Ask for fewer."
        )
    ratios = np.array([fisher_ratio(*sample) for sample in samples.values()])
    p = [rank_sum_probabilities(*sample) for sample in samples.values()]
    rates = false_discovery_rates(np.nan_to_num(np.array(p), nan=1.0))
    by_channel = [
        (channel, count, ratio, rate, rate < LEVEL)
        for channel, own, own_rates in zip(epochs.channels, ratios.T.tolist(), rates.T.tolist())
        for count, ratio, rate in zip(samples, own, own_rates)
    ]
    by_repeats = [
        (count, int(labels.sum()), int((~labels).sum()), float(own.mean()), epochs.channels[best])
        for (count, (_, labels)), own, best in zip(samples.items(), ratios, ratios.argmax(axis=1))
    ]

    def draw() -> Figure:
        height = drawing.map_height(len(epochs.channels))
        figure, (left, right) = drawing.panels(1, 2, height)
        image = left.imshow(ratios.T, cmap="Oranges", vmin=0, aspect="auto", interpolation="none")
        left.set_xticks(range(len(samples)), map(str, samples))
        left.set(xlabel="repeats", title="Fisher ratio by channel")
        drawing.name_rows(left, epochs.channels)
        figure.colorbar(image, ax=left)
        right.plot(list(samples), ratios, color=drawing.GREY, linewidth=0.5)
        right.plot(list(samples), ratios.mean(axis=1), "o-", color=drawing.TARGET, label="mean")
        right.set(xlabel="repeats", xticks=list(samples), title="Fisher ratio by repeats")
        right.legend()
        return figure

    clear = [row for row in by_channel if row[-1]]
    finding = f"Power from {band[0]:g} to {band[1]:g} Hz tells targets from non-targets "
    finding += (
        "best in channel {}, with {} repeats: a ratio of {:.3g}.".format(
            *max(clear, key=lambda r: r[2])
        )
        if clear
        else "no better than chance in any channel."
    )
    notes = [f"There are too few sequences for {lacking} repeats."] * bool(lacking)
    headings = ("repeats", "targets", "non_targets", "mean_fisher_ratio", "best_channel")
    tables = {
        "repeats": Table("By the number of repeats", headings, by_repeats),
        "channels": Table(
            "By channel", ("channel", "repeats", "fisher_ratio", "q", "significant"), by_channel
        ),
    }
    return Analysis(
        "pan",
        "Fisher ratio of band power (Pan et al.)",
        bool(clear),
        finding,
        (*epochs.notes, *notes),
        tables,
        {"ratios": draw},
        inputs_of(epochs),
    )


def _powers(
    epochs: Epochs, band: tuple[float, float], repeats: Sequence[int]
) -> dict[int, tuple[Floats, Booleans]]:
    """Averages x channels and their labels, for each number of repeats that has enough of them."""
    frequencies = np.fft.rfftfreq(len(epochs.times), 1 / epochs.rate)
    inside = (frequencies >= band[0]) & (frequencies <= band[1]) & (frequencies > 0)
    if not inside.any():
        raise P300KitError(
            f"The band from {band[0]:g} to {band[1]:g} Hz holds none of an epoch's frequencies, "
            f"which are {frequencies[1]:.2f} Hz apart. Widen it."
        )
    parts: dict[int, list[tuple[Floats, Booleans]]] = collections.defaultdict(list)
    for owner, flashes, batch in epochs.by_selection():
        selection = epochs.dataset.selections[owner]
        places = flashes - np.searchsorted(epochs.dataset.owners, owner)
        kinds, labels = _kinds(selection)[places], selection.labels[places]
        spectra = np.fft.rfft(batch, axis=1)[:, inside] / len(epochs.times)
        alike = [np.flatnonzero(kinds == kind) for kind in np.unique(kinds)]
        for count in repeats:
            if count <= max(map(len, alike)):
                groups = np.concatenate([own[: len(own) // count * count] for own in alike])
                groups = groups.reshape(-1, count)
                powers = 2 * (np.abs(spectra[groups].mean(axis=1)) ** 2).sum(axis=1)
                parts[count].append((powers, labels[groups[:, 0]]))
    joined = {
        count: (np.vstack([one for one, _ in own]), np.concatenate([one for _, one in own]))
        for count, own in sorted(parts.items())
    }
    return {n: own for n, own in joined.items() if min(own[1].sum(), (~own[1]).sum()) >= 2}


def _kinds(selection: Selection) -> Integers:
    """A number for each flash, which its repeats in the other sequences share.

    Flashes are matched by their class and their code's rank in it. That is the code itself where
    every sequence has the same flashes, and it still works where each has new ones.
    """
    steps = np.diff(selection.sequence, prepend=0)
    keys = 2 * np.cumsum(steps != 0) + selection.labels
    order = np.lexsort((selection.codes, keys))
    ranks = np.empty(len(keys), int)
    ranks[order] = np.arange(len(keys)) - np.searchsorted(keys[order], keys[order])
    kinds: Integers = 2 * (np.cumsum(steps < 0) * len(keys) + ranks) + selection.labels
    return kinds
