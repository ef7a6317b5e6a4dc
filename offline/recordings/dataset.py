"""Several runs of one montage and rate, taken together."""

from __future__ import annotations

import copy
import itertools
import logging
import math
import os
from typing import Callable, Iterable, Iterator, Sequence, Union

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats, Integers
from ...bci2000_bridge.channels import are_named, comparable_names, same_names
from ...bci2000_bridge.dat import Recording
from ...bci2000_bridge.dat_header import CutShortError
from ...bci2000_bridge.errors import FileError
from ...bci2000_bridge.files import PathLike
from ...modules.processing.chain import FrontEnd
from ...modules.quality import unless_responses
from ..progress import Progress, silent
from .converted import NoFlashesError
from .copies import Copies
from .finding import find_recordings
from .labels import impossible_labels
from .run import SpellingRun
from .selection import Selection
from .windows import windows

log = logging.getLogger(__name__)

_TO_LABEL = {
    "EDF": "It needs the signal CurrentTarget or StimulusType.",
    **dict.fromkeys(("array", "MNE"), "Give make_dataset the targets."),
}


class Dataset:
    """The selections of some runs, with their flashes numbered straight through.

    Args:
        runs: one or more, of one sampling rate. ``Dataset.read`` makes them from files.

    Attributes:
        selections: those of all runs, in order.
        channels: the first run's channel labels.
        sampling_rate: in Hz.
        labels: for each flash, whether it held the target.
        owners: for each flash, its index in ``selections``.
    """

    def __init__(self, runs: Sequence[SpellingRun]) -> None:
        self.runs = tuple(runs)
        self.channels = runs[0].recording.channels
        self.sampling_rate = runs[0].recording.sampling_rate
        self.selections: list[Selection] = [one for run in runs for one in run.selections]
        self.labels: Booleans = np.concatenate([one.labels for one in self.selections])
        sizes = [len(one.onsets) for one in self.selections]
        self.owners: Integers = np.repeat(np.arange(len(sizes)), sizes)
        self._ends = np.cumsum(sizes)
        for run in runs[1:]:
            if not math.isclose(run.recording.sampling_rate, self.sampling_rate, rel_tol=1e-4):
                raise FileError(
                    f"{run.recording.path}: was sampled at {run.recording.sampling_rate:g} Hz, and "
                    f"{runs[0].recording.path} at {self.sampling_rate:g} Hz. Give runs of one rate."
                )

    @classmethod
    def read(
        cls,
        paths: Runs,
        labelled: bool = False,
        onset_expression: str | None = None,
        progress: Progress = silent,
    ) -> Dataset:
        """Read the complete selections of some recordings.

        A run that has no selection to keep is left out with a warning, unless all are like it. So
        is a copy of an earlier run, and a file that is cut short, and EDF without flashes.

        Args:
            paths: one or several ``.dat`` or ``.edf`` files, folders, wildcards or datasets.
            labelled: keep only the selections that have a target.
            onset_expression: an expression that rises where an epoch begins; by default
                each recording's own.
            progress: called with a task's name, its steps done and its steps in all.
        """
        runs, faults = [], []
        for run in _opened(paths, onset_expression, progress):
            if isinstance(run, str):
                faults.append(run)
                continue
            path = run.recording.path
            if not run.selections:
                faults.append(f"{path}: holds no complete selection. Record a longer run.")
                continue
            if fault := impossible_labels(run.recording, run.selections):
                if labelled:
                    faults.append(f"{path}: {fault} Mend it, or calibrate with --no-labels.")
                    continue
                log.warning("%s: %s Its labels are ignored.", path, fault)
                run.selections = [one.unlabelled() for one in run.selections]
            if labelled:
                every, run.selections = (
                    run.selections,
                    [s for s in run.selections if s.labels.any()],
                )
                if 0 < len(run.selections) < len(every):
                    lacking = f"{len(every) - len(run.selections)} of the {len(every)} selections"
                    faults.append(f"{lacking} of {path}: they have no labels in StimulusType.")
            if run.selections:
                runs.append(run)
            else:
                faults.append(
                    f"{path}: has no labels: no flash is marked as a target. "
                    + _TO_LABEL.get(run.application, "Record in copy spelling (InterpretMode 2).")
                )
        if not runs:
            raise FileError(faults[0])
        for fault in faults:
            log.warning("Left out %s", fault)
        return cls(runs)

    def changed(self, selections: Iterable[Selection | None]) -> Dataset:
        """The same runs with other selections.

        Args:
            selections: one in place of each of the dataset's, or None to leave it out.
        """
        given, runs = iter(selections), [copy.copy(run) for run in self.runs]
        for run in runs:
            run.selections = list(filter(None, itertools.islice(given, len(run.selections))))
        return Dataset([run for run in runs if run.selections])

    def artifacts(self, outlying: Booleans) -> Booleans:
        """Those of the outlying epochs that are not merely strong responses.

        Args:
            outlying: for each flash, whether its epoch is far larger than most.
        """
        if self.labels.any():
            return unless_responses(outlying, self.labels[:, None], least=0.5)
        parts = zip(np.split(outlying, self._ends[:-1]), self.selections)
        return np.concatenate([unless_responses(own, one.lit) for own, one in parts])

    def sequence_numbers(self) -> Integers:
        """Each flash's sequence, numbered straight through."""
        sequences = np.concatenate([one.sequence for one in self.selections])
        # Each level of a selection numbers its sequences from 0 again.
        begins = np.diff(self.owners, prepend=0) | np.diff(sequences, prepend=0)
        return np.cumsum(begins != 0)

    def split(self, values: Floats) -> list[Floats]:
        """Each selection's part of an array.

        Args:
            values: an entry or a row for each flash.
        """
        return np.split(values, self._ends[:-1])

    def columns(self, run: SpellingRun, channels: Sequence[int]) -> list[int]:
        """Where a run holds some channels of the first run: by name, if both name them.

        Args:
            run: one of ``runs``.
            channels: indices into the first run's channels, from 0.
        """
        first, other = self.runs[0].recording, run.recording
        if same_names(other.channels, self.channels):
            return list(channels)
        is_reordered = sorted(other.channels) == sorted(self.channels)
        if is_reordered or (are_named(other.channels) and are_named(self.channels)):
            return named_columns(other, [self.channels[index] for index in channels], first.path)
        if len(other.channels) != len(self.channels):
            raise FileError(
                f"{other.path}: has {len(other.channels)} channels, and {first.path} has "
                f"{len(self.channels)}. Give runs of one montage."
            )
        return list(channels)

    def windows(
        self, channels: Sequence[int], front_end: Callable[[], FrontEnd], lead: int, length: int
    ) -> Iterator[Floats]:
        """Every flash's epoch in order, in batches of epochs x samples x channels.

        Args:
            channels: the first run's channels that feed the filters, from 0.
            front_end: makes fresh filters, for each run.
            lead: the samples before each onset.
            length: the samples from each onset on. Lost data and what lies beyond the file are NaN.
        """
        columns = [self.columns(run, channels) for run in self.runs]
        for run, own in zip(self.runs, columns):
            for batch in windows(run.recording, own, front_end(), run.onsets, lead, length, True):
                yield batch if run.gain == 1 else batch * run.gain


Runs = Union[Dataset, PathLike, Iterable[Union[Dataset, PathLike]]]


def _opened(given: Runs, expression: str | None, progress: Progress) -> Iterator[SpellingRun | str]:
    """Each run, or why it is left out. Those of datasets come first, and none comes twice."""
    items = [given] if isinstance(given, (Dataset, str, os.PathLike)) else list(given)
    held = {id(run): run for one in items if isinstance(one, Dataset) for run in one.runs}
    yield from map(copy.copy, held.values())
    paths = [one for one in items if not isinstance(one, Dataset)]
    found, copies = find_recordings(paths) if paths or not held else [], Copies()
    for index, path in enumerate(found):
        progress("Reading runs", index, len(found))
        if path.is_file() and not path.stat().st_size:  # as a failed Set Config can leave one
            yield f"{path}: is empty. Nothing was recorded in it."
            continue
        try:
            run = SpellingRun(path, expression)
        except (CutShortError, NoFlashesError) as error:
            yield str(error)
        else:
            yield copies.fault(path) or run


def labelled(
    runs: Runs, progress: Progress = silent, onset_expression: str | None = None
) -> Dataset:
    """The selections that have a target. A dataset must hold no others."""
    if not isinstance(runs, Dataset):
        return Dataset.read(runs, True, onset_expression, progress)
    for run in runs.runs:
        if any(one.target is None for one in run.selections):
            remedy = _TO_LABEL.get(run.application) if not run.recording.path.is_file() else ""
            raise FileError(
                f"{run.recording.path}: has selections without a target. "
                + (remedy or "Read the dataset with labelled=True.")
            )
    return runs


def named_columns(recording: Recording, names: Sequence[str], user: object) -> list[int]:
    """The channels of these names, however cased or decorated. ``user`` is who needs them."""
    held = comparable_names(recording.channels)
    lowered = [label.lower() for label in recording.channels]
    wanted = [
        held[lowered.index(name.lower())] if name.lower() in lowered else own
        for name, own in zip(names, comparable_names(names))
    ]
    missing = [name for name, own in zip(names, wanted) if own not in held]
    if missing:
        raise FileError(
            f"{recording.path}: has no channel {', '.join(missing)}, which {user} has. Its "
            f"channels are {' '.join(recording.channels)}. Give runs of one montage."
        )
    for name, own in zip(names, wanted):
        if max(held.count(own), wanted.count(own)) > 1:
            raise FileError(
                f"{recording.path}: its channels are not in the order of {user}, and cannot be "
                f"matched by name, because several are called {name}. Give runs of one montage."
            )
    return [held.index(name) for name in wanted]
