"""Targets against non-targets at each latency (Chandravadia et al., "Waveform Analysis")."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any, Sequence

import numpy as np

from ...bci2000_bridge.arrays import Floats, Integers
from ...bci2000_bridge.errors import FileError, P300KitError, excerpt
from ..progress import Progress, silent
from ..recordings.channel_lists import names
from ..recordings.dataset import Dataset, Runs, labelled
from . import drawing
from .epochs import VIEWING, Epochs
from .results import Analysis, Table, inputs_of, map_table, milliseconds
from .significance import LEVEL, false_discovery_rates, signed_rank_probabilities

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PAIRINGS = ("sequence", "selection", "run", "subject")
_MOST_PAIRS, _FEW_PAIRS = 500, 10


def latency_tests(
    runs: Runs,
    pairs: str = "sequence",
    *,
    channels: Sequence[str] = (),
    reference: Sequence[str] = (),
    progress: Progress = silent,
) -> Analysis:
    """Wilcoxon's signed-rank test at each channel and time, at a false discovery rate of 5%.

    Args:
        runs: labelled runs: files, folders or wildcards, or a ``Dataset``.
        pairs: ``sequence``, ``selection``, ``run`` or ``subject``. Each such gives one pair of
            values: its mean target and mean non-target response. The paper pairs subjects.
        channels: names, numbers from 1, ranges, wildcards or montages; empty for the default.
        reference: channels whose mean is subtracted, or ``mastoids``; empty for none.
        progress: called with a task's name, its steps done and its steps in all.
    """
    if pairs not in PAIRINGS:
        raise P300KitError(f"pairs is {excerpt(pairs)}, and must be one of {', '.join(PAIRINGS)}.")
    recipe = replace(VIEWING, channels=names(channels), reference=names(reference))
    epochs = Epochs(labelled(runs, progress), recipe, progress=progress, room=5)
    epochs.require_both_classes()
    units, notes = _units(epochs.dataset, pairs), list(epochs.notes)
    count = int(units.max()) + 1
    if count > _MOST_PAIRS:
        units = units * _MOST_PAIRS // count
        notes.append(f"The {count} {pairs}s are pooled into {_MOST_PAIRS} pairs.")
    means = _pair_means(epochs, units)
    epochs.release()
    if len(means) < 2:
        raise FileError(
            f"{inputs_of(epochs)[0]}: the runs hold {len(means)} usable {pairs}, and the test "
            "needs several. Give more runs, or pair by something smaller."
        )
    if len(means) < _FEW_PAIRS:
        notes.append(
            f"With {len(means)} pairs no p-value can be under {2 / 2 ** len(means):.2g}, so even a "
            "large response may not be found."
        )
    # A channel at a time, since ranking takes many times the memory of what is ranked.
    by_channel = np.moveaxis(means, -1, 0)
    p = np.stack([signed_rank_probabilities(own[:, 1] - own[:, 0]) for own in by_channel], -1)
    errors = np.stack([own.std(axis=0, ddof=1) for own in by_channel], -1) / np.sqrt(len(means))
    rates, average = false_discovery_rates(p), means.mean(axis=0)
    others, targets = average
    table = _stretches(epochs, targets - others, rates)

    def draw() -> Figure:
        curves = drawing.class_curves(average, errors)
        figure = drawing.waveforms(epochs.times, epochs.channels, curves, rates < LEVEL)[0]
        drawing.caption(figure, f"{drawing.TIME}; grey where the responses differ")
        return figure

    columns = {"target_uv": targets, "non_target_uv": others, "p": p, "q": rates}
    return Analysis(
        "chandravadia",
        "Target against non-target at each latency (Chandravadia et al.)",
        bool(table.rows),
        f"Over {len(means)} pairs, by {pairs}, the responses differ at {(rates < LEVEL).sum()} of "
        f"{rates.size} points in time and channel, at a false discovery rate of {LEVEL:.0%}.",
        tuple(notes),
        {"stretches": table, "tests": map_table("The test at each latency", epochs, columns)},
        {"waveforms": draw},
        inputs_of(epochs),
    )


def _units(dataset: Dataset, pairs: str) -> Integers:
    """The number of the pair that each flash belongs to."""
    if pairs == "sequence":
        return dataset.sequence_numbers()
    if pairs == "selection":
        return dataset.owners
    keys = [
        run.recording.parameters.text("SubjectName", "") if pairs == "subject" else str(number)
        for number, run in enumerate(dataset.runs)
    ]
    sizes = [len(run.onsets) for run in dataset.runs]
    return np.repeat([list(dict.fromkeys(keys)).index(key) for key in keys], sizes)


def _pair_means(epochs: Epochs, units: Integers) -> Floats:
    """Pairs x classes x times x channels, for the pairs that have both classes."""
    counts = np.zeros((int(units.max()) + 1, 2))
    sums = np.zeros((*counts.shape, len(epochs.times), len(epochs.channels)))
    for flashes, batch in epochs.batches():
        keys = 2 * units[flashes] + epochs.dataset.labels[flashes]
        for key in np.unique(keys).tolist():
            counts[divmod(key, 2)] += (keys == key).sum()
            sums[divmod(key, 2)] += batch[keys == key].sum(axis=0)
    whole = np.flatnonzero(counts.all(axis=1))
    for place, pair in enumerate(whole):  # in place, to need no second array of this size
        sums[place] = sums[pair] / counts[pair, :, None, None]
    return sums[: len(whole)]


def _stretches(epochs: Epochs, difference: Floats, rates: Floats) -> Table:
    rows: list[tuple[Any, ...]] = []
    for channel, own, rate in zip(epochs.channels, difference.T, rates.T):
        found = [drawing.stretches((rate < LEVEL) & (sign * own > 0)) for sign in (1, -1)]
        for first, last in sorted(found[0] + found[1]):
            at = first + int(np.abs(own[first : last + 1]).argmax())
            times = [milliseconds(epochs.times[index]) for index in (first, last, at)]
            rows.append((channel, *times, float(own[at]), float(rate[first : last + 1].min())))
    headings = ("channel", "from_ms", "to_ms", "largest_at_ms", "difference_uv", "least_q")
    return Table("Where the responses differ", headings, rows)
