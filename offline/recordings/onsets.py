"""Where a recording's epochs begin.

Offline, ``Signal()`` addresses the recording's own channels. An expression from BCI2000's
parameters is therefore traced back through the spatial filter and TransmitChList.
"""

from __future__ import annotations

from typing import Sequence

import numpy as np

from ...bci2000_bridge.arrays import Integers
from ...bci2000_bridge.channels import are_named, channel_numbers, transmitted_channels
from ...bci2000_bridge.dat import Recording
from ...bci2000_bridge.parameters import Parameters
from ...modules.processing import spatial
from ...modules.processing.onsets import DEFAULT_ONSET, OnsetDetector
from ...modules.processing.sensors import before_filter, places_in

_BLOCKS_AT_ONCE = 10_000


def stored_expression(parameters: Parameters, labels: Sequence[str]) -> str:
    """OnsetExpression, on the channels of a source with these labels."""
    text = parameters.text("OnsetExpression", "").strip() or DEFAULT_ONSET
    if not places_in(text):
        return text
    sent = transmitted_channels(parameters, labels)
    names = [labels[index] for index in sent]
    is_told = are_named(names) and all(labels.count(name) == 1 for name in names)
    return traced_back(text, parameters, names, names if is_told else channel_numbers(sent, labels))


def traced_back(
    text: str, parameters: Parameters, labels: Sequence[str], addresses: Sequence[str]
) -> str:
    """An expression on the transmitted channels, which have these labels and source addresses."""
    every = Parameters(spatial.DECLARATION.parameters).overridden_by(parameters)
    inputs = spatial.stock_labels(labels, spatial.given_names(every))
    return before_filter(text, spatial.SpatialFilter.read(every, inputs), addresses)


def as_recorded(recording: Recording, rule: str) -> str:
    """In a run that lacks StimulusBegin, a flash's code shows the same moment."""
    is_usual = "".join(rule.split()) == DEFAULT_ONSET
    return "StimulusCode>0" if is_usual and "StimulusBegin" not in recording.states else rule


def onset_expression(recording: Recording, wanted: str | None = None) -> str:
    """The rule by which epochs begin: the ``wanted`` one, or else that of the run's recording."""
    rule = wanted or stored_expression(recording.parameters, recording.channels)
    return as_recorded(recording, rule)


def detector_for(recording: Recording, expression: str) -> OnsetDetector:
    """One whose ``channels`` are the recording's."""
    has_blocks = places_in(expression) and "SampleBlockSize" in recording.parameters
    block = recording.parameters.block_size if has_blocks else 1
    return OnsetDetector(expression, recording.states, recording.channels, block)


def changes_for(recording: Recording, detector: OnsetDetector) -> tuple[Integers, Integers]:
    """The samples at which anything changes that the detector follows, and its values there."""
    if not (detector.channels and recording.samples):
        return recording.changes(detector.names)
    samples, values, step = [], [], detector.block * _BLOCKS_AT_ONCE
    for start in range(0, recording.samples, step):
        stop = min(start + step, recording.samples)
        states = recording.states_at(detector.names, np.arange(start, stop))
        table = np.column_stack([states[name] for name in detector.names])
        signal = recording.aligned_signal(start, stop, detector.channels)
        table = np.column_stack([table, detector.truths(table, signal)])
        changed = np.flatnonzero(np.r_[True, (table[1:] != table[:-1]).any(axis=1)])
        samples.append(start + changed)
        values.append(table[changed])
    return np.concatenate(samples), np.concatenate(values)
