"""Recordings with a known truth, and the command as a function, for the calibration tests."""

import contextlib
import io
import json
import re
from typing import NamedTuple

import numpy as np

from p300kit.bci2000_bridge import DatWriter, EmbeddedHost, Parameters, State
from p300kit.cli.main import main
from p300kit.modules.participant.source import SimulatedParticipant
from p300kit.modules.processing.module import P300Processing
from p300kit.modules.speller.application import Speller
from p300kit.offline.evaluation.replay import Replay
from p300kit.offline.simulation.clock import suitable_clock
from p300kit.parameters import read_preset

LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"
NAMES = ("Fz", "Cz", "P3", "Pz", "P4", "PO7", "Oz", "PO8")
_BITS = {"StimulusCode": 8, "StimulusType": 1, "StimulusBegin": 1, "PhaseInSequence": 2}


def write_run(
    path,
    text="BRAINS",
    seed=0,
    names=NAMES,
    amplitude=18.0,
    rate=128,
    sequences=5,
    change=None,
    labels="true",
    without=(),
    lines=(),
    stop=None,
):
    """Write what a 6 x 6 P3Speller would, with 10 uV of noise and a bump 320 ms after targets.

    A flash begins every 125 ms, and pauses last 2 s. ``amplitude`` is one figure or each channel's.
    ``change`` takes and returns channels x samples. ``labels`` is true, none, or shuffled, which
    marks other letters than those that the brain responds to. ``stop`` ends the file, in seconds.
    """
    chance, step = np.random.RandomState(seed), rate // 8
    span = 2 * rate + 12 * sequences * step
    total = len(text) * span + rate
    states = {name: np.zeros(total, int) for name in _BITS}
    evoked = np.zeros(total)
    for number, letter in enumerate(text):
        cell, start = LETTERS.index(letter), number * span + rate
        marked = (cell + chance.randint(1, 6) * 7) % 36 if labels == "shuffled" else cell
        codes = np.concatenate([chance.permutation(12) + 1 for _ in range(sequences)])
        phases = [1] * rate + [2] * (len(codes) * step) + [3] * rate
        states["PhaseInSequence"][start - rate : start - rate + span] = phases
        for onset, code in zip(range(start, total, step), codes):
            lit = slice(onset, onset + step // 2)
            states["StimulusCode"][lit], states["StimulusBegin"][lit] = code, 1
            states["StimulusType"][lit] = labels != "none" and code in _codes(marked)
            evoked[onset] = code in _codes(cell)
    bump = np.exp(-(((np.arange(rate) / rate - 0.32) / 0.06) ** 2) / 2)
    sizes = np.linspace(0, 1, len(names)) * amplitude if np.isscalar(amplitude) else amplitude
    white = chance.standard_normal((len(names) + 1, total + 7))
    noise = sum(white[:, shift : shift + total] for shift in range(8)) / np.sqrt(8)
    signal = 8 * noise[1:] + 6 * noise[0] + np.outer(sizes, np.convolve(evoked, bump)[:total])
    signal = change(signal) if change else signal
    parameters = Parameters(
        [
            f"Source int SourceCh= {len(names)}",
            f"Source float SamplingRate= {rate}Hz",
            f"Source int SampleBlockSize= {step // 2}",
            f"Source list ChannelNames= {len(names)} {' '.join(names)}",
            "Application intlist NumMatrixRows= 1 6",
            "Application intlist NumMatrixColumns= 1 6",
            f"Application int NumberOfSequences= {sequences}",
            "Application float PreSequenceDuration= 1s",
            "Application float PostSequenceDuration= 1s",
            "Application matrix TargetDefinitions= 36 3 " + " ".join(f"{c} {c} 1" for c in LETTERS),
            *lines,
        ]
    )
    kept = slice(None if stop is None else round(stop * rate))
    declared = [State(name, bits) for name, bits in _BITS.items() if name not in without]
    with DatWriter(path, parameters, declared) as writer:
        writer.write(signal[:, kept], {one.name: states[one.name][kept] for one in declared})
    return path


def _codes(cell):
    return cell // 6 + 1, cell % 6 + 7


def setting(channel, value, samples=slice(None)):
    """A ``change`` that overwrites part of the signal."""

    def change(signal):
        signal[channel, samples] = value
        return signal

    return change


def simulate_run(path, preset="row-column-6x6", model=None, seed=1, **settings):
    """Let the simulated participant copy a text with our speller, and return the run's summary."""
    speller = Speller(outputs=[])
    with EmbeddedHost(SimulatedParticipant(), P300Processing(), speller) as host:
        host.load(read_preset(preset), *([model.parameters] if model else []))
        own = {"InterpretMode": 2, "DisplayResults": int(bool(model)), "PreRunDuration": "1s"}
        seeds = {"SimulatedSeed": seed, "FlashSeed": seed}
        host.configure({**suitable_clock(host.parameters, 0.07), **own, **seeds, **settings})
        host.run(path, max_blocks=20_000)
    return speller.summary


def online_scores(model, path):
    """Each flash's score from the processing module."""
    replay = Replay(model, path, {"EpochsToAverage": 1, "NumberOfSequences": 1})
    return np.array([report.score for report in replay.reports()])


def weights_of(model):
    """The Classifier as {(the recording's channel, sample), both from 1: weight}."""
    channels = model.parameters.numbers("TransmitChList")
    rows = [row for row in model.parameters["Classifier"].rows() if row[1].isdecimal()]
    return {(int(channels[int(row[0]) - 1]), int(row[1])): float(row[3]) for row in rows}


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)

    def refused(self, *words):
        """Assert that there was one message with these words, and no result."""
        assert (self.status, self.out) == (1, "")
        (line,) = self.err.splitlines()
        assert line.startswith("p300kit: error: ")
        assert [word for word in map(str, words) if word not in line] == [], line


def command(*arguments):
    """Run ``p300kit`` in this process."""
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
    return Outcome(status, out.getvalue(), without_progress(err.getvalue()))


def without_progress(errors):
    """What was printed on stderr, less the progress that a slow machine also shows."""
    return re.sub(r"(?m)^.* \(\d+ s\) (\[[# ]*\] \d+%|\.\.\.)\r?\n", "", errors)
