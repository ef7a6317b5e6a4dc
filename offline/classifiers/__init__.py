"""Linear classifiers as scikit-learn estimators. Calibration calls the functions under them."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...bci2000_bridge.lazy import lazy_names

if TYPE_CHECKING:
    from .estimators import BLDA, SWLDA, FisherLDA, LinearSVM, ShrinkageLDA, ToeplitzLDA

__all__ = ["BLDA", "SWLDA", "FisherLDA", "LinearSVM", "ShrinkageLDA", "ToeplitzLDA"]

__getattr__ = lazy_names(__name__, {"estimators": __all__})
