"""Finding the response with no labels and no model.

Under a Gaussian prior on the response, the likelihood of a choice of cells is quadratic in their
contrasts: it is high where the selections' contrasts agree. So the search needs only their inner
products, and can afford many starts. Expectation-maximisation with the discriminant then refines
the best (after Kindermans et al. 2012, PLoS ONE e33758).
"""

from __future__ import annotations

from typing import NamedTuple, Sequence

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats
from .erp_lda import Response, add_ridge, expected_shape, separate, stationary_lda, whitener
from .steps import Steps, cost
from .unlabelled import cell_belief, cell_evidence

_SEPARATION = 1.5  # that the prior expects of single flashes, in standard deviations
_SMOOTH_IN_SPACE = 0.2  # the prior's variance along a spatial axis goes as the noise's to this
_MOST_STARTS, _SWEEPS, _ROUNDS = 100, 4, 2
_SEARCHED = 12  # selections at once; the others are decided by the weights that these give


class Series(NamedTuple):
    """A selection's usable flashes: flashes x bins x channels, and flashes x candidate cells."""

    rows: Floats
    lit: Booleans

    def response(self, belief: Floats) -> Response:
        """The response that a belief over the cells implies."""
        labels = self.lit @ belief
        labels -= labels.mean()
        count = float(labels @ labels)
        return Response(np.tensordot(labels, self.rows, 1) / (count or 1.0), count)

    def scores(self, weights: Floats) -> Floats:
        """Each flash's, given bins x channels."""
        return np.tensordot(self.rows, weights, 2)


def discover(
    series: Sequence[Series], by_lag: Floats, times: Floats, known: Response
) -> Steps[list[Floats]]:
    """A belief over each series' cells. ``known`` is what earlier ones gave, if anything."""
    searched = sorted(range(len(series)), key=lambda index: -len(series[index].lit))[:_SEARCHED]
    found = yield from _search([series[index] for index in searched], by_lag, times, known)
    beliefs = dict(zip(searched, found))
    for _ in range(_ROUNDS * (len(series) > 1)):
        parts = {index: series[index].response(belief) for index, belief in beliefs.items()}
        yield cost(sum(4 * one.rows.size for one in series))
        # A series is judged by weights that were fitted without it, or it would confirm itself.
        folds = min(len(series), 6)
        for fold in range(folds):
            others = sum((part for index, part in parts.items() if index % folds != fold), known)
            if others.worth > 0:
                weights = yield from stationary_lda(by_lag, others, times)
                for index in range(fold, len(series), folds):
                    one = series[index]
                    beliefs[index] = cell_belief(cell_evidence(one.scores(weights), one.lit))
                    parts[index] = one.response(beliefs[index])
                    yield cost(8 * one.rows.size + 2e6)
    return [beliefs[index] for index in range(len(series))]


def _search(
    series: Sequence[Series], by_lag: Floats, times: Floats, known: Response
) -> Steps[list[Floats]]:
    time_axes, space_axes, prior = _axes(by_lag, times)
    yield cost(30 * by_lag.size + 40 * len(space_axes) ** 3)
    total = known.worth + sum(float(one.lit.var(axis=0).mean()) * len(one.lit) for one in series)
    gain = np.sqrt(prior / (1 + total * prior))
    contrasts, sizes = [], []
    for one in series:
        labels = one.lit - one.lit.mean(axis=0)
        own = (time_axes.T @ np.tensordot(labels.T, one.rows, 1) @ space_axes) * gain
        contrasts.append(own.reshape(len(own), -1))
        # A cell that flashes more has a larger contrast by chance, which must not favour it.
        sizes.append((contrasts[-1] ** 2).sum(axis=1) - (labels**2).sum(axis=0) * (gain**2).sum())
        yield cost(one.rows.size * labels.shape[1])
    earlier = (time_axes.T @ known.values @ space_axes * gain).ravel() * known.worth
    every, edges = np.vstack(contrasts), np.cumsum([0, *map(len, contrasts)])
    parts = [slice(start, stop) for start, stop in zip(edges, edges[1:])]
    alone, together = np.concatenate(sizes) / 2 + every @ earlier, np.empty((len(every),) * 2)
    for part in parts:
        together[part] = every[part] @ every.T
        together[part, part] = 0
        yield cost(every[part].size * len(every))

    # Each start is sure of one cell of one series, and knows nothing of the others.
    starts = np.argsort(-alone)[:_MOST_STARTS]
    beliefs = np.eye(len(every))[starts]
    for sweep in range(_SWEEPS):
        for part in parts:
            field = alone[part] + beliefs @ together[:, part]
            weights = np.exp(field - field.max(axis=1, keepdims=True))
            is_held = (sweep == 0) & (part.start <= starts) & (starts < part.stop)
            beliefs[~is_held, part] = (weights / weights.sum(axis=1, keepdims=True))[~is_held]
            yield cost(beliefs.size * (part.stop - part.start) + 5e5)
    fit = (beliefs * (alone + beliefs @ together / 2 - np.log(beliefs + 1e-300))).sum(axis=1)
    return [beliefs[fit.argmax(), part] for part in parts]


def _axes(by_lag: Floats, times: Floats) -> tuple[Floats, Floats, Floats]:
    """Temporal and spatial axes that whiten the noise, and the prior's variance along each pair."""
    by_lag = by_lag.copy()
    scale = 1 / np.sqrt(add_ridge(by_lag))
    in_time, in_space = separate(by_lag * np.outer(scale, scale))
    free = np.linalg.qr(np.vander(times, 2), mode="complete")[0][:, 2:]
    time_axes = free @ whitener(free.T @ in_time @ free)
    by_time, turn = np.linalg.eigh(time_axes.T @ expected_shape(times) @ time_axes)
    noise, space_axes = np.linalg.eigh(in_space)
    prior = np.outer(np.maximum(by_time, 0), noise**_SMOOTH_IN_SPACE)
    space_axes = scale[:, None] * space_axes / np.sqrt(noise)
    return time_axes @ turn, space_axes, prior * _SEPARATION**2 / prior.sum()
