"""Recordings in, models and findings out. docs/api.md describes these names."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..bci2000_bridge.lazy import lazy_names

if TYPE_CHECKING:
    from .calibration.calibrate import Calibration, calibrate
    from .calibration.recipe import Recipe
    from .evaluation.decisions import decide
    from .evaluation.evaluate import Evaluation, evaluate
    from .model import Model
    from .recordings.arrays import make_dataset
    from .recordings.dataset import Dataset
    from .recordings.selection import Selection
    from .simulation.rebuilt import RebuiltEEG
    from .simulation.simulate import ScorePools, Simulation, simulate

__all__ = [
    "Calibration",
    "Dataset",
    "Evaluation",
    "Model",
    "RebuiltEEG",
    "Recipe",
    "ScorePools",
    "Selection",
    "Simulation",
    "calibrate",
    "decide",
    "evaluate",
    "make_dataset",
    "simulate",
]

__getattr__ = lazy_names(
    __name__,
    {
        "calibration.calibrate": ("Calibration", "calibrate"),
        "calibration.recipe": ("Recipe",),
        "evaluation.decisions": ("decide",),
        "evaluation.evaluate": ("Evaluation", "evaluate"),
        "model": ("Model",),
        "recordings.arrays": ("make_dataset",),
        "recordings.dataset": ("Dataset",),
        "recordings.selection": ("Selection",),
        "simulation.rebuilt": ("RebuiltEEG",),
        "simulation.simulate": ("ScorePools", "Simulation", "simulate"),
    },
)
