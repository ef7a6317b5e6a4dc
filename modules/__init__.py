"""What runs online. docs/api.md describes these names."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..bci2000_bridge.lazy import lazy_names

if TYPE_CHECKING:
    from .language.prior import Prior
    from .paradigms.paradigm import Paradigm
    from .participant.source import SimulatedParticipant
    from .processing.bandpass import BandPass
    from .processing.module import P300Processing
    from .speller.application import Speller
    from .speller.summary import RunSummary
    from .stopping.rule import Standing, StoppingRule

__all__ = [
    "BandPass",
    "P300Processing",
    "Paradigm",
    "Prior",
    "RunSummary",
    "SimulatedParticipant",
    "Speller",
    "Standing",
    "StoppingRule",
]

__getattr__ = lazy_names(
    __name__,
    {
        "language.prior": ["Prior"],
        "paradigms.paradigm": ["Paradigm"],
        "stopping.rule": ["Standing", "StoppingRule"],
        "participant.source": ["SimulatedParticipant"],
        "processing.bandpass": ["BandPass"],
        "processing.module": ["P300Processing"],
        "speller.application": ["Speller"],
        "speller.summary": ["RunSummary"],
    },
)
