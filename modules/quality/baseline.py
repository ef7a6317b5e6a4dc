"""The signal as it was at calibration, and how far a stretch departs from it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats

_RIDGE = 0.01  # of a channel's variance counts as unexplained, even if another one copies it
# A channel is noisy when what is unexplained of it grows so many times. From one day to another,
# muscles make it grow up to six times under electrodes that are fine.
_GROWTH = 7.0


class Baseline(NamedTuple):
    """The signal at calibration.

    Attributes:
        covariance: channels x channels, in µV², of the raw signal less a straight line and mains
            hum in each stretch. Artefacts are left out.
    """

    covariance: Floats


class Expectation:
    """What a baseline predicts of each channel, given the others.

    Attributes:
        rms: each channel's at calibration, in µV; 1 where it is not ``known``.
        known: whether a channel had any signal then.
    """

    def __init__(self, baseline: Baseline) -> None:
        variances = np.diag(baseline.covariance)
        self.known: Booleans = variances > 0
        self.rms: Floats = np.sqrt(np.where(self.known, variances, 1.0))
        values, vectors = np.linalg.eigh(baseline.covariance / np.outer(self.rms, self.rms))
        self._correlation = (vectors * (np.maximum(values, 0) + _RIDGE)) @ vectors.T
        self._among, self._precision = b"", np.zeros((0, 0))

    def excess(self, rest: Floats, among: Booleans, scale: float) -> Floats:
        """The RMS of what the others cannot explain of each channel; above 1 is noisy.

        A noisy channel spoils what is predicted from it, so the worst is taken out and the rest
        are measured again, while any is noisy and most are left.

        Args:
            rest: a stretch, samples x channels, in µV.
            among: the channels to use. The others get 0.
            scale: the stretch's size over the baseline's, which is divided out.
        """
        if among.tobytes() != self._among:
            self._among = among.tobytes()
            self._precision = np.linalg.inv(self._correlation[np.ix_(among, among)])
        precision = self._precision
        errors = (rest if among.all() else rest[:, among]) @ (precision / self.rms[among, None])
        divisor = len(rest) * scale**2
        # Each removal is a rank-one change, of which only the diagonals and one row are needed.
        powers, weights = np.einsum("sc,sc->c", errors, errors) / divisor, np.diag(precision).copy()
        count = len(weights)
        shares, rows, crosses = np.zeros((3, count // 2, count))
        ratios, left = powers / weights, np.ones(count, bool)
        for n in range(count // 2):
            worst = int(np.argmax(ratios * left))
            if ratios[worst] <= _GROWTH**2:
                break
            left[worst] = False
            rows[n] = precision[worst] - shares[:n, worst] @ rows[:n]
            cross = errors[:, worst] @ errors / divisor
            cross -= shares[:n, worst] @ crosses[:n] + crosses[:n, worst] @ shares[:n]
            shares[n] = rows[n] / rows[n, worst]
            crosses[n] = cross - shares[n] * cross[worst] / 2
            powers -= 2 * shares[n] * crosses[n]
            weights -= shares[n] * rows[n]
            np.divide(powers, weights, out=ratios, where=left)
        # What raises every channel's error, as tense muscles do, is no one electrode's fault.
        shared = max(lower_median(ratios[left]), 1.0)
        excess = np.zeros(len(among))
        excess[among] = np.sqrt(np.maximum(ratios, 0) / shared) / _GROWTH
        return excess


def lower_median(values: Floats) -> float:
    """The median, or the lower of the middle two; 0 of nothing."""
    return float(np.sort(values)[(len(values) - 1) // 2]) if len(values) else 0.0
