"""The simulated participant as a source module."""

from __future__ import annotations

import random
from typing import Mapping

from ...bci2000_bridge.arrays import Floats
from ...bci2000_bridge.channels import channel_labels
from ...bci2000_bridge.limits import MAX_CHANNELS
from ...bci2000_bridge.module import Declaration, Module, Setup, SignalProperties
from ...bci2000_bridge.parameters import Parameters
from ...bci2000_bridge.states import States
from . import mishaps
from .attention import Attention
from .head import Head, Traits

DEFAULT_MONTAGE = ("Fz", "Cz", "P3", "Pz", "P4", "PO7", "Oz", "PO8")

_OWN = Declaration(
    (
        "Source:Simulated%20Participant float SimulatedAmplitude= 8 8 0 % "
        "// peak of the P300 in microvolts; 0 gives pure noise",
        "Source:Simulated%20Participant float SimulatedNoise= 10 10 0 % "
        "// RMS of the background EEG in microvolts",
        "Source:Simulated%20Participant float SimulatedLatency= 330ms 330ms 0 % "
        "// time from a flash to the P300's peak",
        "Source:Simulated%20Participant float SimulatedDelay= 0ms 0ms 0 % "
        "// by which the whole response comes late, as with a slow monitor or amplifier",
        "Source:Simulated%20Participant float SimulatedBlinks= 6 6 0 120 // blinks a minute",
        "Source:Simulated%20Participant string SimulatedText= % % % % "
        "// what the participant wants to type in free spelling; after it they attend to nothing",
        "Source:Simulated%20Participant int SimulatedSeed= 0 0 0 2147483647 "
        "// seed of the EEG; 0 draws a new one for each run",
    )
)
DECLARATION = _OWN + mishaps.DECLARATION


class SimulatedParticipant(Module):
    """Simulated EEG from someone who watches our speller, or BCI2000's P3Speller.

    It has 1/f noise, alpha and blinks. An attended flash adds an N200 at the back of the head and
    a P300 at the top, with jittered latency, and weaker soon after the last. A flash next to the
    attended cell adds a little of both. The participant can look away, respond late, or get a bad
    electrode.
    """

    def declare(self) -> Declaration:
        return DECLARATION

    def preflight(self, setup: Setup) -> SignalProperties:
        parameters = setup.parameters
        _traits(parameters, mishaps.Mishaps(parameters, _labels(parameters), 0).steady_delay)
        parameters.integer("SimulatedSeed", 0, 2**31 - 1)
        if _has_speller(setup):
            Attention(parameters).check()
        return SignalProperties(_labels(parameters), parameters.block_size)

    def initialize(self, setup: Setup) -> None:
        self._setup = setup

    def start_run(self, states: States) -> None:
        parameters = self._setup.parameters
        seed = parameters.integer("SimulatedSeed") or random.SystemRandom().getrandbits(31)
        self._mishaps = mishaps.Mishaps(parameters, _labels(parameters), seed)
        traits = _traits(parameters, self._mishaps.steady_delay)
        self._head = Head(_labels(parameters), parameters.sampling_rate, traits, seed)
        self._attention = Attention(parameters) if _has_speller(self._setup) else None
        self._block = parameters.block_size

    def process(self, signal: Floats, states: States) -> Floats:
        self._mishaps.follow(states)
        strength = self._attention.watch(states) if self._attention else 0.0
        if strength and not mishaps.is_away(states):
            self._head.evoke(strength, mishaps.lateness(states))
        return self._mishaps.spoil(self._head.read(self._block), states)

    def stop_run(self, states: States) -> Mapping[str, str]:
        mishaps.clear(states)
        return {}


def _has_speller(setup: Setup) -> bool:
    return "TargetDefinitions" in setup.parameters and "SelectedTarget" in setup.states


def _labels(parameters: Parameters) -> tuple[str, ...]:
    count = parameters.integer("SourceCh", 1, MAX_CHANNELS)
    labels = channel_labels(parameters, count)
    unnamed = labels == tuple(str(number + 1) for number in range(count))
    return (*DEFAULT_MONTAGE, *labels[len(DEFAULT_MONTAGE) :])[:count] if unnamed else labels


def _traits(parameters: Parameters, delay: float) -> Traits:
    return Traits(
        parameters.number("SimulatedAmplitude", 0),
        parameters.number("SimulatedNoise", 0),
        parameters.seconds("SimulatedLatency", 0.8),
        parameters.number("SimulatedBlinks", 0, 120),
        delay,
    )
