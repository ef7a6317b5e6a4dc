"""The quality of each channel."""

from __future__ import annotations

from ...modules.quality import NOISY, NOT_NUMBERS, REMEDIES
from ..recordings.quality import Quality
from .case import Case
from .parts import Part, Rows

_MOST_UNFOLDED = 16


def channel_table(case: Case) -> list[Part]:
    """Each channel's level and fault. Of many channels, only the faulty are shown at first."""
    quality = case.quality
    indices, weights = case.weights
    used = {case.dataset.channels[index] for index, own in zip(indices, weights.T) if own.any()}
    rows = [
        (
            one.label,
            "-" if one.fault == NOT_NUMBERS else f"{one.rms:.1f}",
            "-" if one.fault == NOT_NUMBERS else f"{one.ratio:.1f}",
            "yes" if one.label in used else "no",
            f"{one.fault}: {REMEDIES[one.fault]}" if one.fault else "fine",
        )
        for one in quality
    ]
    faulty = [index for index, one in enumerate(quality) if one.fault]
    headings = ("Channel", "Level (µV RMS)", "Times the usual", "Has weight", "State")
    rule = f"above {NOISY:g} times the usual channel's level"
    if not case.calibration and case.model.baseline is not None:
        rule = "when it departs from the others far more than it did at calibration"
    parts: list[Part] = [
        f"Faulty channels: {len(faulty) or 'none'} of {len(rows)}. A channel counts as noisy "
        f"{rule}. Levels are in microvolts only if the recording's SourceChGain is right.",
        *(quality.shared if isinstance(quality, Quality) else ()),
    ]
    if len(rows) <= _MOST_UNFOLDED:
        return [*parts, Rows(headings, rows, faulty)]
    if faulty:
        parts.append(Rows(headings, [rows[index] for index in faulty], range(len(faulty))))
    return [*parts, Rows(headings, rows, faulty, f"All {len(rows)} channels")]
