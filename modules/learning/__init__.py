"""Learning from sums, with labels or without. Calibration and the running module share it."""

from .bins import UsualBins as UsualBins
from .bins import bin_edges as bin_edges
from .bins import bin_means as bin_means
from .bins import without_trend as without_trend
from .discovery import Series as Series
from .discovery import discover as discover
from .erp_lda import Response as Response
from .erp_lda import erp_lda as erp_lda
from .erp_lda import stationary_lda as stationary_lda
from .sample import Batches as Batches
from .sample import Moments as Moments
from .sample import Sample as Sample
from .steps import Steps as Steps
from .steps import cost as cost
from .steps import finish as finish
from .toeplitz import from_lags as from_lags
from .toeplitz import lag_product as lag_product
from .toeplitz import lag_sums as lag_sums
from .toeplitz import lags as lags
from .unlabelled import SEPARATIONS as SEPARATIONS
from .unlabelled import candidates as candidates
from .unlabelled import cell_belief as cell_belief
from .unlabelled import cell_evidence as cell_evidence
from .unlabelled import log_mean_exp as log_mean_exp
from .unlabelled import standardised as standardised
