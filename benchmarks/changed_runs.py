"""Real runs with their labels cut out and one thing changed, and what the product makes of them."""

import contextlib
import logging

import numpy as np

from p300kit.bci2000_bridge import DatWriter, Parameters, Recording
from p300kit.offline import Dataset
from p300kit.offline.evaluation.replay import Replay

LABELS = ("StimulusType", "SelectedTarget", "SelectedRow", "SelectedColumn", "SelectedStimulus")
EVERY_FLASH = {"NumberOfSequences": 1, "EpochsToAverage": 1}


def rewrite(source, path, change=None, labelled=0, selections=slice(None)):
    """Copy some selections of a run. Only the first ``labelled`` keep their labels.

    ``change`` takes the signal and the rate. Returns the selections with their true labels.
    """
    recording, every = Recording(source), Dataset.read(source).selections
    gaps = [(a.onsets[-1] + 3 * b.onsets[0]) // 4 for a, b in zip(every, every[1:])]
    cuts, (first, stop, _) = [0, *gaps, recording.samples], selections.indices(len(every))
    signal = recording.signal()
    signal = change(signal, recording.sampling_rate) if change else signal
    states = recording.read_states(recording.states)
    for name in {*LABELS, "StimulusTypeRes"} & set(states):
        states[name][cuts[min(first + labelled, stop)] :] = 0
    header = Parameters(recording.parameters.values())
    header.set("SourceChGain", [1] * len(signal))
    header.set("SourceChOffset", [0] * len(signal))
    for name in ("TextToSpell", "TextResult", "ToBeCopied"):
        if name in header:
            header.set(name, "")
    size = header.block_size
    part = slice(cuts[first] // size * size, cuts[stop])
    with DatWriter(path, header, list(recording.states.values())) as writer:
        writer.write(signal[:, part], {name: values[part] for name, values in states.items()})
    return every[first:stop]


def later(seconds):
    def change(signal, rate):
        places = np.arange(signal.shape[1]) - round(seconds * rate)
        return signal[:, places.clip(0, len(places) - 1)]

    return change


def times(factor):
    return lambda signal, rate: signal * factor


def noisy(channel, size=300):
    def change(signal, rate):
        signal[channel] += size * np.random.RandomState(channel).standard_normal(signal.shape[1])
        return signal

    return change


@contextlib.contextmanager
def listening():
    """Yield the list of what is logged meanwhile."""
    said, logger, handler = [], logging.getLogger("p300kit"), logging.Handler()
    handler.emit = lambda record: said.append(record.getMessage())
    logger.addHandler(handler)
    try:
        yield said
    finally:
        logger.removeHandler(handler)


def replayed(model, path, selections, **settings):
    """Each selection's scores from the running module, and the state that it leaves."""
    replay = Replay(model, path, {**EVERY_FLASH, "SingleEpochMode": 1, **settings})
    scores = np.array([report.score for report in replay.reports()])
    ends = np.cumsum([len(one.onsets) for one in selections])
    assert len(scores) == ends[-1]
    return np.split(scores, ends[:-1]), replay.memory
