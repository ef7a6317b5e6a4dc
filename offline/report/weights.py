"""Any model's weights on the recorded channels, with its spatial filter folded in."""

from __future__ import annotations

from typing import NamedTuple

from ...bci2000_bridge.arrays import Floats
from ...bci2000_bridge.dat import Recording
from ..model import Model


class Weights(NamedTuple):
    """``values`` is the epoch's samples x ``channels``, the recording's that are transmitted."""

    channels: list[int]
    values: Floats


def weights_of(model: Model, recording: Recording) -> Weights:
    """The Classifier matrix as an array."""
    channels, chain = model.chain(recording)
    return Weights(channels, chain.input_weights())
