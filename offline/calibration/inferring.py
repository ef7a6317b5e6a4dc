"""Fitting where labels are few or absent: the cells are inferred along with the weights.

Inferred labels fit idle EEG too. So each fold infers its own, and only what its weights show in
the selections that they never saw counts as a response.
"""

from __future__ import annotations

from typing import Mapping, NamedTuple, Sequence

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats, Integers
from ...bci2000_bridge.errors import FileError
from ...modules.learning import (
    Alignment,
    Response,
    Series,
    UsualBins,
    allowing_for_rest,
    candidates,
    cell_belief,
    cell_evidence,
    discover,
    finish,
    lag_sums,
    log_mean_exp,
    stationary_lda,
)
from ..progress import Progress
from ..recordings.dataset import Dataset
from .earlier import Earlier, unit
from .features import Features
from .validation import Fit

# Log odds. Two folds see the same agreement twice, so this is twice that of 400 to 1.
AGREEMENT = 12.0
_MOST_SEARCHED, _FEWEST_FLASHES = 24, 8


class Inferred(NamedTuple):
    """What is made of each selection's cell, and how sure that is.

    Attributes:
        fit: the weights, and the held-out scores.
        targets: each selection's cell: the labelled one, or else the likeliest.
        drawn: the same, but drawn from the belief that the held-out scores give. Figures made
            with the likeliest cells would flatter, for those are picked for their high scores.
        agreement: the log odds, from held-out scores, that there is a response at all.
        alignment: of these runs, against the earlier model.
    """

    fit: Fit
    targets: list[int]
    drawn: list[int]
    agreement: float
    alignment: Alignment


class _Selections:
    """Those that can be learnt from, each read from the features when it is needed."""

    def __init__(self, dataset: Dataset, features: Features, trainable: Booleans) -> None:
        self._features, self._trainable = features, trainable
        self.edges = np.searchsorted(dataset.owners, range(len(dataset.selections) + 1)).tolist()
        self.cells: dict[int, Integers] = {}
        self._lit = [one.lit for one in dataset.selections]
        for index, one in enumerate(dataset.selections):
            lit = one.lit[trainable[self.flashes(index)]]
            cells = np.flatnonzero(candidates(lit))
            if len(lit) >= _FEWEST_FLASHES and len(cells) > 1:
                self.cells[index] = cells if one.target is None else np.array([one.target])

    def flashes(self, index: int) -> slice:
        return slice(self.edges[index], self.edges[index + 1])

    def rows(self, index: int) -> Floats:
        parts = [rows for _, rows in self._features.rows(*self.edges[index : index + 2])]
        return np.concatenate(parts).reshape(len(self._lit[index]), -1, self._features.channels)

    def __getitem__(self, index: int) -> Series:
        kept = self._trainable[self.flashes(index)]
        return Series(self.rows(index)[kept], self._lit[index][kept][:, self.cells[index]])


def infer(
    dataset: Dataset,
    features: Features,
    trainable: Booleans,
    folds: Sequence[slice],
    bins: UsualBins,
    earlier: Earlier | None,
    progress: Progress,
) -> Inferred:
    """Fit to all selections, with a target or without, and score each fold's from the others."""
    selections = _Selections(dataset, features, trainable)
    if len(selections.cells) < 2:
        raise FileError(
            f"{dataset.runs[0].recording.path}: fewer than two selections have enough usable "
            "flashes to tell their cells apart. Check the electrodes and record again."
        )
    owners = [np.unique(dataset.owners[fold]).tolist() for fold in folds]
    sums = [
        sum(finish(lag_sums(selections[n].rows)) for n in own if n in selections.cells)
        for own in owners
    ]
    noise, held_out = np.asarray(sum(sums)), np.zeros(len(dataset.owners))
    for index, own in enumerate(owners):
        progress("Fitting", index, len(folds) + 1)
        others = [n for n in selections.cells if n not in own]
        if others:
            learnt = _learn(selections, others, noise - sums[index], bins, earlier)
            for n in own:
                rows = selections.rows(n) - learnt.others
                held_out[selections.flashes(n)] = np.tensordot(rows, learnt.weights, 2)
    final = _learn(selections, list(selections.cells), noise, bins, earlier)
    evidence = {
        n: cell_evidence(held_out[part][trainable[part]], selections[n].lit)
        for n, part in ((n, selections.flashes(n)) for n in selections.cells)
    }
    agreement, drawn = _draw(evidence)
    targets = [one.target or 0 for one in dataset.selections]
    draws = list(targets)
    for n, cells in selections.cells.items():
        targets[n], draws[n] = int(cells[final.beliefs[n].argmax()]), int(cells[drawn[n]])
    fit = Fit(final.weights.ravel(), final.response, final.others.ravel(), held_out, list(folds))
    return Inferred(fit, targets, draws, agreement, final.alignment)


class _Learnt(NamedTuple):
    """Weights whose scores have unit spread, and the non-targets' mean, as bins x channels."""

    weights: Floats
    response: Response
    others: Floats
    beliefs: dict[int, Floats]
    alignment: Alignment


def _learn(
    selections: _Selections,
    numbers: list[int],
    sums: Floats,
    bins: UsualBins,
    earlier: Earlier | None,
) -> _Learnt:
    sizes = {n: len(selections[n].lit) for n in numbers}
    noise = sums / sum(sizes.values())
    step = -(-len(numbers) // _MOST_SEARCHED)
    searched = {n: selections[n] for n in numbers[::step]}
    known, alignment = Response(np.zeros(noise.shape[:2]), 0.0), Alignment()
    if earlier:
        earlier, alignment = earlier.aligned(list(searched.values()))
        known = earlier.response

    def fitted(beliefs: Mapping[int, Floats]) -> tuple[Floats, Response]:
        seen = sum((selections[n].response(own) for n, own in beliefs.items()), known.capped(0))
        if earlier:
            return unit(earlier.blended(noise, seen), noise), seen + known
        return unit(finish(stationary_lda(noise, seen, bins.times)), noise), seen

    beliefs: dict[int, Floats] = {n: np.ones(1) for n in numbers if len(selections.cells[n]) == 1}
    if any(n not in beliefs for n in searched):
        found = finish(discover(list(searched.values()), noise, bins.times, known))
        beliefs.update(zip(searched, found))
    if len(beliefs) < len(numbers):
        weights = fitted(beliefs)[0]
        for n in sorted(set(numbers) - set(beliefs)):
            series = selections[n]
            beliefs[n] = cell_belief(cell_evidence(series.scores(weights), series.lit))
    weights, response = fitted(beliefs)
    share = sum(float((selections[n].lit @ beliefs[n]).sum()) for n in numbers) / sum(
        sizes.values()
    )
    mean = sum(selections[n].rows.sum(axis=0, dtype=float) for n in numbers) / sum(sizes.values())
    return _Learnt(weights, response, mean - share * response.values, beliefs, alignment)


def _draw(evidence: Mapping[int, Floats]) -> tuple[float, dict[int, int]]:
    """The log odds of a response, and a cell for each selection at the likeliest separation.

    Without agreement, no cell is likelier than another.
    """
    overall = np.sum(
        [allowing_for_rest(log_mean_exp(own, axis=1)) for own in evidence.values()], axis=0
    )
    best, agreement = int(overall.argmax()), float(log_mean_exp(overall))
    chance, drawn = np.random.RandomState(0), {}
    for number, own in evidence.items():
        belief = cell_belief(own[best : best + 1] * (agreement >= AGREEMENT))
        drawn[number] = int(chance.choice(len(belief), p=belief))
    return agreement, drawn
