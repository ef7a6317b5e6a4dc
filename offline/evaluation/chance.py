"""Whether an AUC is more than luck."""

from __future__ import annotations

import math

from ...bci2000_bridge.arrays import Booleans

_STANDARD_ERRORS = 2.8


def beats_chance(area: float | None, labels: Booleans, cross_validated: bool) -> bool:
    """By the variance of Mann and Whitney's U, doubled where folds train each other's scores."""
    targets = int(labels.sum())
    variance = (len(labels) + 1) / (12 * max(targets * (len(labels) - targets), 1))
    return (area or 0.0) >= 0.5 + _STANDARD_ERRORS * math.sqrt(variance * (1 + cross_validated))
