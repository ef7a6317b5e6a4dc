"""What the source's parameters say about its channels: names, scaling and which are passed on."""

from __future__ import annotations

import fnmatch
import logging
import math
import re
from typing import Sequence

import numpy as np

from .arrays import Floats
from .errors import ParameterError, excerpt
from .parameters import Parameters, quantity

log = logging.getLogger(__name__)

# A number and a unit that is neither a misspelt volt nor a bare prefix, such as 0.5g or 1m/s^2.
_OTHER_UNIT = re.compile(
    r"([-+]?[\d.]+(?:e[-+]?\d+)?)(?!(?:mu|[efpnumk\N{MICRO SIGN}])$)"
    r"[a-uw-z%\N{DEGREE SIGN}\N{MICRO SIGN}\N{GREEK CAPITAL LETTER OMEGA}][a-uw-z/]*(?:\^\d)?",
    re.IGNORECASE,
)


def channel_labels(parameters: Parameters, count: int) -> tuple[str, ...]:
    """ChannelNames, with the 1-based number for each channel that has no name."""
    names = [] if is_automatic(parameters, "ChannelNames") else parameters.texts("ChannelNames")
    names += [""] * count
    return tuple(names[index] or str(index + 1) for index in range(count))


def are_named(labels: Sequence[str]) -> bool:
    """Whether the labels are electrode names, and not just numbers such as ``3`` or ``Ch3``."""
    return not all(re.fullmatch(r"(ch(an(nel)?)?[ _]?)?\d+", label.lower()) for label in labels)


def channel_scaling(parameters: Parameters, count: int) -> tuple[Floats, Floats]:
    """Offsets and gains such that ``(raw - offset) * gain`` is in microvolts.

    A channel whose gain is not a voltage, such as an accelerometer's, keeps its own unit.
    """
    offsets = _per_channel(parameters, "SourceChOffset", count, "0")
    gains = _per_channel(parameters, "SourceChGain", count, "1")
    factors = {text: _gain(text) for text in dict.fromkeys(gains)}
    return (
        np.array([quantity("SourceChOffset", text)[0] for text in offsets]),
        np.array([factors[text] for text in gains]),
    )


def is_automatic(parameters: Parameters, name: str) -> bool:
    """Whether a list is absent or says ``auto``."""
    return name not in parameters or [text.lower() for text in parameters.texts(name)] == ["auto"]


def _per_channel(parameters: Parameters, name: str, count: int, neutral: str) -> list[str]:
    texts = [neutral] * count if is_automatic(parameters, name) else parameters.texts(name)
    if len(texts) < count:
        raise ParameterError(
            f"{name}: has {len(texts)} values for {count} channels. "
            f"Write the count, {count}, and then a value for each channel."
        )
    return texts[:count]


def _gain(text: str) -> float:
    other = _OTHER_UNIT.fullmatch(text)
    if other:
        log.warning(
            "SourceChGain: %s is not a voltage: its channel keeps that unit.", excerpt(text)
        )
    value, volts = quantity("SourceChGain", other[1] if other else text, "V")
    gain = value * 1e6 if volts else value
    if not math.isfinite(gain):
        raise ParameterError(f"SourceChGain: {excerpt(text)} is too large.")
    return gain


def same_names(these: Sequence[str], those: Sequence[str]) -> bool:
    """Whether the channels' names and order agree, in any letter case."""
    return [name.lower() for name in these] == [name.lower() for name in those]


def find_channel(address: str, labels: Sequence[str]) -> int | None:
    """Return the 0-based channel that a label (in any letter case) or a 1-based number names."""
    if address in labels:
        return labels.index(address)
    lowered = [label.lower() for label in labels]
    if address.lower() in lowered:
        return lowered.index(address.lower())
    try:
        number = float(address)
    except ValueError:
        return None
    return int(number) - 1 if number.is_integer() and 1 <= number <= len(labels) else None


def select_channels(addresses: Sequence[str], labels: Sequence[str], name: str) -> list[int]:
    """Resolve names, 1-based numbers, ranges (``1-8``, ``Fz:Oz``) and wildcards to indices.

    ``name`` is the parameter or option that an error is to name.
    """
    return [index for address in addresses for index in _resolve(address, labels, name)]


def _resolve(address: str, labels: Sequence[str], name: str) -> list[int]:
    index = find_channel(address, labels)
    if index is not None:
        return [index]
    ends = [find_channel(end, labels) for end in re.split(r"[-:]", address, maxsplit=1)]
    if len(ends) == 2 and ends[0] is not None and ends[1] is not None:
        step = 1 if ends[1] >= ends[0] else -1
        return list(range(ends[0], ends[1] + step, step))
    matching = _matching(address, labels)
    if not matching:
        names = f" ({' '.join(labels)})" if are_named(labels) else ", which have no names"
        raise ParameterError(
            f"{name}: there is no channel {excerpt(address)}. "
            f"Choose from channels 1 to {len(labels)}{names}."
        )
    return matching


def _matching(wildcard: str, labels: Sequence[str]) -> list[int]:
    # Python 3.8's fnmatch is exponential in the number of stars, and fails on a range like [z-a].
    pattern = re.sub(r"\*+", "*", wildcard.lower())
    if len(pattern) > 200 or pattern.count("*") > 4 or "--" in pattern:
        return []
    try:
        return [n for n, label in enumerate(labels) if fnmatch.fnmatchcase(label.lower(), pattern)]
    except re.error:
        return []


def transmitted_channels(parameters: Parameters, labels: Sequence[str]) -> list[int]:
    """The indices of the channels that TransmitChList passes on to signal processing."""
    if is_automatic(parameters, "TransmitChList"):
        return list(range(len(labels)))
    return select_channels(parameters.texts("TransmitChList"), labels, "TransmitChList")
