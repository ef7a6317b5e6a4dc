"""The papers' analyses of labelled runs. docs/analyses.md describes them."""

from .band_power import band_power_ratios
from .contributions import informative_features
from .latencies import latency_tests
from .peaks import response_peaks
from .results import Analysis, Table

__all__ = [
    "Analysis",
    "Table",
    "band_power_ratios",
    "informative_features",
    "latency_tests",
    "response_peaks",
]
