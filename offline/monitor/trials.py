"""From states, as they are recorded, to series of flashes."""

from __future__ import annotations

from collections import deque
from dataclasses import dataclass, field
from typing import Mapping

import numpy as np

from ...bci2000_bridge.arrays import Floats, Integers
from ...bci2000_bridge.dat import Recording
from ...modules.processing.onsets import EpochOnset
from ...modules.stimuli import ASKING, Stimuli
from ..recordings.onsets import detector_for
from ..recordings.selection import Selection

SENSED = "Signal()"  # stands among the states, for the truth of an expression of the signal
_FLASHING, _AFTER = 2, 3  # values of PhaseInSequence
_PAUSE_PERIODS = 4  # without that state, a gap of this many flashes' time ends a series
_MOST_FLASHES = 1000  # a longer series is taken in parts, which bounds the memory
_UNSEEN_SECONDS = 10.0


@dataclass
class Trial:
    """A series of flashes. Epochs and scores come later than it, by their onset's sample.

    ``is_whole`` says that it ran to its pause, and ``selected`` is the cell chosen then, from 0.
    """

    onsets: list[int] = field(default_factory=list)
    states: list[Mapping[str, int]] = field(default_factory=list)
    epochs: dict[int, Floats] = field(default_factory=dict)
    scores: dict[int, tuple[float, bool, Floats]] = field(default_factory=dict)
    is_over: bool = False
    is_whole: bool = False
    selected: int | None = None

    def selection(self, stimuli: Stimuli) -> Selection:
        """Its flashes so far, as the rest of p300kit takes them."""
        flashes = {name: np.array([own[name] for own in self.states]) for name in self.states[0]}
        menu, lit, sequence = stimuli.read(flashes)
        labels, target = flashes["StimulusType"] > 0, None
        if 0 < self.states[0].get("TargetCell", 0) <= menu.grid.size:
            target = self.states[0]["TargetCell"] - 1
        elif labels.any():
            target = int((lit == labels[:, None]).sum(axis=0).argmax())
        texts = tuple(cell.text or cell.enter for cell in menu.cells)
        onsets, codes = np.array(self.onsets), flashes["StimulusCode"]
        return Selection(
            onsets, codes, lit, lit, sequence, labels, target, texts, menu.grid, 1, menu
        )


def is_asking(states: Mapping[str, int]) -> bool:
    """Whether our speller flashes a question, and not its cells."""
    return any(states.get(name) for name in ASKING)


class TrialFinder:
    """Follows one run. Flashes in standby or for the alarm belong to no trial.

    ``trials`` holds those that nobody has taken yet, and ``names`` are the states that it needs.
    """

    def __init__(self, recording: Recording, stimuli: Stimuli, expression: str) -> None:
        self._detector = detector_for(recording, expression)
        others = ("PhaseInSequence", *ASKING, *stimuli.states)
        self.names = (*self._detector.names, *(n for n in others if n in recording.states))
        self.trials: deque[Trial] = deque()
        self.flashes = 0
        self._recording, self._expression = recording, expression
        self._lit: Mapping[str, int] = {}
        self._gaps: deque[int] = deque(maxlen=15)
        self._last = self._unseen = self._sample = 0
        self._is_flashing = False

    def sensed(self, start: int, states: Mapping[str, Integers]) -> dict[str, Integers]:
        """``SENSED`` at each sample of a piece with these states, if the expression needs it."""
        detector = self._detector
        if not detector.channels:
            return {}
        table = np.column_stack([states[name] for name in detector.names])
        signal = self._recording.aligned_signal(start, start + len(table), detector.channels)
        return {SENSED: detector.truths(table, signal).astype(np.int64)}

    def step(self, sample: int, states: Mapping[str, int]) -> list[EpochOnset]:
        """Follow a change of the states, and return the onsets of the epochs to cut."""
        self.wait_until(sample)
        earlier = self._lit
        if states["StimulusCode"]:  # a photodiode's onset may come after the states are cleared
            self._lit = states
        names = (*self._detector.names, *[SENSED] * bool(self._detector.channels))
        found = self._detector.find([(sample, [states[name] for name in names])])
        self.flashes += len(found)
        self._is_flashing = states.get("PhaseInSequence") == _FLASHING
        if found:
            self._unseen = 0
        if is_asking(states):
            self._close(False)
            return []
        for onset in found:
            own = self._lit if onset.sample == sample else earlier
            self._add(onset, {**own, "StimulusCode": onset.code, "StimulusType": onset.type})
        if not self._is_flashing and "PhaseInSequence" in states:
            self._close(states["PhaseInSequence"] == _AFTER)
        return found

    def wait_until(self, sample: int) -> None:
        """Let time pass with no change."""
        self._unseen += (sample - self._sample) * self._is_flashing
        self._sample = sample
        if "PhaseInSequence" in self._recording.states or not self._gaps:
            return
        if sample - self._last > _PAUSE_PERIODS * sorted(self._gaps)[len(self._gaps) // 2]:
            self._close(True)

    @property
    def warnings(self) -> list[str]:
        """What is wrong with the flashes' states."""
        said = []
        if self._detector.gapless and "EpochRejected" not in self._recording.states:
            said.append(
                "Flashes follow one another with no gap in the states, so stock processing misses "
                "them. Spell with p300kit's processing, or make ISIMinDuration at least one block."
            )
        if not self.flashes and self._unseen > _UNSEEN_SECONDS * self._recording.sampling_rate:
            said.append(
                f"The speller is flashing, but OnsetExpression ({self._expression}) finds no "
                "flash. Check that parameter, and the photodiode or trigger if it reads one."
            )
        return said

    def _add(self, onset: EpochOnset, states: Mapping[str, int]) -> None:
        if self.trials and len(self.trials[-1].onsets) >= _MOST_FLASHES:
            self._close(True)
        if not self.trials or self.trials[-1].is_over:
            self.trials.append(Trial())
        else:
            self._gaps.append(onset.sample - self._last)
        self._last = onset.sample
        self.trials[-1].onsets.append(onset.sample)
        self.trials[-1].states.append(states)

    def _close(self, is_whole: bool) -> None:
        if self.trials and not self.trials[-1].is_over:
            self.trials[-1].is_over, self.trials[-1].is_whole = True, is_whole
