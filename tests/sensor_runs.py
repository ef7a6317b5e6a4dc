"""Runs with a photodiode, whose light comes at known times."""

import numpy as np
from spelling_runs import NAMES, write_run

from p300kit.bci2000_bridge import DatWriter, Parameters, Recording

LIT = 5000.0


def light_of(recording, delays=(4,), missed=(), width=6):
    """The sensor's signal, and where its pulses begin. The flashes take the ``delays`` in turn."""
    flashes = np.flatnonzero(np.diff(recording.state("StimulusBegin").astype(int), prepend=0) > 0)
    starts = np.delete(flashes + np.resize(delays, len(flashes)), list(missed))
    light = np.random.RandomState(0).normal(100, 5, recording.samples)
    for start in starts:
        light[start : start + width] += LIT
    return light, starts


def with_light(source, path, light, place=2, name="Diode", **values):
    """Write a run again with ``light`` as a further channel, and with these parameters."""
    recording = Recording(source)
    parameters, names = recording.parameters, list(recording.channels)
    names.insert(place, name)
    parameters = parameters.overridden_by(
        Parameters(
            [
                "Source list ChannelNames= 0",
                "Source list TransmitChList= 1 *",
                "Filtering string OnsetExpression= %",
                "Filtering int SpatialFilterType= 0",
                f"Source list SourceChOffset= {len(names)}" + " 0" * len(names),
                f"Source list SourceChGain= {len(names)}" + " 1" * len(names),
            ]
        )
    )
    for key, value in {
        "SourceCh": len(names),
        "ChannelNames": names * bool(name),
        **values,
    }.items():
        parameters.set(key, value)
    with DatWriter(path, parameters, list(recording.states.values())) as writer:
        signal = np.insert(recording.signal(), place, light, axis=0)
        writer.write(signal, recording.read_states(recording.states))
    return path


def sensor_run(path, text="BRAINS", seed=0, delays=(2, 5, 3), missed=(), **values):
    """A run at 128 Hz whose third channel is the sensor's, and the samples at which it is lit."""
    plain = write_run(path.with_suffix(".plain"), text, seed, NAMES)
    light, starts = light_of(Recording(plain), delays, missed)
    return with_light(plain, path, light, **values), starts
