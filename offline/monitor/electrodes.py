"""Each electrode's state now, by the one judge of signal quality."""

from __future__ import annotations

from typing import Any, Sequence

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats
from ...modules.electrodes import positions
from ...modules.quality import FLAT, NO_ELECTRODES, UNCONNECTED, Baseline, SignalWatch, of_channels


class Electrodes:
    """Watches all of a recording's channels.

    Args:
        labels: their names.
        rate: in Hz.
        used: those that go to signal processing, from 0.
        baseline: the used ones at calibration, if known. They are then judged against it.
        are_scored: whether a model reads the used ones.
        sensors: those that OnsetExpression reads, which need not look like EEG.
    """

    def __init__(
        self,
        labels: Sequence[str],
        rate: float,
        used: list[int],
        baseline: Baseline | None,
        are_scored: bool,
        sensors: Sequence[int] = (),
    ) -> None:
        self._sensors = sensors
        self._labels, self._used, self._places = labels, used, positions(labels)
        # Among named electrodes, a silent AUX9 is a spare input, which calibration leaves out.
        is_placed = np.isfinite(self._places).all(axis=1)
        self._optional = ~is_placed & is_placed.any() & (not are_scored)
        self._watches: list[tuple[list[int], SignalWatch]] = []
        if baseline is None or len(set(used)) < len(labels):
            self._watches.append((list(range(len(labels))), SignalWatch(labels, rate, None)))
        if baseline is not None:  # last, so that its word holds
            self._watches.append((used, SignalWatch([labels[n] for n in used], rate, baseline)))

    def push(self, samples: Floats) -> None:
        """Take the next samples x channels, in µV."""
        for channels, watch in self._watches:
            watch.push(samples[:, channels])

    @property
    def bad(self) -> Booleans:
        """For each channel, whether it has a fault."""
        return np.array([bool(fault) for fault in self._faults()])

    @property
    def shared(self) -> list[str]:
        """A sentence for each fault that is no one channel's."""
        return self._watches[-1][1].shared

    @property
    def warnings(self) -> list[str]:
        """All faults but those of spare inputs, with cause and remedy."""
        spare = self._spare()
        own = (pair for n, pair in enumerate(zip(self._labels, self._faults())) if n not in spare)
        return [*of_channels(own), *self.shared]

    @property
    def notes(self) -> list[str]:
        """Of spare inputs."""
        spare = [f"{self._labels[n]} ({fault})" for n, fault in self._spare().items()]
        said = f"These inputs hold no EEG, and calibration will leave them out: {', '.join(spare)}."
        return [said] if spare else []

    def facts(self) -> list[dict[str, Any]]:
        """For each channel: ``rms`` is in µV, and None until it has been judged."""
        sizes: dict[int, float] = {}
        for channels, watch in self._watches:
            sizes.update(zip(channels, [] if watch.rms is None else watch.rms.round(1).tolist()))
        return [
            {
                "name": label,
                "fault": fault,
                "rms": sizes.get(n),
                "used": n in self._used,
                "position": place.round(3).tolist() if np.isfinite(place).all() else None,
            }
            for n, (label, fault, place) in enumerate(
                zip(self._labels, self._faults(), self._places)
            )
        ]

    def _faults(self) -> list[str]:
        faults: dict[int, str] = {}
        for channels, watch in self._watches:
            faults.update(zip(channels, watch.faults))
        return [faults[n] for n in range(len(self._labels))]

    def _spare(self) -> dict[int, str]:
        return {
            n: fault
            for n, fault in enumerate(self._faults())
            if (fault in (*NO_ELECTRODES, FLAT) and n not in self._used)
            or (fault == UNCONNECTED and self._optional[n])
            or (fault and n in self._sensors)
        }
