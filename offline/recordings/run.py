"""A recording, read as selections."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...bci2000_bridge.arrays import Floats, Integers
from ...bci2000_bridge.dat import Recording
from ...bci2000_bridge.files import PathLike
from ...modules.stimuli import recognise
from .converted import ConvertedRecording, NoFlashesError
from .onsets import stored_expression
from .opening import open_recording
from .selection import Selection
from .trials import Trial, read_trials


class SpellingRun:
    """The complete selections of one recording, given by its path or already open.

    Attributes:
        recording: the file.
        application: the kind of program that made it.
        menus: all that it defined.
        selections: the complete ones. An aborted run's last is left out, and so is standby.
        flashes: the number of all flashes, those of incomplete selections too.
        period: the usual seconds from one onset to the next.
        pause: the usual seconds between two series of flashes.
    """

    gain = 1.0  # on its epochs, where several people's runs are brought to one size

    def __init__(self, path: PathLike | Recording, onset_expression: str | None = None) -> None:
        self.recording = recording = path if isinstance(path, Recording) else open_recording(path)
        converted = recording if isinstance(recording, ConvertedRecording) else None
        if converted and converted.lacking:
            raise NoFlashesError(converted.lacking)
        with recording.blamed():
            stimuli = recognise(recording.parameters, recording.states)
            own = recording.parameters, recording.channels
            self.onset_expression = onset_expression or stored_expression(*own)
            self.all_trials = read_trials(recording, stimuli, onset_expression)
            self.trials = [trial for trial in self.all_trials if not any(trial.asking)]
            self.application = converted.origin if converted else stimuli.name
            self.menus = stimuli.menus
            self.flashes = sum(len(trial.onsets) for trial in self.trials)
            self.selections = _selections(self.trials)
            gaps = self.gaps()
            self.period = float(gaps.mean()) / recording.sampling_rate if len(gaps) else 0.0
            self.pause = self._pause()

    @property
    def onsets(self) -> Integers:
        """The sample at which each flash of ``selections`` began."""
        return np.concatenate([one.onsets for one in self.selections])

    def gaps(self) -> Floats:
        """The samples from each onset to the next within a series of flashes."""
        return np.concatenate([[], *(np.diff(trial.onsets) for trial in self.trials)])

    def _pause(self) -> float:
        parameters, names = (
            self.recording.parameters,
            ("PreSequenceDuration", "PostSequenceDuration"),
        )
        if all(parameters.text(name, "") for name in names) and "SampleBlockSize" in parameters:
            return sum(parameters.blocks(name) for name in names) * parameters.block_duration
        gaps = [b.onsets[0] - a.onsets[-1] for a, b in zip(self.trials, self.trials[1:])]
        return float(np.median(gaps)) / self.recording.sampling_rate - self.period if gaps else 0.0


def _selections(trials: list[Trial]) -> list[Selection]:
    has_levels = any(_region(trial) for trial in trials)
    if not has_levels:
        return [_selection(trial) for trial in trials if trial.is_complete]
    return [
        _joined(_selection(first), _selection(second))
        for first, second in zip(trials, trials[1:])
        if _region(second) and not _region(first) and second.is_complete
    ]


def _region(trial: Trial) -> int:
    return int(trial.flashes["OpenRegion"][0]) if "OpenRegion" in trial.flashes else 0


def _selection(trial: Trial) -> Selection:
    flashes, (menu, lit, sequence) = trial.flashes, trial.shown
    labels, target = flashes["StimulusType"] > 0, None
    if "TargetCell" in flashes and 0 < flashes["TargetCell"][0] <= menu.grid.size:
        target = int(flashes["TargetCell"][0]) - 1
    elif labels.any():
        target = int((lit == labels[:, None]).sum(axis=0).argmax())
    words = dict(zip(menu.word_cells, trial.note.words))
    texts = tuple(
        f"[{words[index]}]" if words.get(index) else cell.text or cell.enter
        for index, cell in enumerate(menu.cells)
    )
    codes = flashes["StimulusCode"]
    return Selection(
        trial.onsets,
        codes,
        lit,
        lit,
        sequence,
        labels,
        target,
        texts,
        menu.grid,
        1,
        menu,
        trial.note.words,
    )


def _joined(first: Selection, second: Selection) -> Selection:
    """Both levels as one selection. A region is a row, so a place within it is a column."""
    columns = np.arange(first.grid.size) % first.grid.columns
    return replace(
        first,
        onsets=np.concatenate([first.onsets, second.onsets]),
        codes=np.concatenate([first.codes, second.codes]),
        lit=np.vstack([first.lit, second.lit]),
        votes=np.vstack([first.votes, second.codes[:, None] - 1 == columns]),
        sequence=np.concatenate([first.sequence, second.sequence]),
        labels=np.concatenate([first.labels, second.labels]),
        levels=2,
    )
