"""Finding a changed delay or polarity without labels: where do a model's scores show a response?"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats
from .steps import Steps, cost
from .unlabelled import SEPARATIONS, cell_evidence, log_mean_exp

MOST_DELAY = 0.15  # seconds, either way
_STEP_RATE = 128.0  # delays are tried about this many to the second
_IDLE = 0.1  # chance, at each selection, that the user turns to rest or comes back
CHANGED_BEFORE_A_RUN, _CHANGED_LATER = 0.3, 0.01  # chances; the second for each selection
_FADING = 0.05
_JITTER = 0.014  # seconds by which a selection's own latency strays
_REVERSED, _USUAL_DELAY = 0.2, 0.1  # of changes: share that reverse; the delay's typical seconds
_WIDTH = 0.04  # seconds of error at which a model keeps 60% of its separation
_LEAST_GAIN = 0.04  # share of the separation that a move must be expected to win


class Alignment(NamedTuple):
    """The seconds by which the response comes later than the model expects, and its sign."""

    delay: float = 0.0
    sign: int = 1

    def describe(self) -> str:
        """Such as ``arrives about 50 ms later and has reversed polarity``."""
        milliseconds = 5 * round(abs(self.delay) * 200)
        when = f"arrives about {milliseconds} ms {'later' if self.delay > 0 else 'earlier'}"
        parts = [when] * bool(milliseconds) + ["has reversed polarity"] * (self.sign < 0)
        return " and ".join(parts)

    def is_near(self, other: Alignment, seconds: float = _WIDTH / 2) -> bool:
        """Whether a model for one does nearly as well on the other."""
        return self.sign == other.sign and abs(self.delay - other.delay) < seconds


def delayed(weights: Floats, samples: int) -> Floats:
    """Samples x channels, moved later within the same epoch, so that no result comes later.

    What falls off the end is made up for, so that offset and drift weigh as they did.
    """
    length = len(weights)
    start, stop = max(samples, 0), min(length + samples, length)
    moved = np.zeros_like(weights)
    if stop - start < 2:
        return moved
    moved[start:stop] = weights[start - samples : stop - samples]
    if samples:
        # A missing sample is most like those at the edge, and the more so the nearer it lies.
        lost, edge = (weights[:-samples][::-1], 0) if samples < 0 else (weights[-samples:], 1)
        width = min(-(-length // 25), stop - start)
        first = stop - width if edge else start
        moved[first : first + width] += np.exp(-8 * np.arange(len(lost)) / length) @ lost / width
        places = np.arange(length) / length
        line = np.vander(places[start:stop], 2)
        wanted = np.vander(places + samples / length, 2).T @ weights
        moved[start:stop] += line @ np.linalg.solve(
            line.T @ line, wanted - line.T @ moved[start:stop]
        )
    return moved


def separation_prior(expected: float) -> Floats:
    """Log probabilities of ``SEPARATIONS``, around the one expected."""
    odds = -(((SEPARATIONS - expected) / (0.3 * expected + 0.1)) ** 2) / 2
    weights = np.exp(odds) * np.gradient(SEPARATIONS) + 1e-3
    prior: Floats = np.log(weights / weights.sum())
    return prior


def allowing_for_rest(evidence: Floats) -> Floats:
    """A selection's log odds against no response, if the user may have been looking away."""
    odds: Floats = np.logaddexp(np.log(_IDLE), np.log(1 - _IDLE) + evidence)
    return odds


class Aligner:
    """Weighs every delay and polarity for ``weights``, which are samples x channels.

    ``present`` moves only for an expected gain: the best of many delays is seldom the true one
    when nothing has changed. ``separation`` is that of the model's scores in calibration.
    ``doubt`` is the chance that ``present`` is wrong from the start.
    """

    def __init__(
        self,
        weights: Floats,
        rate: float,
        separation: float,
        present: Alignment,
        doubt: float = CHANGED_BEFORE_A_RUN,
    ) -> None:
        self._weights, self._rate, self._step = weights, rate, max(round(rate / _STEP_RATE), 1)
        reach = round(MOST_DELAY * rate / self._step)
        self._shifts = self._step * np.arange(-reach, reach + 1)
        self._edges = np.arange(0, len(weights), self._step)
        self._stack = np.zeros((len(self._shifts), len(self._edges) * weights.shape[1]))
        self._separations = separation_prior(0.85 * separation)
        delays, signs = np.tile(self._shifts / rate, 2), np.repeat([1, -1], len(self._shifts))
        self.options = [Alignment(*pair) for pair in zip(delays.tolist(), signs.tolist())]
        self._kept = np.exp(-((np.subtract.outer(delays, delays) / _WIDTH) ** 2) / 2)
        self._kept *= np.equal.outer(signs, signs)
        self._strays = self._kept ** ((_WIDTH / _JITTER) ** 2)
        self._strays /= self._strays.sum(axis=1, keepdims=True)
        change = np.exp(-np.abs(delays) / _USUAL_DELAY) * np.where(signs > 0, 1, _REVERSED)
        change[self._nearest(Alignment(0.0, -1))] *= 30  # swapped leads move nothing in time
        self._change = change / change.sum()
        self.index = self._nearest(present)
        belief = doubt * self._change
        belief[self.index] += 1 - doubt
        self._attending, self._resting = belief, 0 * belief

    def prepare(self) -> Steps[None]:
        """Make the weights for each delay. Nothing can be scored before."""
        sizes = np.diff(self._edges, append=len(self._weights))[:, None]
        for row, shift in zip(self._stack, self._shifts.tolist()):
            row[:] = (np.add.reduceat(delayed(self._weights, shift), self._edges) / sizes).ravel()
            yield cost(40 * self._weights.size)

    @property
    def present(self) -> Alignment:
        """The alignment to use."""
        return self.options[self.index]

    def weights(self) -> Floats:
        """Samples x channels, for the present alignment."""
        return self.present.sign * delayed(self._weights, round(self.present.delay * self._rate))

    def scores(self, epochs: Floats) -> Floats:
        """For samples x channels, or several such, the score under each of ``options``."""
        coarse = np.add.reduceat(epochs, self._edges, axis=-2)
        own = coarse.reshape(*epochs.shape[:-2], -1) @ self._stack.T
        return np.concatenate([own, -own], axis=-1)

    def weigh(self, scores: Floats, lit: Booleans) -> Steps[Floats]:
        """Take one selection's flashes x ``options``, and move if that is wise.

        Returns ``options`` x ``SEPARATIONS``, the log odds against no response.
        """
        parts = []
        for some in np.array_split(scores, 6, axis=1):
            parts.append(log_mean_exp(cell_evidence(some, lit), axis=-1))
            yield cost(some.size * 400 + some.shape[1] * lit.shape[1] * 4000)
        evidence = np.vstack(parts)
        # Rest lasts, and says nothing. Otherwise hours of it would add up to a chance finding.
        rises = _IDLE * (self._resting - self._attending)
        attending, resting = self._attending + rises, self._resting - rises
        resting *= 1 - _FADING  # the doubt that earlier rest has raised by chance
        resting[self.index] += resting.sum() * _FADING / (1 - _FADING)
        attending += _CHANGED_LATER * (attending.sum() * self._change - attending)
        attending *= self._strays @ np.exp(np.minimum(self.overall(evidence), 500))
        total = attending.sum() + resting.sum()
        self._attending, self._resting = attending / total, resting / total
        expected = self._kept @ (self._attending + self._resting)
        if expected.max() > expected[self.index] + _LEAST_GAIN:
            self.index = int(expected.argmax())
        return evidence

    def overall(self, evidence: Floats) -> Floats:
        """Log odds by ``SEPARATIONS`` along the last axis, summed over those to be expected."""
        return log_mean_exp(evidence + self._separations, axis=-1) + math.log(len(SEPARATIONS))

    def _nearest(self, wanted: Alignment) -> int:
        apart = [abs(one.delay - wanted.delay) + (one.sign != wanted.sign) for one in self.options]
        return int(np.argmin(apart))
