"""Where wrong choices fall, and how the evidence ran in each missed selection."""

from __future__ import annotations

import collections
from typing import TYPE_CHECKING

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats, Integers
from ..analyses import drawing
from ..evaluation.evaluate import Evaluation
from ..recordings.selection import Selection
from .case import Case
from .parts import NEEDS_LABELS, Part, Picture, Race, Races, Rows, counted, short

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_KINDS = (
    "Next to the target, in its row or column",
    "Further along its row or column",
    "Diagonally next to it",
    "Elsewhere",
)
_MOST_RACES, _MOST_RIVALS, _MOST_NUMBERED = 200, 12, 700
_LEFT, _RIGHT, _TOP, _BOTTOM = 12, 268, 6, 112  # of a race's lines, in the template's view box


def wrong_choices(evaluation: Evaluation) -> list[tuple[Selection, int]]:
    """Each wrong cell that led a selection after some number of sequences, once."""
    return [
        (one, cell)
        for one, own, decided in zip(
            evaluation.dataset.selections, evaluation.choices, evaluation.decided
        )
        for cell in sorted(set(own[decided].tolist()) - {one.target})
    ]


def _offsets(selection: Selection) -> Integers:
    """Cells x 2: the rows down and the columns across from the target."""
    places = np.array(np.divmod(np.arange(selection.grid.size), selection.grid.columns)).T
    offsets: Integers = places - places[selection.target or 0]
    return offsets


def _kinds(selection: Selection) -> Integers:
    """For each cell its index in ``_KINDS``, and one more than the last for the target."""
    apart = np.abs(_offsets(selection))
    near, in_line = apart.max(axis=1) == 1, apart.min(axis=1) == 0
    return np.select([~apart.any(axis=1), near & in_line, in_line, near], [4, 0, 1, 2], 3)


def places(case: Case) -> list[Part]:
    """The wrong choices about the target, against what chance would give."""
    if not case.labelled:
        return [NEEDS_LABELS]
    wrong = wrong_choices(case.labelled)
    if not wrong:
        return ["No wrong cell was ever ahead, with any number of sequences."]
    seen, by_chance = np.zeros((2, len(_KINDS)))
    offsets: collections.Counter[tuple[int, ...]] = collections.Counter()
    for one, cell in wrong:
        kinds = _kinds(one)
        seen[kinds[cell]] += 1
        by_chance += np.bincount(kinds)[:-1] / (one.grid.size - 1)
        offsets[tuple(_offsets(one)[cell].tolist())] += 1
    down, across = (max(one.grid[axis] for one, _ in wrong) - 1 for axis in (0, 1))

    def draw() -> Figure:
        counts = np.zeros((2 * down + 1, 2 * across + 1))
        figure, (axes,) = drawing.panels(1, 1, min(1.3 + 0.4 * down, 4.5))
        most = max(offsets.values())
        for (row, column), count in offsets.items():
            counts[row + down, column + across] = count
            if counts.size <= _MOST_NUMBERED:
                colour = "w" if count > 0.7 * most else "k"
                axes.text(column, row, str(count), ha="center", va="center", size=8, color=colour)
        extent = (-across - 0.5, across + 0.5, down + 0.5, -down - 0.5)
        shades = {"cmap": "Blues", "vmin": -0.04 * most, "vmax": 1.1 * most}
        axes.imshow(counts, extent=extent, interpolation="nearest", **shades)
        axes.plot(0, 0, "*", color=drawing.TARGET, markersize=12)
        axes.set(xlabel="columns to the right of the target", ylabel="rows below" * bool(down))
        axes.locator_params(integer=True, min_n_ticks=1)
        return figure

    rows = [
        (kind, int(count), f"{count / len(wrong):.0%}", f"{chance / len(wrong):.0%}")
        for kind, count, chance in zip(_KINDS, seen, by_chance)
        if chance
    ]
    advice = (
        "Many next to the target suggest that neighbouring flashes distract: space the cells "
        "further apart, or try a checkerboard. With row and column flashes, most errors share the "
        "target's row or column."
        if down
        else "The stimuli are in a row by their number, which need not be their place on screen."
    )
    return [
        "Every wrong cell that was ahead after some number of sequences, placed about the target "
        f"(the star). {advice}",
        Picture.of(
            draw, f"Places of {counted(len(wrong), 'wrong choice')}, as in the table below."
        ),
        Rows(("Where", "Wrong choices", "Share", "Share by chance"), rows),
    ]


def missed(case: Case) -> list[Part]:
    """A picture for each selection that is wrong with the model's sequences, or with them all."""
    if not case.labelled:
        return [NEEDS_LABELS]
    evaluation, dataset = case.labelled, case.labelled.dataset
    targets = np.array([one.target for one in dataset.selections])
    right = evaluation.decided & (evaluation.choices == targets[:, None])
    numbers = np.flatnonzero(~right[:, case.sequences - 1] | ~right[:, -1])
    sequences = counted(case.sequences, "sequence")
    sequences += ", or with all of them" * (case.sequences < right.shape[1])
    if not len(numbers):
        return [f"No selection is missed with {sequences}."]
    names = [
        f"{run.recording.path.name}, selection {number + 1}"
        for run in dataset.runs
        for number in range(len(run.selections))
    ]
    scores = dataset.split(evaluation.scores)
    races = [
        _race(names[n], dataset.selections[n], scores[n], right[n], case.sequences)
        for n in numbers[:_MOST_RACES]
    ]
    return [
        f"Missed with {sequences}: {len(numbers)} of {len(targets)}"
        + f", of which the first {_MOST_RACES} are drawn" * (len(numbers) > _MOST_RACES)
        + ". Each line is one cell's summed score as the sequences go by, and the highest wins. "
        "The target is orange, the wrong winner dashed blue, and the nearest rivals grey. A target "
        "that climbs needed more sequences. One that never does was probably not attended to.",
        Races(races),
    ]


def _race(name: str, one: Selection, scores: Floats, right: Booleans, sequences: int) -> Race:
    target, totals = one.target or 0, one.totals(scores)
    used = min(sequences, one.sequences)
    at = one.sequences if right[used - 1] else used
    winner = int(totals[at - 1].argmax())
    asked = f"Asked for {short(one.texts[target])}"
    if not scores[one.sequence < at].any():
        caption = f"{asked}, and got nothing: no epoch was usable."
    else:
        place = int((totals[at - 1] >= totals[at - 1, target]).sum())
        caption = (
            f"{asked}, and got {short(one.texts[winner])} after {counted(at, 'sequence')}. The "
            f"target was in place {place} of {one.grid.size}."
        )
    if right[-1]:
        caption += f" It leads from sequence {np.flatnonzero(~right)[-1] + 2} on."
    rivals = [n for n in np.argsort(-totals[at - 1]).tolist() if n not in (target, winner)]
    cells = [*rivals[:_MOST_RIVALS], winner, target]
    paths = np.vstack([np.zeros(len(cells)), totals[:, cells]])
    heights = _BOTTOM - (paths - paths.min()) / (np.ptp(paths) or 1.0) * (_BOTTOM - _TOP)
    steps = np.linspace(_LEFT, _RIGHT, len(paths)).round(1).tolist()
    kinds = [*["rival"] * (len(cells) - 2), "winner", "target"]
    lines = [
        (kind, " ".join(f"{x:g},{y:.1f}" for x, y in zip(steps, own)))
        for kind, own in zip(kinds, heights.T)
    ]
    ticks = [(x, number) for number, x in enumerate(steps)][:: -(-len(steps) // 11)]
    return Race(name, caption, lines, ticks, steps[at])
