"""The quality of each channel."""

from __future__ import annotations

from ...modules.quality import NOISY
from .case import Case
from .parts import Part, Rows

_MOST_UNFOLDED = 16
_ADVICE = {
    "": "fine",
    "flat": "flat: check that it is plugged in",
    "noisy": "noisy: check its gel and contact",
    "not numbers": "not numbers: check the amplifier and its gain",
}


def channel_table(case: Case) -> list[Part]:
    """Each channel's level and fault. Of many channels, only the faulty are shown at first."""
    indices, weights = case.weights
    used = {case.dataset.channels[index] for index, own in zip(indices, weights.T) if own.any()}
    rows = [
        (
            one.label,
            "-" if one.fault == "not numbers" else f"{one.rms:.1f}",
            "-" if one.fault == "not numbers" else f"{one.ratio:.1f}",
            "yes" if one.label in used else "no",
            _ADVICE.get(one.fault, one.fault),
        )
        for one in case.quality
    ]
    faulty = [index for index, one in enumerate(case.quality) if one.fault]
    headings = ("Channel", "Level (µV RMS)", "Times the usual", "Has weight", "State")
    parts: list[Part] = [
        f"Faulty channels: {len(faulty) or 'none'} of {len(rows)}. A channel counts as noisy above "
        f"{NOISY:g} times the usual channel's level. Levels are in microvolts only if the "
        "recording's SourceChGain is right."
    ]
    if len(rows) <= _MOST_UNFOLDED:
        return [*parts, Rows(headings, rows, faulty)]
    if faulty:
        parts.append(Rows(headings, [rows[index] for index in faulty], range(len(faulty))))
    return [*parts, Rows(headings, rows, faulty, f"All {len(rows)} channels")]
