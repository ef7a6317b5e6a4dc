"""Cross-validation over whole selections, with folds that share their cross-products."""

from __future__ import annotations

from typing import Callable, NamedTuple, Sequence

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats, Integers
from ...modules.learning import Batches, Moments, Response, Sample
from ..progress import Progress
from .features import Features

_MOST_FOLDS, _FOLDS_WHEN_WIDE, _WIDE = 8, 4, 600
_KEPT_BYTES = 200 * 2**20  # beyond this, a fold's cross-products are computed again when needed


class Fit(NamedTuple):
    """The weights from all flashes, with the response and the non-targets' mean row,
    and each flash's score when held out.

    Scores are about the training non-targets' mean. ``folds`` holds each fold's flashes.
    """

    weights: Floats
    response: Response
    others: Floats
    held_out: Floats
    folds: list[slice]


def selection_folds(owners: Integers, width: int) -> list[slice]:
    """Consecutive selections form a fold. ``owners`` gives each flash's selection."""
    selections = int(owners[-1]) + 1
    count = min(selections, _FOLDS_WHEN_WIDE if width > _WIDE else _MOST_FOLDS)
    edges = np.searchsorted(owners, np.arange(count + 1) * selections // count).tolist()
    return [slice(start, stop) for start, stop in zip(edges, edges[1:])]


def cross_validate(
    features: Features,
    labels: Booleans,
    trainable: Booleans,
    folds: Sequence[slice],
    learn: Callable[[Sample], Floats],
    progress: Progress,
) -> Fit:
    """``learn`` sees only ``trainable`` flashes outside the fold. Every flash is scored."""

    def batches(parts: Sequence[slice]) -> Batches:
        for part in parts:
            for flashes, rows in features.rows(part.start, part.stop):
                yield rows[trainable[flashes]], labels[flashes][trainable[flashes]]

    def sample(moments: Moments, parts: Sequence[slice]) -> Sample:
        return Sample(moments, lambda: batches(parts), features.channels)

    width, steps = features.width, 2 * len(folds) + 1
    keeps = len(folds) * width**2 * 8 <= _KEPT_BYTES
    total, kept = Moments.of([], width), []
    for index, fold in enumerate(folds):
        progress("Fitting", index, steps)
        own = Moments.of(batches([fold]), width)
        total += own
        kept += [own] * keeps
    held_out = np.zeros(len(labels))
    for index, fold in enumerate(folds):
        progress("Fitting", len(folds) + index, steps)
        rest = total - (kept[index] if keeps else Moments.of(batches([fold]), width))
        weights = learn(sample(rest, [*folds[:index], *folds[index + 1 :]]))
        for flashes, rows in features.rows(fold.start, fold.stop):
            held_out[flashes] = rows @ weights - rest.means[0] @ weights
    response = Response.of(total, features.channels)
    return Fit(learn(sample(total, folds)), response, total.means[0], held_out, list(folds))
