"""The classifiers by name. Each turns a sample into a weight for every feature."""

from __future__ import annotations

from typing import Callable, NamedTuple

from ...bci2000_bridge.arrays import Floats
from ...modules.learning import Sample, erp_lda
from .blda import blda
from .fisher import fisher
from .shrinkage import shrinkage_lda, toeplitz_lda
from .svm import svm
from .swlda import swlda


class Options(NamedTuple):
    """What a recipe says to the classifiers that have a choice.

    ``times`` are the bins' centres in seconds, and ``trend`` the degree of the polynomial that is
    gone from them. ``steps`` are swlda's: p to enter, p to remove, most steps, and whether to round
    as P300Classifier does. ``features`` is how many fisher keeps.
    """

    times: Floats
    trend: int
    steps: tuple[float, float, int, bool]
    features: int | None


CLASSIFIERS: dict[str, Callable[[Sample, Options], Floats]] = {
    "auto": lambda sample, options: erp_lda(sample, options.times, options.trend),
    "swlda": lambda sample, options: swlda(sample.moments, *options.steps),
    "blda": lambda sample, options: blda(sample.moments),
    "fisher": lambda sample, options: fisher(sample.moments, options.features),
    "svm": lambda sample, options: svm(sample),
    "shrinkage-lda": lambda sample, options: shrinkage_lda(sample),
    "toeplitz-lda": lambda sample, options: toeplitz_lda(sample),
}
