"""Whether a session's copy spelling is enough to calibrate on, judged on held-out selections."""

from __future__ import annotations

from collections import deque
from typing import Any, NamedTuple

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats
from ...modules.learning import Response, Steps, lag_sums, stationary_lda, without_trend
from ..evaluation.verdict import GOOD_ACCURACY
from .responses import Epochs
from .tally import Scored, Tally

_FOLDS = 5
_KEPT_TRIALS, _KEPT_FLASHES = 40, 3000  # the latest, which are scored; all of them train
_FEWEST_TRIALS, _FEWEST_TARGETS = 3, 50  # for any judgement; for a good one
_REMEMBERED = 2000
NO_RESPONSE = (
    "No response shows so far: held-out selections are no better than chance. "
    "Check the electrodes, and that the person sees the cue and counts its flashes. "
    "A weak response needs more selections."
)


class _Kept(NamedTuple):
    fold: int
    rows: Floats
    lit: Booleans
    labels: Booleans


class Sufficiency:
    """Deals selections to five folds, and scores each by a discriminant fitted to the other four.

    A fold is only sums, so neither work nor memory grows with the session. ``times`` are those of
    the epochs' bins, in seconds. ``left_out`` marks channels that must not be learnt from.
    """

    def __init__(self, times: Floats, channels: int) -> None:
        self._after = times > 0
        self._times = times[self._after]
        self._detrend = without_trend(np.eye(len(self._times)), self._times, 1)
        self._lags = np.zeros((_FOLDS, len(self._times), channels, channels))
        self._sums = np.zeros((_FOLDS, 2, len(self._times), channels))
        self._counts = np.zeros((_FOLDS, 2))
        self.left_out: Booleans = np.zeros(channels, bool)
        self._waiting: deque[Epochs] = deque()
        self._kept: deque[_Kept] = deque(maxlen=_KEPT_TRIALS)
        self._marks: deque[int] = deque(maxlen=_REMEMBERED)
        self._steps: Steps[None] | None = None
        self._trials, self._is_stale = 0, False
        self._tally: Tally | None = None
        self._accuracy = 0.0

    def add(self, epochs: Epochs, mark: int) -> None:
        """Queue a labelled trial, unless one with this ``mark`` of its content came before.

        A copy of a run would otherwise be tested on what it has trained.
        """
        if mark not in self._marks and epochs.labels.any() and not epochs.labels.all():
            self._marks.append(mark)
            self._waiting.append(epochs)

    def work(self, may_judge: bool) -> bool:
        """Take one small step, and say whether there was any to take."""
        if self._steps is None and self._waiting:
            self._steps = self._learn(self._waiting.popleft())
        elif self._steps is None and self._is_stale and may_judge:
            self._steps = self._judge()
        if self._steps is None:
            return False
        if next(self._steps, None) is None:
            self._steps = None
        return True

    def facts(self) -> dict[str, Any]:
        """``status`` is ``more``, ``enough`` or ``chance``."""
        tally, status = self._tally, "more"
        percent = min(5 * int(self._accuracy * 20), 95)  # no calibration can promise more
        expected = f"about {percent}% right with as many flashes as now"
        if tally is None:
            said = "Keep recording: there are too few selections to judge."
        elif tally.is_chance:
            status, said = (
                "chance",
                "Do not spell yet: held-out selections are no better than chance.",
            )
        elif not tally.beats_chance:
            said = "Keep recording: held-out selections are not yet clearly better than chance."
        elif self._accuracy < GOOD_ACCURACY:
            said = f"Keep recording, or use more sequences: expect {expected}."
        elif self._counts[:, 1].sum() < _FEWEST_TARGETS:
            said = "Keep recording: it looks good, but rests on too few targets."
        else:
            status, said = "enough", f"There is enough to calibrate on: expect {expected}."
        return {
            "status": status,
            "message": said,
            "selections": self._trials,
            "auc": tally and tally.auc,
            "expected_accuracy": tally and self._accuracy,
        }

    def _learn(self, epochs: Epochs) -> Steps[None]:
        fold, rows = self._trials % _FOLDS, self._detrend @ epochs.values[:, self._after]
        self._lags[fold] += yield from lag_sums(rows)
        classes = np.array([~epochs.labels, epochs.labels], float)
        self._sums[fold] += np.tensordot(classes, rows, 1)
        self._counts[fold] += classes.sum(axis=1)
        self._kept.append(_Kept(fold, rows.astype(np.float32), epochs.lit, epochs.labels))
        while sum(len(own.rows) for own in self._kept) > _KEPT_FLASHES:
            self._kept.popleft()
        self._trials += 1
        self._is_stale = self._trials >= _FEWEST_TRIALS

    def _judge(self) -> Steps[None]:
        self._is_stale, weights = False, {}
        try:
            for fold in sorted({own.fold for own in self._kept}):
                weights[fold] = yield from self._fit(np.arange(_FOLDS) != fold)
        except np.linalg.LinAlgError:  # no channel has a signal, of which the judge warns
            self._tally = None
            return
        trials = [
            Scored(np.tensordot(own.rows, weights[own.fold]), own.lit, own.labels)
            for own in self._kept
        ]
        self._tally = Tally(trials, held_out=True)
        self._accuracy = self._tally.cautious_accuracy()

    def _fit(self, folds: Booleans) -> Steps[Floats]:
        counts, share = self._counts[folds].sum(axis=0), folds * 1.0
        lags = np.tensordot(share / counts.sum(), self._lags, 1)
        means = np.tensordot(share, self._sums, 1) / counts[:, None, None]
        used = np.flatnonzero((np.diagonal(lags[0]) > 0) & ~self.left_out)
        if not len(used):
            raise np.linalg.LinAlgError
        response = Response((means[1] - means[0])[:, used], counts.prod() / counts.sum())
        weights: Floats = np.zeros_like(means[0])
        weights[:, used] = yield from stationary_lda(
            lags[:, used[:, None], used], response, self._times
        )
        return weights
