"""What the source's parameters say about its channels: names, scaling and which are passed on."""

from __future__ import annotations

import fnmatch
import logging
import math
import re
from collections import Counter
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
# An electrode's name with what EDF files and amplifiers add: the signal's type, a reference, dots.
_DECORATED = re.compile(
    r"(?:eeg[ _.:-]*)?([a-z]{1,4}(?:\d{1,2}h?|z))"
    r"(?:[ _:/-]{1,3}(?:ref\d?|le|ar|av|avg|car|(?:[am][12][+_]?){1,2}))?[. _]*"
)


def channel_labels(parameters: Parameters, count: int) -> tuple[str, ...]:
    """ChannelNames, with the 1-based number for each channel that has no name."""
    names = [] if is_automatic(parameters, "ChannelNames") else parameters.texts("ChannelNames")
    names += [""] * count
    taken = set(names)
    numbers = (f"Ch{n}" if str(n) in taken else str(n) for n in range(1, count + 1))
    return tuple(name or number for name, number in zip(names, numbers))


def electrode_name(label: str) -> str:
    """The label in lower case without decoration: ``fz`` for ``Fz..`` or ``EEG Fz-Ref``."""
    match = _DECORATED.fullmatch(label.lower().strip())
    return match[1] if match else label.lower()


def comparable_names(labels: Sequence[str]) -> list[str]:
    """Each :func:`electrode_name`, but with its decoration where only that tells two apart."""
    names = [electrode_name(label) for label in labels]
    counts = Counter(names)
    return [name if counts[name] == 1 else label.lower() for name, label in zip(names, labels)]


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
        np.array([quantity("SourceChOffset", text or "0")[0] for text in offsets]),
        np.array([factors[text] for text in gains]),
    )


def time_offsets(parameters: Parameters, count: int) -> Floats:
    """By what part of a sample AlignChannels delays each channel; all 0 if it is off."""
    name = "SourceChTimeOffset"
    if not parameters.text("AlignChannels", "") or parameters.number("AlignChannels") != 1:
        return np.zeros(count)
    if is_automatic(parameters, name) or not parameters.texts(name):
        return np.arange(count) / count
    texts = _per_channel(parameters, name, count, "0")
    offsets = np.array([quantity(name, text or "0")[0] for text in texts])
    if offsets.min() < 0 or offsets.max() > 1:
        raise ParameterError(f"{name}: its values are parts of a sample, and must be from 0 to 1.")
    return offsets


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
    """Whether the channels' names and order agree, whatever their letter case and decoration."""
    return comparable_names(these) == comparable_names(those)


def find_channel(address: str, labels: Sequence[str]) -> int | None:
    """Return the 0-based channel that a label, a 1-based number or an electrode's name gives."""
    index = _by_label_or_number(address, labels)
    if index is None:
        name = electrode_name(address)
        alike = [n for n, label in enumerate(labels) if electrode_name(label) == name]
        return alike[0] if len(alike) == 1 else None
    return index


def channel_numbers(indices: Sequence[int], labels: Sequence[str]) -> list[str]:
    """Numbers from 1 that BCI2000 takes for these positions among ``labels``.

    It takes a number for a name first. Where that would give another channel, as with channels
    named 0 to 7, the numbers get a leading zero.
    """
    numbers = [str(index + 1) for index in indices]
    places = {label: index for index, label in enumerate(labels)}
    while any(places.get(number, index) != index for number, index in zip(numbers, indices)):
        numbers = ["0" + number for number in numbers]
    return numbers


def _by_label_or_number(address: str, labels: Sequence[str]) -> int | None:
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
    index = _by_label_or_number(address, labels)
    if index is not None:
        return [index]
    ends = [find_channel(end, labels) for end in re.split(r"[-:]", address, maxsplit=1)]
    if len(ends) == 2 and ends[0] is not None and ends[1] is not None:
        step = 1 if ends[1] >= ends[0] else -1
        return list(range(ends[0], ends[1] + step, step))
    index = find_channel(address, labels)
    matching = _matching(address, labels) if index is None else [index]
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
