"""What a worker measures of one person in one condition, for several of the papers."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, Callable, Dict, Sequence

import numpy as np

from ...bci2000_bridge.arrays import Floats
from ...bci2000_bridge.channels import find_channel
from ...bci2000_bridge.errors import P300KitError
from ..analyses.contrast import Contrast
from ..analyses.epochs import VIEWING, Epochs
from ..calibration.recipe import Recipe
from ..recordings.channel_lists import channels_named
from ..recordings.dataset import Dataset
from ..study.measuring import Fitted
from ..study.summaries import Summary
from .cohort import REASON
from .sections import NotAllowedError

Topic = Dict[str, Any]

# Everyone's responses are brought to these times, whatever their recordings' rates.
TIMES: Floats = np.arange(-25, 205) / 256


def topics(**makers: Callable[[], Topic]) -> Summary:
    """Each topic, or the reason why it cannot be measured. That costs no other."""
    summary = {}
    for name, make in makers.items():
        try:
            summary[name] = make()
        except P300KitError as error:
            if isinstance(error.__cause__, OSError):
                raise  # the row is tried again
            summary[name] = {REASON: [str(error)]}
    return summary


def all_runs(fitted: Fitted) -> Dataset:
    """The train and the test runs together."""
    tested = fitted.evaluation.dataset.runs if fitted.task.test else ()
    return Dataset([*fitted.calibration.validation.dataset.runs, *tested])


def responses_at(fitted: Fitted, dataset: Dataset, electrodes: Sequence[str]) -> Topic:
    """At those of a paper's electrodes that are there, or else at the user's own channels."""
    labels = dataset.channels
    found = {name: find_channel(name, labels) for name in electrodes}
    names = {labels[index]: name for name, index in found.items() if index is not None}
    if not names and fitted.task.recipe.channels:
        chosen = channels_named(fitted.task.recipe.channels, labels)
        names = {labels[index]: labels[index] for index in chosen}
    if not names:
        raise NotAllowedError(
            f"The recordings have none of the electrodes {', '.join(electrodes)}. "
            "Name others with --channels."
        )
    recipe = replace(VIEWING, channels=tuple(names), feature_rate=256.0, window=(0.0, 0.82))
    topic = responses(dataset, recipe, TIMES)
    return {**topic, "channels": [names[label] for label in topic["channels"]]}


def responses(dataset: Dataset, recipe: Recipe, times: Floats) -> Topic:
    """``means`` is non-targets and targets x times x channels, in microvolts."""
    epochs = Epochs(dataset, recipe, float(times[0]) - 0.02)
    epochs.require_both_classes()
    means = [resampled(own, epochs.times, times) for own in Contrast.of(epochs).means]
    return {"channels": list(epochs.channels), "times": times, "means": np.array(means, np.float32)}


def resampled(values: Floats, given: Floats, wanted: Floats) -> Floats:
    """Times x channels at other times."""
    return np.array([np.interp(wanted, given, own) for own in values.T]).T
