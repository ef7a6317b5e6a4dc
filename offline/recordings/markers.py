"""Channels that carry the target's marker, which would give a perfect model of nothing."""

from __future__ import annotations

from typing import Sequence

import numpy as np

from ...bci2000_bridge.arrays import Booleans
from .dataset import Dataset

_EARLY_SECONDS = 0.06  # no response of the brain to a flash begins so soon
_FLASHES = 60  # of each class, spread over the runs
_SEPARATION, _STANDARD_ERRORS = 1.2, 5.0
_REGULAR = 0.8  # share of equal gaps between targets at which the order counts as fixed


def carry_the_marker(dataset: Dataset, channels: Sequence[int]) -> Booleans:
    """For each channel, whether it tells targets from other flashes before the brain could."""
    labels, none = dataset.labels, np.zeros(len(channels), bool)
    classes = [np.flatnonzero(labels), np.flatnonzero(~labels)]
    gaps = np.bincount(np.diff(classes[0]), minlength=1)
    # In a fixed order, the response to the last target lies under the next one's beginning.
    if min(map(len, classes)) < 6 or gaps.max() > _REGULAR * gaps.sum():
        return none
    width = max(round(_EARLY_SECONDS * dataset.sampling_rate), 1)
    onsets = np.concatenate([run.onsets for run in dataset.runs])
    owners = np.repeat(range(len(dataset.runs)), [len(run.onsets) for run in dataset.runs])
    columns = [dataset.columns(run, channels) for run in dataset.runs]
    steps = []
    for flashes in classes:
        own = []
        for flash in flashes[:: -(-len(flashes) // _FLASHES)].tolist():
            run, onset = int(owners[flash]), int(onsets[flash])
            signal = dataset.runs[run].recording.signal(
                max(onset - width, 0), onset + width, columns[run]
            )
            if signal.shape[1] == 2 * width and np.isfinite(signal).all():
                own.append(signal[:, width:].mean(axis=1) - signal[:, :width].mean(axis=1))
        if len(own) < 6:
            return none
        steps.append(np.array(own))
    # Medians, so that an artefact neither hides a marker nor makes one.
    centres = [np.median(own, axis=0) for own in steps]
    deviations = np.vstack([own - centre for own, centre in zip(steps, centres)])
    spread = 1.4826 * np.median(np.abs(deviations), axis=0)
    error = 1.25 * np.sqrt(sum(1 / len(own) for own in steps))
    found: Booleans = np.abs(centres[0] - centres[1]) > spread * max(
        _SEPARATION, _STANDARD_ERRORS * error
    )
    return found
