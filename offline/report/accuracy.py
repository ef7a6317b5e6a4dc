"""Accuracy and rates by the number of sequences, and the scores behind them."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Callable

import numpy as np

from ...bci2000_bridge.arrays import Floats
from .. import metrics
from ..analyses import drawing
from ..evaluation.evaluate import Evaluation
from .case import Case
from .parts import Part, Picture, Rows, counted, short

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_Z = 1.959964


def wilson(share: float, count: int) -> tuple[float, float]:
    """Wilson's 95% interval for a share of ``count`` trials."""
    centre, scale = share + _Z**2 / (2 * count), 1 + _Z**2 / count
    half = _Z * math.sqrt(share * (1 - share) / count + (_Z / (2 * count)) ** 2)
    return max((centre - half) / scale, 0.0), min((centre + half) / scale, 1.0)


def by_sequences(case: Case) -> list[Part]:
    """What is spelled with each number of sequences, and how well and how fast."""
    parts: list[Part] = [
        "A sequence is one round of flashes. More of them make fewer errors, and slower spelling."
    ]
    if len({one.sequences for one in case.dataset.selections}) > 1:
        parts.append(
            "Some selections had fewer sequences than others, as when flashing stops once the "
            "speller is sure. Beyond its last sequence, a selection keeps its last result."
        )
    if case.labelled:
        parts += _with_labels(case, case.labelled)
    if case.labelled is not case.evaluation:
        rows = [
            (row.sequences, f"{row.selections_per_minute:.1f}", short(row.text))
            for row in case.evaluation.by_sequences
        ]
        parts += [
            "What all selections spell, those without a target too. The model always picks "
            "something, even if the person attends to nothing.",
            Rows(("Sequences", "Selections a minute", "Text"), rows, [case.sequences - 1]),
        ]
    return parts


def _with_labels(case: Case, evaluation: Evaluation) -> list[Part]:
    results, count = evaluation.by_sequences, len(evaluation.dataset.selections)
    accuracy = np.array([(row.accuracy, *wilson(row.accuracy or 0.0, count)) for row in results])

    def rates(measure: Callable[[int, float, float], float]) -> Floats:
        return np.array(
            [
                [measure(evaluation.cells, share, row.selections_per_minute) for share in own]
                for row, own in zip(results, accuracy.tolist())
            ]
        )

    symbols, bits = rates(metrics.written_symbol_rate), rates(metrics.information_transfer_rate)

    def draw() -> Figure:
        figure, every = drawing.panels(1, 3, 2.9)
        titles = ("Selections right (%)", "Written symbols a minute", "Bits a minute")
        steps = np.arange(len(results)) + 1
        for axes, title, (seen, low, high) in zip(
            every, titles, (accuracy.T * 100, symbols.T, bits.T)
        ):
            axes.fill_between(steps, low, high, color=drawing.OTHER, alpha=0.15, linewidth=0)
            axes.plot(steps, seen, ".-", color=drawing.OTHER, label="seen", clip_on=False)
            axes.axvline(case.recommended, color=drawing.GREY, linewidth=1, label="to use")
            axes.set(title=title, xlabel="sequences", ylim=(0, None))
            axes.locator_params("x", integer=True, nbins=8, min_n_ticks=1)
        every[0].plot(steps, case.expected * 100, "--", color=drawing.TARGET, label="cautious")
        every[0].set_ylim(0, 102)
        figure.legend(*every[0].get_legend_handles_labels(), loc="outside upper right", ncols=3)
        return figure

    rows = [
        (
            row.sequences,
            "{:.0%} ({:.0%} to {:.0%})".format(*accuracy[n]),
            f"{row.selections_per_minute:.1f}",
            *("{:.1f} ({:.1f} to {:.1f})".format(*own[n]) for own in (symbols, bits)),
            short(row.text),
        )
        for n, row in enumerate(results)
    ]
    alt = (
        f"Accuracy and rates by sequences. Accuracy goes from {accuracy[0, 0]:.0%} with one to "
        f"{accuracy[-1, 0]:.0%} with {len(results)}. The table below has every figure."
    )
    headings = ("Selections a minute", "Written symbols a minute", "Bits a minute", "Text")
    return [
        Picture.of(draw, alt),
        f"Bands and brackets are 95% intervals, from {counted(count, 'selection')}. "
        + "Each was scored by a model fitted without it. " * bool(case.calibration)
        + "The cautious line allows for luck. Rates include the pauses, and written symbols are "
        "what is left after mending errors.",
        f"Asked for: {short(evaluation.target or '')}",
        Rows(("Sequences", "Right", *headings), rows, [case.recommended - 1]),
    ]


def score_distributions(case: Case) -> list[Part]:
    """How far the targets' scores lie from the non-targets'."""
    evaluation = case.labelled or case.evaluation
    usable = evaluation.scores != 0
    if not usable.any():
        return ["No flash has a score: every epoch is an artifact, flat or not numbers."]
    scores, labels = evaluation.scores[usable], evaluation.dataset.labels[usable]
    lower, upper = np.percentile(scores, [25, 75])
    reach = 4 * (upper - lower) or abs(upper) or 1.0
    low, high = max(scores.min(), lower - reach), min(scores.max(), upper + reach)
    edges = np.linspace(low - reach / 100, high + reach / 100, 41)
    classes = [
        ("non-target" if case.labelled else "all flashes", drawing.OTHER, scores[~labels]),
        ("target", drawing.TARGET, scores[labels]),
    ]
    classes = [one for one in classes if len(one[2])]

    def draw() -> Figure:
        figure, (axes,) = drawing.panels(1, 1, 2.5)
        for name, colour, own in classes:
            shares = np.histogram(own.clip(low, high), edges)[0] / len(own) * 100
            axes.stairs(shares, edges, color=colour, fill=True, alpha=0.25)
            axes.stairs(shares, edges, color=colour, linewidth=1.3, label=f"{name} ({len(own)})")
        axes.set(xlabel="score of a single flash", ylabel="% of flashes")
        axes.legend()
        return figure

    medians = "; ".join(f"{name}, {np.median(own):.3g}" for name, _, own in classes)
    text = "The model gives each flash a score. " + (
        "The further the targets lie to the right of the others, the fewer sequences are needed."
        if case.labelled
        else "The targets, which are not marked here, should form a tail on the right."
    )
    wild = int(((scores < low) | (scores > high)).sum())
    text += f" The outermost bars also hold {counted(wild, 'wilder score')}." * bool(wild)
    if not usable.all():
        text += f" Flashes with no usable epoch, and so no score: {(~usable).sum()}."
    return [text, Picture.of(draw, f"Histogram of scores. The medians are: {medians}.")]
