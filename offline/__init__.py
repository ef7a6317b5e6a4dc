"""Recordings in, models and findings out. docs/api.md describes these names."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .calibration.calibrate import Calibration, calibrate
    from .calibration.recipe import Recipe
    from .evaluation import Evaluation, evaluate
    from .model import Model
    from .recordings.dataset import Dataset
    from .recordings.selection import Selection
    from .simulation import ScorePools, Simulation, simulate

__all__ = [
    "Calibration",
    "Dataset",
    "Evaluation",
    "Model",
    "Recipe",
    "ScorePools",
    "Selection",
    "Simulation",
    "calibrate",
    "evaluate",
    "simulate",
]

_HOMES = {
    "calibration.calibrate": ("Calibration", "calibrate"),
    "calibration.recipe": ("Recipe",),
    "evaluation": ("Evaluation", "evaluate"),
    "model": ("Model",),
    "recordings.dataset": ("Dataset",),
    "recordings.selection": ("Selection",),
    "simulation": ("ScorePools", "Simulation", "simulate"),
}


def __getattr__(name: str) -> object:
    """Import a name when it is first used, so that a command loads only what it needs."""
    for home, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(f".{home}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
