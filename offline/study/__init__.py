"""Every person by condition by classifier, and the papers' tests. See docs/studies.md."""

from .results import Study, read_study
from .running import run_study
from .statistics import Comparison, compare

__all__ = ["Comparison", "Study", "compare", "read_study", "run_study"]
