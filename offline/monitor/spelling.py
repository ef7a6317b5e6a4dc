"""The flashes of a growing run: its trials, responses, text and scores, kept in step."""

from __future__ import annotations

from collections import deque
from typing import Any

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats
from ...bci2000_bridge.dat_tail import GrowingRecording
from ...modules.processing.onsets import EpochOnset
from ...modules.stimuli import recognise
from ..recordings.labels import impossible_labels, other_text
from ..recordings.selection import Selection
from .responses import Epochs, Responses
from .scoring import Scoring
from .text import Transcript
from .trials import Trial, TrialFinder, is_asking

_CHECKED = (3, 20)  # the run's first selections are held against its text: at least, at most


class Spelling:
    """Follows a recording's pieces. It raises ``ParameterError`` if the flashes cannot be read.

    ``labelled`` holds the copy-spelled trials that nobody has taken yet, each with a mark of its
    content. ``level`` is the usual channel's RMS in µV, and ``markers`` are the channels that
    carry the target's flag.
    """

    def __init__(
        self, recording: GrowingRecording, block: int, expression: str, scoring: Scoring | None
    ) -> None:
        self._recording, self._block, self._scoring = recording, block, scoring
        self._stimuli = recognise(recording.parameters, recording.states)
        self._finder = TrialFinder(recording, self._stimuli, expression)
        self._transcript = Transcript(recording, self._stimuli)
        self.has_feedback = self._transcript.has_feedback
        self.responses = Responses(len(recording.channels), recording.sampling_rate, block)
        self._names = list(dict.fromkeys([*self._finder.names, *self._transcript.names]))
        self._length = max(self.responses.length, scoring.length if scoring else 0)
        self.labelled: deque[tuple[Epochs, int]] = deque()
        self.level = 0.0
        self.markers: Booleans = np.zeros(len(recording.channels), bool)
        self._first: list[Selection] = []
        self._label_fault = ""
        self._last: Trial | None = None
        self._right = self._selected = 0
        self._is_by_selection = False

    def push(self, samples: Floats, bad: Booleans) -> None:
        """Take the recording's last piece, as samples x channels, and which channels are bad."""
        recording, trials = self._recording, self._finder.trials
        onsets = self._follow_states()
        for sample, epoch in self.responses.push(samples, onsets, bad):
            for trial in trials:
                if trial.onsets[0] <= sample <= trial.onsets[-1]:
                    trial.epochs[sample] = epoch
        if self._scoring:
            for sample, score in self._scoring.push(recording.start, recording.samples, onsets):
                for trial in trials:
                    if trial.onsets[0] <= sample <= trial.onsets[-1]:
                        trial.scores[sample] = score
        while trials and self._is_ready(trials[0]):
            self._conclude(trials.popleft())
        if trials:
            trials[-1].selection(self._stimuli)  # flashes that cannot be read are refused here

    def finish(self) -> bool:
        """Count the trials that ended too late for their last epochs, and say if there were any."""
        trials, count = self._finder.trials, len(self._finder.trials)
        while trials and trials[0].is_over:
            self._conclude(trials.popleft())
        return len(trials) < count

    def facts(self) -> dict[str, Any]:
        """This part of the monitor's state."""
        pairs = [(trial, trial.selection(self._stimuli)) for trial in self._finder.trials]
        under_way = [
            self.responses.usable(trial, one, one.labels)
            for trial, one in pairs
            if one.target is not None
        ]
        responses = self.responses.facts([epochs for epochs in under_way if epochs])
        warnings = [*self._finder.warnings, *filter(None, [self._label_fault])]
        if self.markers.any():
            names = ", ".join(np.array(self._recording.channels)[self.markers])
            warnings.append(
                f"The target's marker shows in {names}, before the brain could respond. Leave "
                "such channels out of TransmitChList, or keep the trigger's cable away from them."
            )
        return {
            **self._transcript.facts(),
            "application": self._stimuli.name,
            "flashes": self._finder.flashes,
            "selections": {"right": self._right, "of": self._selected},
            "responses": {**responses, "by_selection": self._is_by_selection},
            "warnings": warnings,
        }

    def _follow_states(self) -> list[EpochOnset]:
        """The onsets in the last piece, counted from its start."""
        start, values = self._recording.start, self._recording.piece_states(self._names)
        sensed = self._finder.sensed(start, dict(zip(self._names, values.T)))
        names, values = [*self._names, *sensed], np.column_stack([values, *sensed.values()])
        matters = np.r_[True, (values[1:] != values[:-1]).any(axis=1)]
        if "SpellerNote" in self._names:  # two blocks of a note may be alike
            matters[:: self._block] |= values[:: self._block, self._names.index("SpellerNote")] > 0
        onsets, trials = [], self._finder.trials
        for index, row in zip(np.flatnonzero(matters).tolist(), values[matters].tolist()):
            states = dict(zip(names, row))
            onsets += self._finder.step(start + index, states)
            self._last = None if is_asking(states) else trials[-1] if trials else self._last
            cell = self._transcript.step(states, index % self._block == 0)
            if cell is not None and self._last and self._last.selected is None:
                self._last.selected = cell
                target = self._last.selection(self._stimuli).target
                if target is not None and self.has_feedback:
                    self._right += cell == target
                    self._selected += 1
        self._finder.wait_until(self._recording.samples)
        return [onset._replace(sample=onset.sample - start) for onset in onsets]

    def _is_ready(self, trial: Trial) -> bool:
        """Whether it has its epochs, and a target or a selection if it will get one."""
        if not trial.is_over or trial.onsets[-1] + self._length > self._recording.samples:
            return False
        is_labelled = any(states["StimulusType"] for states in trial.states)
        return is_labelled or trial.selected is not None or len(self._finder.trials) > 1

    def _conclude(self, trial: Trial) -> None:
        one = trial.selection(self._stimuli)
        if self._scoring and trial.is_whole:
            self._scoring.add(trial, one)
        if one.target is None:
            if trial.selected is not None and trial.selected < one.grid.size and self.has_feedback:
                self._is_by_selection = True
                self._average(trial, one, one.lit[:, trial.selected])
            return
        epochs = self._average(trial, one, one.labels)
        self.markers = self.responses.markers()
        if trial.is_whole and len(self._first) < _CHECKED[1]:
            self._first.append(one)
            self._check_labels()
        if epochs and trial.is_whole and not impossible_labels(self._recording, [one]):
            self.labelled.append((epochs, hash(np.sign(epochs.values[-1]).tobytes())))

    def _average(self, trial: Trial, one: Selection, labels: Booleans) -> Epochs | None:
        epochs = self.responses.usable(trial, one, labels)
        if epochs is None or not len(epochs.labels):
            return None
        self.responses.add(epochs)
        self.level = self.responses.level
        return epochs

    def _check_labels(self) -> None:
        fault = impossible_labels(self._recording, self._first)
        if fault:
            fault += " Check the application's layout and states before you calibrate."
        elif len(self._first) >= _CHECKED[0]:
            fault = other_text(self._recording, self._first)
        self._label_fault = fault
