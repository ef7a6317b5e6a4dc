"""Surface Laplacians from electrode names."""

from __future__ import annotations

from typing import Sequence

import numpy as np

from ...bci2000_bridge.arrays import Floats
from ...bci2000_bridge.errors import ParameterError
from ...modules.electrodes import positions

_NEIGHBOURS = 4
_REACH = 1.3  # of the nearest neighbour's distance: leaves the diagonals of a grid out
_SECOND_RING = 1.7


def laplacian(labels: Sequence[str], large: bool) -> Floats:
    """Each channel less the mean of up to four around it, weighted by the inverse of distance.

    The small form takes the nearest neighbours. The large one takes those about twice as far, or
    the nearest where the montage has no others.
    """
    places = positions(labels)
    unknown = [label for label, place in zip(labels, places) if np.isnan(place[0])]
    if unknown:
        raise ParameterError(
            f"ChannelNames: a Laplacian needs 10-10 electrode names, and {', '.join(unknown[:8])} "
            "are not. Leave them out, or give the filter as a .prm file."
        )
    matrix = np.eye(len(labels))
    for row, place in zip(matrix, places):
        distances = np.linalg.norm(places - place, axis=1)
        distances[distances == 0] = np.inf
        beyond = np.where(distances >= _SECOND_RING * distances.min(), distances, np.inf)
        distances = beyond if large and np.isfinite(beyond).any() else distances
        nearest = np.argsort(distances, kind="stable")[:_NEIGHBOURS]
        nearest = nearest[distances[nearest] < _REACH * distances[nearest[0]]]
        row[nearest] -= 1 / distances[nearest] / (1 / distances[nearest]).sum()
    return matrix
