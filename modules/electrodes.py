"""Where named electrodes lie on the head."""

from __future__ import annotations

from typing import Sequence

import numpy as np

from ..bci2000_bridge.arrays import Floats
from ..bci2000_bridge.channels import electrode_name


def positions(labels: Sequence[str]) -> Floats:
    """Labels x 2, seen from above: Cz at 0, 0; Oz near 0, -0.8; T8 near 0.8, 0. NaN if unknown."""
    from BCI2000Tools.ElectrodePositions import GetCoords

    known = GetCoords("schematic2D")
    found = [known.get(electrode_name(label).rstrip("."), (np.nan, np.nan)) for label in labels]
    return np.array(found, float).reshape(len(labels), 2)
