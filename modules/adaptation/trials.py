"""Gathering the epochs of each series of flashes, with the cells that they lit.

Only what the user saw is read: never StimulusType, the cue or the selection.
"""

from __future__ import annotations

from collections import deque
from dataclasses import dataclass, field
from typing import Collection, Sequence

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats
from ...bci2000_bridge.parameters import Parameters
from ...bci2000_bridge.states import States
from ..processing.onsets import EpochOnset
from ..stimuli import ASKING, recognise

_FLASHING = 2  # value of PhaseInSequence
_PAUSE_SECONDS = 1.5  # without that state, a gap this long ends a series
_MOST_FLASHES = 600  # that are kept of a series, so that memory is bounded


@dataclass
class Trial:
    """One series of flashes, numbered from 1 in its run. ``epochs`` holds what each one gave."""

    number: int
    flashes: list[tuple[int, ...]] = field(default_factory=list)
    epochs: list[tuple[Floats, Floats, float] | None] = field(default_factory=list)
    awaited: int = 0
    is_question: bool = False


class Trials:
    """Call ``see`` for each block, and ``add`` for each epoch, in the order of the onsets."""

    def __init__(self, parameters: Parameters, states: Collection[str]) -> None:
        self._stimuli = recognise(parameters, states)
        shown = [name for name in self._stimuli.states if name in states and name != "TargetCell"]
        self._has_phases = "PhaseInSequence" in states
        self._names = ["StimulusCode", *shown, *["PhaseInSequence"] * self._has_phases]
        self._pause = _PAUSE_SECONDS / parameters.block_duration
        self._waiting: deque[Trial] = deque()
        self._is_open, self._count, self._quiet = False, 0, 0
        self._latest: tuple[int, ...] = (0,) * len(self._names)

    def see(self, states: States, onsets: Sequence[EpochOnset]) -> None:
        """Follow one block."""
        self._quiet = 0 if onsets else self._quiet + 1
        changes = states.changes(self._names)
        events = [(sample, 0, values) for sample, values in changes]
        for _, is_onset, values in sorted([*events, *((one.sample, 1, ()) for one in onsets)]):
            if is_onset:
                self._flash(any(name in self._names and states[name] for name in ASKING))
            elif values[0]:  # an onset from a photodiode may come after these are cleared
                self._latest = values
            elif self._has_phases and values[-1] != _FLASHING:
                self._is_open = False
        if not self._has_phases and self._quiet > self._pause:
            self._is_open = False

    def add(self, epoch: tuple[Floats, Floats, float] | None) -> None:
        """Keep what the oldest awaited flash gave; None if its epoch was unusable."""
        trial = next(one for one in self._waiting if one.awaited)
        trial.awaited -= 1
        if len(trial.epochs) < _MOST_FLASHES:
            trial.epochs.append(epoch)

    def complete(self, at_the_end: bool = False) -> Trial | None:
        """The oldest series whose flashes are over and whose epochs have all come, just once."""
        if not self._waiting:
            return None
        is_flashing = self._is_open and len(self._waiting) == 1
        if not at_the_end and (self._waiting[0].awaited or is_flashing):
            return None
        return self._waiting.popleft()

    def lit(self, trial: Trial) -> Booleans:
        """Flashes x cells."""
        return self._stimuli.read(dict(zip(self._names, np.array(trial.flashes).T))).lit

    def _flash(self, is_question: bool) -> None:
        if not self._is_open:
            self._is_open, self._count = True, self._count + 1
            self._waiting.append(Trial(self._count, is_question=is_question))
        trial = self._waiting[-1]
        trial.awaited += 1
        if len(trial.flashes) < _MOST_FLASHES:
            trial.flashes.append(self._latest)
