"""The faults' names, and the sentences that give each one's cause and remedy."""

from __future__ import annotations

from typing import Iterable

NOT_NUMBERS, FLAT, RAILED, NOISE = "not numbers", "flat", "railed", "noisy"
HUM, UNCONNECTED, NOT_EEG = "mains hum", "unconnected", "not EEG"
FAULTS = ("", NOT_NUMBERS, NOT_EEG, RAILED, FLAT, UNCONNECTED, HUM, NOISE)
"""What a channel can be, the first being fine. If several hold, the earlier one is named."""
NO_ELECTRODES = (UNCONNECTED, NOT_EEG)

REMEDIES = {
    NOT_NUMBERS: "check the amplifier and its gain",
    NOT_EEG: "leave counters, markers and triggers out of TransmitChList",
    RAILED: "the amplifier is at its limit, so check the contact or choose a wider input range",
    FLAT: "check that it is plugged in",
    UNCONNECTED: "plug in its electrode, or leave it out of TransmitChList",
    HUM: "check its gel and contact, and move its lead away from power cables",
    NOISE: "check its gel and contact",
}
_SAID = {
    NOT_NUMBERS: "gives samples that are not numbers",
    UNCONNECTED: "is nearly silent, like an unconnected input",
    HUM: "picks up mains hum",
}


def of_channels(faults: Iterable[tuple[str, str]]) -> list[str]:
    """A sentence for each kind of fault among these pairs of a label and a fault."""
    labels: dict[str, list[str]] = {}
    for label, fault in faults:
        if fault:
            labels.setdefault(fault, []).append(label)
    return [
        f"{'Channel' if len(own) == 1 else 'Each of the channels'} {', '.join(own)} "
        f"{_SAID.get(fault, f'is {fault}')}: {REMEDIES[fault]}."
        for fault, own in labels.items()
    ]


def of_lost_data(share: float | None = None) -> str:
    """Of gaps in the signal, which touch this ``share`` of its stretches, if known."""
    extent = "" if share is None else f" in about {max(share, 0.01):.0%} of its stretches"
    return (
        f"The signal has lost data{extent}: all channels hold still at once. Check the link to "
        "the amplifier: its cable or wireless range, its battery, and the computer's load."
    )


def of_hum(hertz: int) -> str:
    """Of hum at this frequency on most channels."""
    return (
        f"The signal has strong mains hum at {hertz} Hz. Check the ground and reference, move "
        f"power cables away, or set the amplifier's notch filter to {hertz} Hz."
    )


def of_scale(scale: float, other: str = "at calibration") -> str:
    """Of a signal that is ``scale`` times as large as ``other``."""
    times = float(f"{max(scale, 1 / scale):.2g}")
    return (
        f"The signal is about {times:,.10g} times {'larger' if scale > 1 else 'smaller'} than "
        f"{other}. Check SourceChGain and the amplifier's range and filters, or calibrate again."
    )
