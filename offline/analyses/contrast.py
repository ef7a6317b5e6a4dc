"""Targets against non-targets, at each time and channel."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...bci2000_bridge.arrays import Floats
from .epochs import Epochs
from .significance import t_probabilities


@dataclass(frozen=True)
class Contrast:
    """Each class's count, mean and summed squared deviations: non-targets first, then targets.

    The last two are classes x times x channels, and the properties are times x channels.
    """

    counts: Floats
    means: Floats
    squares: Floats

    @classmethod
    def of(cls, epochs: Epochs) -> Contrast:
        """One pass over the usable epochs."""
        counts = np.zeros((2, 1, 1))
        sums, squares = np.zeros((2, 2, len(epochs.times), len(epochs.channels)))
        for flashes, batch in epochs.batches():
            labels = epochs.dataset.labels[flashes]
            for index, own in enumerate((batch[~labels], batch[labels])):
                counts[index] += len(own)
                sums[index] += own.sum(axis=0)
                squares[index] += np.einsum("ftc,ftc->tc", own, own)
        means = sums / np.maximum(counts, 1)
        return cls(counts, means, np.maximum(squares - sums * means, 0))

    @property
    def difference(self) -> Floats:
        """The targets' mean less the non-targets'."""
        difference: Floats = self.means[1] - self.means[0]
        return difference

    @property
    def errors(self) -> Floats:
        """The standard errors of ``means``."""
        errors: Floats = np.sqrt(self.squares / np.maximum(self.counts * (self.counts - 1), 1))
        return errors

    @property
    def freedom(self) -> float:
        """The degrees of freedom of ``t``."""
        return float(self.counts.sum()) - 2

    @property
    def t(self) -> Floats:
        """Student's two-sample t; 0 where the signal is flat."""
        variance = self.squares.sum(axis=0) / self.freedom * (1 / self.counts).sum()
        t: Floats = self.difference / np.sqrt(np.where(variance > 0, variance, np.inf))
        return t

    @property
    def p(self) -> Floats:
        """The two-sided probability of ``t``."""
        return t_probabilities(self.t, self.freedom)

    @property
    def signed_r_squared(self) -> Floats:
        """The share of the variance that the class explains, with the difference's sign."""
        t = self.t
        signed: Floats = t * np.abs(t) / (t**2 + self.freedom)
        return signed
