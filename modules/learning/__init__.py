"""The discriminant that learns from sums. Calibration and the running module share it."""

from .erp_lda import erp_lda as erp_lda
from .sample import Batches as Batches
from .sample import Moments as Moments
from .sample import Sample as Sample
from .toeplitz import from_lags as from_lags
from .toeplitz import lags as lags
