"""One growing recording, and all that can be said of it so far."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np

from ...bci2000_bridge.channels import transmitted_channels
from ...bci2000_bridge.dat_tail import GrowingRecording
from ...bci2000_bridge.errors import FileError, P300KitError, ParameterError
from ...modules.processing.sensors import sensors_among
from ..model import Model
from ..recordings.onsets import onset_expression
from .electrodes import Electrodes
from .scoring import Scoring, own_model
from .spelling import Spelling

_PIECE_SECONDS = 1.6  # read at once, so that an epoch knows which channels were bad in its time
_ALARMS = {1: "asking", 2: "sounding"}


class Run:
    """Reads a recording piece by piece. Its electrodes are judged even if nothing else can be.

    Args:
        path: the ``.dat`` file.
        model: to use in place of the one in the recording's parameters.
        scores: false for an earlier run, of which only the epochs are wanted.
    """

    def __init__(self, path: Path, model: Model | None = None, scores: bool = True) -> None:
        self.recording = recording = GrowingRecording(path)
        parameters, rate = recording.parameters, recording.sampling_rate
        with recording.blamed():
            self._block = parameters.block_size if "SampleBlockSize" in parameters else 1
        self.block_seconds = self._block / rate
        self._warnings: list[str] = []
        self._notes: list[str] = []
        self._is_given = model is not None
        self._scoring = scoring = self._score_with(model) if scores else None
        used = scoring.channels if scoring else self._transmitted()
        baseline = scoring.chain.knowledge.baseline if scoring else None
        self.spelling: Spelling | None = None
        sensors = []
        try:
            wanted = scoring.model.onset_expression if scoring else None
            expression = onset_expression(recording, wanted)
            sensors = sensors_among(expression, recording.channels)
            self.spelling = Spelling(recording, self._block, expression, scoring)
        except (ParameterError, FileError) as error:
            self._notes.append(f"Only the electrodes are shown. {path.name}: {error}")
        self.electrodes = Electrodes(
            recording.channels, rate, used, baseline, bool(scoring), sensors
        )
        self._flags = {name: 0 for name in ("Standby", "Alarm") if name in recording.states}

    def advance(self) -> bool:
        """Take in a bounded piece of what is new, and say whether there was any."""
        recording = self.recording
        if not recording.advance(self._block, max(round(_PIECE_SECONDS / self.block_seconds), 1)):
            return False
        samples = recording.signal(recording.start, recording.samples).T
        with np.errstate(over="ignore", invalid="ignore"):  # a damaged file holds any number
            self.electrodes.push(samples)
        names = list(self._flags)
        self._flags = dict(zip(names, recording.piece_states(names)[-1].tolist()))
        if self.spelling:
            try:
                self.spelling.push(samples, self.electrodes.bad)
            except ParameterError as error:
                self.spelling = None
                self._warnings.append(
                    f"Only the electrodes are shown. {recording.path.name}: {error}"
                )
        return True

    def facts(self) -> dict[str, Any]:
        """The run's part of the monitor's state."""
        recording, scoring = self.recording, self._scoring
        facts = self.spelling.facts() if self.spelling else {"warnings": []}
        warnings = [*self.electrodes.warnings, *self._warnings, *facts["warnings"]]
        notes = [*self.electrodes.notes, *self._notes]
        if scoring and self.spelling:
            facts["model"] = scoring.facts()
            notes += filter(None, [scoring.fitted])
            # A calibration often runs with an old model still loaded, which does no harm.
            if self._is_given or self.spelling.has_feedback:
                adapts = recording.parameters.text("Adaptation", "0").strip() == "1"
                if self._is_given or not adapts:
                    warnings += scoring.warnings
                else:
                    notes += [f"Before adaptation: {one}" for one in scoring.warnings]
        return {
            **facts,
            "file": str(recording.path),
            "subject": recording.parameters.text("SubjectName", ""),
            "seconds": round(recording.samples / recording.sampling_rate, 3),
            "channels": self.electrodes.facts(),
            "shared_fault": bool(self.electrodes.shared),
            "standby": bool(self._flags.get("Standby")),
            "alarm": _ALARMS.get(self._flags.get("Alarm", 0)),
            "warnings": warnings,
            "notes": notes,
        }

    def _score_with(self, given: Model | None) -> Scoring | None:
        try:
            model = given or own_model(self.recording)
            scoring = Scoring(model, self.recording, self._block) if model else None
        except P300KitError as error:
            said = f"No accuracy can be shown. {error}"
            (self._warnings if given else self._notes).append(said)
            return None
        if scoring and scoring.chain.scorer.is_self_calibrating:
            self._notes.append("The speller calibrates itself, so there is no model to test.")
            return None
        return scoring

    def _transmitted(self) -> list[int]:
        try:
            return transmitted_channels(self.recording.parameters, self.recording.channels)
        except ParameterError:
            return list(range(len(self.recording.channels)))
