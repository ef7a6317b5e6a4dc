"""How good the signal is. Calibration, the checks and the running module share one judge."""

from .outliers import are_outlying as are_outlying
from .outliers import median_levels as median_levels
from .outliers import typical_levels as typical_levels
