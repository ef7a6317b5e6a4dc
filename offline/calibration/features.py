"""Every flash's features, kept in memory while they are few and on disk when they are many."""

from __future__ import annotations

import tempfile
from typing import Iterator

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats
from ...bci2000_bridge.errors import P300KitError
from ...bci2000_bridge.files import writing
from ...modules.processing.chain import FrontEnd
from ...modules.processing.scoring import are_flat, exceeds
from ..progress import Progress
from ..recordings.dataset import Dataset
from .bins import Bins
from .montage import Montage
from .recipe import Recipe

MAX_FEATURES = 8192
_MEMORY_BYTES = 128 * 2**20
_BATCH_VALUES = 2**22


class Features:
    """A row for each flash, with its bins one after another, each with all channels.

    Rows are stored as float32 less ``origin``, a typical row, so large offsets cost no precision.

    Attributes:
        finite: whether the flash's epoch is whole and not flat. The other rows hold zeros.
        rejected: whether it exceeds the recipe's artifact threshold.
        variances: flashes x outputs, each channel's variance over the epoch.
    """

    def __init__(
        self, dataset: Dataset, montage: Montage, bins: Bins, recipe: Recipe, progress: Progress
    ) -> None:
        self.channels, count = montage.features, len(dataset.labels)
        self.width = len(bins.times) * self.channels
        if self.width > MAX_FEATURES:
            raise P300KitError(
                f"{self.channels} channels of {len(bins.times)} bins make {self.width} features, "
                f"and the most is {MAX_FEATURES}. Choose fewer channels."
            )
        self.origin: Floats = np.zeros(self.width)
        self.finite: Booleans = np.zeros(count, bool)
        self.rejected: Booleans = np.zeros(count, bool)
        outputs = len(montage.matrix) if recipe.damps else self.channels * recipe.screens
        self.variances: Floats = np.zeros((count, outputs), np.float32)
        self._file = tempfile.SpooledTemporaryFile(_MEMORY_BYTES)  # noqa: SIM115 (see close)
        try:
            with np.errstate(invalid="ignore", over="ignore"), writing(tempfile.gettempdir()):
                self._extract(dataset, montage, bins, recipe, progress)
        except BaseException:
            self.close()
            raise

    def rows(self, start: int, stop: int) -> Iterator[tuple[slice, Floats]]:
        """Batches of the rows of these flashes, each with the flashes that it holds."""
        batch = max(_BATCH_VALUES // self.width, 1)
        for first in range(start, stop, batch):
            last = min(first + batch, stop)
            self._file.seek(first * self.width * 4)
            data = self._file.read((last - first) * self.width * 4)
            yield slice(first, last), np.frombuffer(data, np.float32).reshape(-1, self.width)

    def close(self) -> None:
        """Give up the rows."""
        self._file.close()

    def _extract(
        self, dataset: Dataset, montage: Montage, bins: Bins, recipe: Recipe, progress: Progress
    ) -> None:
        def front_end() -> FrontEnd:
            return FrontEnd(montage.matrix, recipe.band, dataset.sampling_rate)

        done = 0
        for epochs in dataset.windows(montage.inputs, front_end, bins.lead, bins.length):
            progress("Cutting epochs", done, len(self.finite))
            part = slice(done, done + len(epochs))
            binned = bins.matrix @ epochs
            finite = (np.abs(binned).max(axis=(1, 2)) < 1e15) & ~are_flat(epochs)
            if montage.watched:
                watched = epochs[:, :, list(montage.watched)]
                self.rejected[part] = exceeds(watched, bins.baseline, recipe.artifact_threshold)
            if recipe.damps or recipe.screens:
                varying = epochs if recipe.damps else binned[:, :, : self.channels]
                self.variances[part] = np.where(finite[:, None], varying.var(axis=1), 0)
            rows = binned[:, :, : self.channels].reshape(len(epochs), -1)
            if finite.any() and not self.finite[:done].any():
                self.origin = np.sort(rows[finite], axis=0)[finite.sum() // 2]
            self.finite[part] = finite
            self._file.write(
                np.where(finite[:, None], rows - self.origin, 0).astype("f4").tobytes()
            )
            done = part.stop
