"""Finding each series of flashes in a recording."""

from __future__ import annotations

import logging
from typing import NamedTuple

import numpy as np

from ...bci2000_bridge.arrays import Integers
from ...bci2000_bridge.dat import Recording
from ...modules.flash_states import Note, NoteReader
from ...modules.processing.onsets import EpochOnset
from ...modules.stimuli import ASKING, Flashes, Shown, Stimuli
from .converted import AFTER, FLASHING, NoFlashesError, after_pauses
from .onsets import changes_for, detector_for, onset_expression

log = logging.getLogger(__name__)


class Trial(NamedTuple):
    """A series of flashes between two pauses.

    ``selected`` is the cell that the application chose after it, and ``note`` the last one before.
    """

    onsets: Integers
    flashes: Flashes
    shown: Shown
    is_complete: bool
    selected: int | None
    note: Note

    @property
    def asking(self) -> tuple[int, ...]:
        """The states Standby and Alarm at its first flash; 0 where the run has neither."""
        return tuple(int(self.flashes[name][0]) if name in self.flashes else 0 for name in ASKING)


def read_trials(recording: Recording, stimuli: Stimuli, expression: str | None) -> list[Trial]:
    """All trials, with onsets where ``expression`` rises; by default the recording's own."""
    expression = onset_expression(recording, expression)
    detector = detector_for(recording, expression)
    samples, values = changes_for(recording, detector)
    found: list[EpochOnset] = []
    for start in range(0, len(samples), 100_000):
        part = slice(start, start + 100_000)
        found += detector.find(zip(samples[part].tolist(), values[part].tolist()))
    if detector.reads_sensor:
        _check_seen(recording, expression, values[:, 0], len(found))
    if not found:
        return []
    if detector.gapless:
        log.warning(
            "%s: %d of its %d flashes follow another with no gap in the states. p300kit finds them "
            "by StimulusCode, but stock processing would miss them. Spell with p300kit's "
            "processing, or make ISIMinDuration at least one block.",
            *(recording.path, detector.gapless, len(found)),
        )
    onsets, codes, types = np.array(found).T
    # An onset taken from a photodiode comes after its flash's states were set, or even cleared.
    began = samples[(values[:, 0] > 0) & np.r_[True, (values[1:] != values[:-1]).any(axis=1)]]
    at = began[np.searchsorted(began, onsets, "right") - 1]
    if detector.gapless:  # a code's second flash in a row begins at no change
        at = np.where(np.diff(at, prepend=-1) == 0, onsets, at)
    names = [name for name in stimuli.states if name in recording.states]
    states = {**recording.states_at(names, at), "StimulusCode": codes, "StimulusType": types}

    notes = _notes(recording)
    noted = [sample for sample, _ in notes]
    trials = []
    for first, last, has_ended, selected in _series(recording, at):
        flashes = {name: column[first:last] for name, column in states.items()}
        shown = stimuli.read(flashes)
        counts = np.bincount(shown.sequence)
        is_full = len(counts) >= stimuli.sequences and counts[-1] == counts[0] > 1
        cell = selected - 1 if 0 < selected <= shown.menu.grid.size else None
        note = notes[np.searchsorted(noted, at[first], "right") - 1][1]
        trials.append(Trial(onsets[first:last], flashes, shown, has_ended or is_full, cell, note))
    return trials


def _check_seen(recording: Recording, expression: str, codes: Integers, seen: int) -> None:
    flashes = int(((codes > 0) & (np.diff(codes, prepend=0) != 0)).sum())
    said = (
        f"{recording.path}: OnsetExpression ({expression}) rises for {seen} of its {flashes} "
        "flashes. Check the sensor and its threshold: p300kit doctor lists what it missed."
    )
    if flashes > 1 and not seen:
        raise NoFlashesError(said)
    if seen < flashes - 1:  # the run may have ended before the last one's light
        log.warning("%s", said)


def _series(recording: Recording, flashes: Integers) -> list[tuple[int, int, bool, int]]:
    """Each series' first flash, the one after its last, whether a pause follows, and its result."""
    if "PhaseInSequence" not in recording.states:
        breaks = (np.flatnonzero(after_pauses(flashes)) + 1).tolist()
        ends = [*breaks, len(flashes)]
        return [(a, b, b < len(flashes), 0) for a, b in zip([0, *breaks], ends)]
    results = [name for name in ("SelectedTarget", "SelectedStimulus") if name in recording.states]
    samples, values = recording.changes(["PhaseInSequence", *results[:1]])
    samples, is_flashing = np.append(samples, recording.samples), values[:, 0] == FLASHING
    edges = np.flatnonzero(np.diff(np.r_[False, is_flashing, False]))
    series = []
    for start, stop, following in zip(edges[::2], edges[1::2], [*edges[2::2], len(values)]):
        first, last = np.searchsorted(flashes, samples[[start, stop]]).tolist()
        pause = values[stop:following]
        if last > first:
            has_ended = bool(len(pause)) and bool(pause[0, 0] == AFTER)
            series.append((first, last, has_ended, int(pause[:, 1:].max(initial=0))))
    return series


def _notes(recording: Recording) -> list[tuple[int, Note]]:
    """Each of the speller's notes, with the sample at which it began."""
    notes = [(-1, Note())]
    if "SpellerNote" in recording.states:
        block, reader, began = recording.parameters.block_size, NoteReader(), None
        samples, values = recording.changes(["SpellerNote"])
        lengths = np.diff(samples, append=recording.samples)
        for sample, value, length in zip(samples.tolist(), values[:, 0].tolist(), lengths.tolist()):
            began = (sample if began is None else began) if value else None
            for _ in range(round(length / block) if value else 1):
                note = reader.step(value)
                if note and began is not None:
                    notes.append((began, note))
    return notes
