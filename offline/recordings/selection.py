"""One selection's flashes, whichever application recorded them."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Iterable

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats, Integers
from ...modules.decoding.evidence import cell_totals
from ...modules.keyboard.layout import Menu
from ...modules.paradigms.paradigm import Grid


@dataclass(frozen=True, eq=False)
class Selection:
    """The arrays have an entry or a row for each flash. Cells count row by row from 0.

    Attributes:
        onsets: the sample at which each flash began.
        codes: its StimulusCode.
        lit: flashes x cells, the cells that it lit.
        votes: the cells that its score speaks for. That is ``lit``, except at the second level of
            a two-level paradigm, where it is the same place in every region.
        sequence: the sequence that it belongs to, from 0 in each level.
        labels: whether it held the target; all false without one.
        target: the cell asked for, or None in an unlabelled run.
        texts: what each cell would have typed, or for StimulusPresentation its caption.
        grid: the shape of the matrix; one row where the stimuli have none.
        levels: how many series of flashes, each with its pauses, the selection took.
        menu: the cells as the application defined them.
        words: the suggestions that were on the screen.
    """

    onsets: Integers
    codes: Integers
    lit: Booleans
    votes: Booleans
    sequence: Integers
    labels: Booleans
    target: int | None
    texts: tuple[str, ...]
    grid: Grid
    levels: int = 1
    menu: Menu | None = None
    words: tuple[str, ...] = ()

    @property
    def sequences(self) -> int:
        """The number of sequences, of which the last may have been stopped early."""
        return int(self.sequence.max()) + 1

    def unlabelled(self) -> Selection:
        """The same with no target."""
        return replace(self, labels=np.zeros_like(self.labels), target=None)

    def totals(self, scores: Floats) -> Floats:
        """Each cell's sum of scores up to each sequence.

        Args:
            scores: one for each flash of this selection.

        Returns:
            Sequences x cells.
        """
        so_far = (self.sequence <= last for last in range(self.sequences))
        return np.array([cell_totals(self.votes[kept], scores[kept]) for kept in so_far])


def target_text(selections: Iterable[Selection]) -> str | None:
    """The text asked for; None without labels."""
    asked = [one.texts[one.target] for one in selections if one.target is not None]
    return "".join(asked) if asked else None
