"""Surface Laplacians from electrode names."""

from __future__ import annotations

from typing import Any, Sequence

import numpy as np
from numpy.typing import NDArray

from ...bci2000_bridge.arrays import Floats
from ...bci2000_bridge.errors import ParameterError
from ...modules.electrodes import positions

_DIRECTIONS = (1, -1, 1j, -1j)  # right, left, front and back
_REACH = 2.0  # times the distance to the nearest electrode
_SMALL_STEP = 0.3  # between the spacing of the 10-10 system, 0.2, and that of the 10-20 system


def laplacian(labels: Sequence[str], large: bool) -> Floats:
    """Each channel less the mean of its neighbours on four sides, weighted by inverse distance.

    The small form takes the nearest on each side. The large one takes the next but one, where
    there is one and the electrodes are as dense as in the 10-10 system.
    """
    places = positions(labels) @ np.array([1, 1j])
    unknown = [label for label, place in zip(labels, places) if np.isnan(place)]
    if unknown:
        raise ParameterError(
            f"ChannelNames: a Laplacian needs 10-10 electrode names, and {', '.join(unknown[:8])} "
            "are not. Leave them out, or give the filter as a .prm file."
        )
    matrix = np.eye(len(labels))
    for index, row in enumerate(matrix):
        distances = np.abs(places - places[index])
        around: set[int] = set()
        for direction in _DIRECTIONS:
            for near in _nearest(places, index, direction):
                skips = large and distances[near] < _SMALL_STEP
                around.update((skips and _nearest(places, near, direction)) or [near])
        ring = sorted(around)
        row[ring] -= 1 / distances[ring] / (1 / distances[ring]).sum()
    return matrix


def _nearest(places: NDArray[Any], index: int, direction: complex) -> list[int]:
    """The next electrode that way, if one is within reach; both of a symmetric pair."""
    steps = (places - places[index]) / direction
    distances = np.where(steps == 0, np.inf, np.abs(steps))
    ahead = (steps.real >= np.abs(steps.imag)) & (distances < _REACH * distances.min())
    nearest = distances[ahead].min(initial=np.inf)
    return [int(one) for one in np.flatnonzero(ahead & (distances <= 1.001 * nearest))]
