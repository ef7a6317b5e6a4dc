"""What the source's parameters say about its channels: names, scaling and which are passed on."""

from __future__ import annotations

import fnmatch
import re
from typing import Sequence

import numpy as np

from .arrays import Floats
from .errors import ParameterError, excerpt
from .parameters import Parameters, quantity
from .units import find_channel


def channel_labels(parameters: Parameters, count: int) -> tuple[str, ...]:
    """ChannelNames, with the 1-based number for each channel that has no name."""
    names = parameters.texts("ChannelNames") if "ChannelNames" in parameters else []
    names = ([] if names == ["auto"] else names) + [""] * count
    return tuple(names[index] or str(index + 1) for index in range(count))


def are_named(labels: Sequence[str]) -> bool:
    """Whether the labels are electrode names, and not just numbers such as ``3`` or ``Ch3``."""
    return not all(re.fullmatch(r"(ch(an(nel)?)?[ _]?)?\d+", label.lower()) for label in labels)


def channel_scaling(parameters: Parameters, count: int) -> tuple[Floats, Floats]:
    """Offsets and gains such that ``(raw - offset) * gain`` is in microvolts."""
    scaling = []
    for name, unit, neutral in (("SourceChOffset", "", 0.0), ("SourceChGain", "V", 1.0)):
        texts = parameters.texts(name) if name in parameters else ["auto"]
        if texts == ["auto"]:
            texts = [str(neutral)] * count
        if len(texts) < count:
            raise ParameterError(f"{name}: has {len(texts)} values for {count} channels.")
        parsed = [quantity(name, text, unit) for text in texts[:count]]
        scaling.append(np.array([value * 1e6 if volts else value for value, volts in parsed]))
    return scaling[0], scaling[1]


def select_channels(addresses: Sequence[str], labels: Sequence[str], name: str) -> list[int]:
    """Resolve names, 1-based numbers, ranges (``1-8``, ``Fz:Oz``) and wildcards to indices.

    ``name`` is the parameter or option that an error is to name.
    """
    return [index for address in addresses for index in _resolve(address, labels, name)]


def _resolve(address: str, labels: Sequence[str], name: str) -> list[int]:
    ends = [find_channel(end, labels) for end in re.split(r"[-:]", address)]
    if address not in labels and len(ends) == 2 and ends[0] is not None and ends[1] is not None:
        step = 1 if ends[1] >= ends[0] else -1
        return list(range(ends[0], ends[1] + step, step))
    index = find_channel(address, labels)
    if index is not None:
        return [index]
    matching = [
        index
        for index, label in enumerate(labels)
        if fnmatch.fnmatchcase(label.lower(), address.lower())
    ]
    if not matching:
        names = f" ({' '.join(labels)})" if are_named(labels) else ", which have no names"
        raise ParameterError(
            f"{name}: there is no channel {excerpt(address)}. "
            f"Choose from channels 1 to {len(labels)}{names}."
        )
    return matching


def transmitted_channels(parameters: Parameters, labels: Sequence[str]) -> list[int]:
    """The indices of the channels that TransmitChList passes on to signal processing."""
    addresses = parameters.texts("TransmitChList") if "TransmitChList" in parameters else ["*"]
    return select_channels(["*"] if addresses == ["auto"] else addresses, labels, "TransmitChList")
