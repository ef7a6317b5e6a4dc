"""Training data as the classifiers see it: sums that folds can share, and rows on request."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable, Iterable, Tuple

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats, Integers

Batches = Iterable[Tuple[Floats, Booleans]]


@dataclass(frozen=True)
class Moments:
    """Each class's count and sums (non-targets first), and the cross-products of all rows."""

    counts: Floats
    sums: Floats
    products: Floats

    @classmethod
    def of(cls, batches: Batches, width: int) -> Moments:
        """Add up batches of rows x ``width`` features, with their labels."""
        counts, sums, products = np.zeros(2), np.zeros((2, width)), None
        for rows, labels in batches:
            rows = np.asarray(rows, np.float64)
            classes = np.array([~labels, labels], np.float64)
            counts += classes.sum(axis=1)
            sums += classes @ rows
            own = rows.T @ rows
            products = own if products is None else np.add(products, own, out=products)
            del own  # or the next batch would need a third matrix
        return cls(counts, sums, np.zeros((width, width)) if products is None else products)

    def __add__(self, other: Moments) -> Moments:
        return Moments(
            self.counts + other.counts, self.sums + other.sums, self.products + other.products
        )

    def __sub__(self, other: Moments) -> Moments:
        return Moments(
            self.counts - other.counts, self.sums - other.sums, self.products - other.products
        )

    @property
    def count(self) -> float:
        """The number of rows."""
        return float(self.counts.sum())

    @property
    def means(self) -> Floats:
        """Two rows: the mean of the non-targets and that of the targets."""
        return self.sums / np.maximum(self.counts, 1)[:, None]

    @property
    def difference(self) -> Floats:
        """The targets' mean less the non-targets'."""
        difference: Floats = self.means[1] - self.means[0]
        return difference

    def subset(self, features: Integers) -> Moments:
        """The moments of these features alone."""
        products = self.products[np.ix_(features, features)]
        return Moments(self.counts, self.sums[:, features], products)

    def within(self) -> Floats:
        """The covariance about the class means, with the number of rows as divisor."""
        covariance: Floats = self.sums.T @ self.means
        np.subtract(self.products, covariance, out=covariance)
        covariance /= self.count
        return covariance

    def scatter(self) -> Floats:
        """The cross-products about the mean of all rows."""
        total = self.sums.sum(axis=0)
        scatter: Floats = self.products - np.outer(total, total / self.count)
        return scatter

    def spread(self, weights: Floats) -> float:
        """The standard deviation, within the classes, of the rows' weighted sums."""
        between = (self.sums @ weights) @ (self.means @ weights)
        return float(
            np.sqrt(max(float(weights @ self.products @ weights - between), 0.0) / self.count)
        )


@dataclass(frozen=True)
class Sample:
    """A row holds an epoch's time bins one after another, each with all ``channels``."""

    moments: Moments
    batches: Callable[[], Batches]
    channels: int = 1

    @classmethod
    def of(cls, rows: Floats, labels: Booleans, channels: int = 1) -> Sample:
        """A sample that is all in memory."""
        return cls(Moments.of([(rows, labels)], rows.shape[1]), lambda: [(rows, labels)], channels)

    def projected(self, filters: Floats) -> Sample:
        """The sample after spatial filters, given as channels x outputs."""

        def project(rows: Floats) -> Floats:
            return (rows.reshape(-1, self.channels) @ filters).reshape(len(rows), -1)

        own = self.moments
        return Sample(
            Moments(own.counts, project(own.sums), project(project(own.products).T)),
            lambda: ((project(rows), labels) for rows, labels in self.batches() if len(rows)),
            filters.shape[1],
        )
