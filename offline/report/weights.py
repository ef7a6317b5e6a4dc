"""Any model's weights on the recorded channels, with its spatial filter folded in."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...bci2000_bridge.arrays import Floats
from ...bci2000_bridge.dat import Recording
from ...bci2000_bridge.parameters import plain, quantity
from ...bci2000_bridge.units import find_channel
from ...modules.processing.scoring import GUARD_ELEMENT
from ...modules.processing.spatial import SpatialFilter
from ..model import Model


class Weights(NamedTuple):
    """``values`` is the epoch's samples x ``channels``, the recording's that are transmitted."""

    channels: list[int]
    values: Floats


def weights_of(model: Model, recording: Recording) -> Weights:
    """The Classifier matrix as an array. Making the chain has checked each of its rows."""
    parameters = model.applied_to(recording)
    channels, chain = model.chain(recording, parameters)
    spatial = SpatialFilter.read(parameters, [recording.channels[index] for index in channels])
    rows = [row for row in parameters["Classifier"].rows() if row[1] != GUARD_ELEMENT]
    addresses = [plain("Classifier", row[0]) for row in rows]
    outputs = {address: find_channel(address, spatial.labels) for address in set(addresses)}
    values, rate = np.zeros((chain.scorer.length, len(spatial.labels))), recording.sampling_rate
    for address, (_, element, _, weight) in zip(addresses, rows):
        position, is_time = quantity("Classifier", element, "s")
        sample = math.floor(position * rate + 0.5 if is_time else position - 0.5)
        values[sample, outputs[address]] += quantity("Classifier", weight)[0]
    return Weights(channels, values @ spatial.matrix)
