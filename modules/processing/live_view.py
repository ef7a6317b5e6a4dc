"""The Operator's window of each code's mean response, as P3TemporalFilter draws it."""

from __future__ import annotations

import logging
from typing import Sequence

import numpy as np

from ...bci2000_bridge.arrays import Floats
from ...bci2000_bridge.channels import find_channel
from ...bci2000_bridge.errors import excerpt
from ...bci2000_bridge.module import Declaration, Setup, SignalProperties, View
from .averaging import Averaging
from .chain import Chain
from .epochs import EpochBuffer
from .onsets import EpochOnset

log = logging.getLogger(__name__)

_SWITCH, _CHANNEL = "VisualizeP3TemporalFiltering", "TargetERPChannel"
_STAGES = ("VisualizeSpatialFilter", "VisualizeLinearClassifier")
_WINDOW, _CODES = "P3FLT", 12  # stock's, so that the window keeps its place on the screen
_MICROVOLTS = 30.0

DECLARATION = Declaration(
    (
        f"Visualize:P3TemporalFilter int {_SWITCH}= 1 1 0 1 "
        "// show the mean response to each of the first 12 codes in the Operator (boolean)",
        f"Visualize:P3TemporalFilter string {_CHANNEL}= 1 1 % % "
        "// the channel, after the spatial filter, whose response is shown",
        *(
            f"Visualize:Processing%20Stages int {name}= 0 0 0 1 // not supported (boolean)"
            for name in _STAGES
        ),
    )
)


def check_views(setup: Setup, chain: Chain) -> None:
    """Warn of each window that is asked for and will not open."""
    parameters = setup.parameters
    for name in _STAGES:
        if name not in setup.host.applies and parameters.text(name) != "0":
            log.warning("%s is not supported by p300kit's processing.", name)
    if parameters.text(_SWITCH) == "0":
        return
    channel = parameters.text(_CHANNEL)
    if not setup.host.show:
        if channel != "1":
            log.warning("%s is not supported on this route. Use p300kit monitor.", _CHANNEL)
    elif find_channel(channel, chain.spatial.labels) is None:
        log.warning(
            "%s: %s is none of the spatial filter's outputs (%s), so no response is shown.",
            *(_CHANNEL, excerpt(channel), " ".join(chain.spatial.labels)),
        )


class LiveView:
    """Each epoch is drawn less its mean, so that an amplifier's offset does not hide it."""

    def __init__(self, setup: Setup, chain: Chain, channel: int) -> None:
        parameters, length = setup.parameters, chain.scorer.length
        shape = SignalProperties(tuple(str(code + 1) for code in range(_CODES)), length)
        title = f"ERP for channel {parameters.text(_CHANNEL)}"
        self._view = View(_WINDOW, title, shape, length / parameters.sampling_rate, _MICROVOLTS)
        self._setup, self._rule = setup, Averaging.read(parameters)
        self._inputs = np.flatnonzero(chain.spatial.matrix[channel])
        self._weights = chain.spatial.matrix[channel, self._inputs]
        self.start_run()

    @classmethod
    def of(cls, setup: Setup, chain: Chain) -> LiveView | None:
        """Open the window, if the parameters ask for it and the host has one."""
        channel = find_channel(setup.parameters.text(_CHANNEL), chain.spatial.labels)
        is_on = setup.host.show and setup.parameters.text(_SWITCH) != "0"
        return cls(setup, chain, channel) if is_on and channel is not None else None

    def start_run(self) -> None:
        """Empty the window."""
        length = self._view.shape.elements
        self._buffer = EpochBuffer(0, length, 1, self._setup.input.elements)
        self._sums, self._means = np.zeros((2, _CODES, length))
        self._counts = [0] * _CODES
        self._show()

    def push(self, signal: Floats, onsets: Sequence[EpochOnset]) -> None:
        """Take a block of the transmitted channels x samples, and its onsets."""
        with np.errstate(invalid="ignore", over="ignore"):
            samples = self._weights @ signal[self._inputs]
            for onset, window in self._buffer.push(samples[:, None], onsets):
                if onset.code <= _CODES:
                    self._add(onset.code - 1, np.nan_to_num(window[:, 0] - window.mean()))

    def _add(self, row: int, epoch: Floats) -> None:
        self._sums[row] += epoch
        self._counts[row] += 1
        if self._counts[row] <= self._rule.epochs:
            self._means[row] = self._sums[row] / self._counts[row]
            self._show()
        if self._counts[row] >= self._rule.period:
            self._sums[row] = self._counts[row] = 0

    def _show(self) -> None:
        if self._setup.host.show:
            self._setup.host.show(self._view, self._means)
