"""The channels that OnsetExpression reads with ``Signal()``, such as a photodiode's.

BCI2000 evaluates it after the spatial filter, so its addresses are among that filter's outputs.
"""

from __future__ import annotations

import re
from typing import Sequence

import numpy as np

from ...bci2000_bridge.channels import find_channel
from ...bci2000_bridge.errors import ParameterError
from ...bci2000_bridge.expression import SIGNAL, Place
from .spatial import SpatialFilter


def places_in(expression: str) -> list[Place]:
    """Where the text reads the signal."""
    return [Place.of(match) for match in SIGNAL.finditer(expression)]


def channel_of(place: Place, labels: Sequence[str]) -> int:
    """The index among ``labels`` of the channel that is read."""
    index = find_channel(place.channel, labels)
    if index is None:
        raise ParameterError(
            f"OnsetExpression: {place} is none of the channels that it can read: "
            f"{' '.join(labels)}. The sensor's channel must be in TransmitChList, and must pass "
            "the spatial filter."
        )
    return index


def sensors_among(expression: str, labels: Sequence[str]) -> list[int]:
    """Those of the channels that the expression reads."""
    found = {find_channel(place.channel, labels) for place in places_in(expression)}
    return sorted(index for index in found if index is not None)


def before_filter(expression: str, spatial: SpatialFilter, addresses: Sequence[str]) -> str:
    """The same on the filter's inputs, which have these ``addresses``.

    An output counts as its largest input alone, since a sensor's volts dwarf any EEG beside it.
    """

    def replaced(match: re.Match[str]) -> str:
        place = Place.of(match)
        weights = spatial.matrix[channel_of(place, spatial.labels)]
        largest = np.flatnonzero(np.abs(weights) == np.abs(weights).max())
        if len(largest) > 1:
            raise ParameterError(
                f"OnsetExpression: {place} is a mixture of channels. Let the spatial filter pass "
                "the sensor's channel as it is."
            )
        text, weight = str(place._replace(channel=addresses[largest[0]])), weights[largest[0]]
        return text if weight == 1 else f"({weight:.9g}*{text})"

    return SIGNAL.sub(replaced, expression)


def readdressed(expression: str, labels: Sequence[str], addresses: dict[int, str]) -> str:
    """The same with a new address for each channel of ``labels`` that it reads."""

    def replaced(match: re.Match[str]) -> str:
        place = Place.of(match)
        return str(place._replace(channel=addresses[channel_of(place, labels)]))

    return SIGNAL.sub(replaced, expression)
