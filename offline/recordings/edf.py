"""EDF+ in the layout of bigP3BCI: the EEG, a 0/1 signal for each cell, and BCI2000's states."""

from __future__ import annotations

import functools
import logging
import math
import re
from pathlib import Path
from typing import Sequence

import numpy as np

from ...bci2000_bridge.arrays import Booleans, Floats, Integers
from ...bci2000_bridge.errors import FileError, excerpt
from ...modules.flash_states import MAX_CELLS
from ...modules.keyboard.layout import Cell, Menu
from ...modules.paradigms.paradigm import Grid
from .converted import (
    AFTER,
    FLASHING,
    PAUSE_PERIODS,
    ConvertedRecording,
    NoFlashesError,
    Series,
    after_pauses,
)
from .edf_file import EdfFile, Signal, open_edf

log = logging.getLogger(__name__)

_CELL = re.compile(r"(.*)_([1-9]\d?)_([1-9]\d?)")
_EEG = re.compile(r"EEG[_ ]+(?=\S)", re.IGNORECASE)
_NOT_EEG = re.compile(r"ET|EOG|ECG|EKG|EMG|Resp|Temp|SaO2|Event", re.IGNORECASE)
_MICROVOLTS = {
    **{"v": 1e6, "mv": 1e3, "nv": 1e-3, "uv": 1.0, "muv": 1.0},
    **{"\xb5v": 1.0, "\xe2\xb5v": 1.0, "\xee\xbcv": 1.0},  # in Latin-1, and twice in UTF-8
}
_ENTERED = {"Sp": " ", "_": " ", "": " ", "Bs": "<BS>", "Prd": "."}
_STATES = ("PhaseInSequence", "CurrentTarget", "StimulusType")
_ROUNDING = 1e-5  # of the rate, from a duration that is cut to eight characters
_AGREEING = 0.9  # share of a selection's flashes whose StimulusType must be that of a cell


def read_edf(path: Path) -> ConvertedRecording:
    """Open a file. One without flashes still has its signal, and says what it lacks."""
    file = open_edf(path)
    eeg = _eeg_signals(file)
    rate = eeg[0].samples / file.seconds
    rate = float(round(rate)) if math.isclose(rate, round(rate), rel_tol=_ROUNDING) else rate
    names = [_EEG.sub("", one.label) for one in eeg]
    load = functools.partial(_microvolts, file, eeg)
    recording = ConvertedRecording(path, "EDF", names, rate, eeg[0].samples, load)
    recording.version, recording.data_format = file.version, "int16"
    code = file.patient.partition(" ")[0]
    is_known = file.version != "EDF" and code != "X"  # as EDF+ writes an unknown patient
    recording.parameters.set("SubjectName", code if is_known else "")
    try:
        menu, cells = _layout(file, eeg)
        recording.set_flashes(menu, _series(file, menu, cells))
    except NoFlashesError as error:
        recording.lacking = str(error)
    return recording


def _eeg_signals(file: EdfFile) -> tuple[Signal, ...]:
    eeg = [one for one in file.signals if _EEG.match(one.label)] or [
        one
        for one in file.signals
        if one.unit.lower() in _MICROVOLTS and not _NOT_EEG.match(one.label)
    ]
    if not eeg:
        raise NoFlashesError(
            f"{file.path}: holds no EEG: no signal is named like EEG_Fz, or is a voltage."
        )
    for one in eeg:
        if one.unit and one.unit.lower() not in _MICROVOLTS:
            fault = f"is in {excerpt(one.unit)}, which is no voltage"
        elif one.samples != eeg[0].samples:
            fault = f"has another sampling rate than {eeg[0].label}"
        elif not one.has_scale:
            fault = "has no scale: its minimum is its maximum"
        else:
            continue
        raise FileError(f"{file.path}: {one.label} {fault}. Export the run again.")
    if not all(one.unit for one in eeg):
        log.warning("%s: some of its EEG has no unit, and is taken as microvolts.", file.path)
    return tuple(eeg)


@functools.lru_cache(maxsize=1)  # runs are gone through one by one, so one is held at a time
def _microvolts(file: EdfFile, eeg: tuple[Signal, ...]) -> Floats:
    signal = np.empty((len(eeg), eeg[0].samples), np.float32)
    for index, values in enumerate(file.read(eeg)):
        signal[index] = values * _MICROVOLTS.get(eeg[index].unit.lower(), 1.0)
    return signal


def _layout(file: EdfFile, eeg: Sequence[Signal]) -> tuple[Menu, dict[int, Signal]]:
    """The matrix, and the signal of each cell that has one."""
    found: dict[tuple[int, int], tuple[str, Signal]] = {}
    for one in file.signals:
        if one not in eeg and (match := _CELL.fullmatch(one.label)):
            other = found.setdefault((int(match[2]) - 1, int(match[3]) - 1), (match[1], one))[1]
            if other != one:
                raise NoFlashesError(f"{file.path}: {other.label} and {one.label} name one cell.")
            if one.samples != eeg[0].samples:
                raise NoFlashesError(f"{file.path}: {one.label} is not at the rate of the EEG.")
    if len(found) < 2:
        raise NoFlashesError(
            f"{file.path}: holds no flashes: it lacks a 0/1 signal for each cell, named for its "
            "content, row and column, such as A_1_1. If the flashes are known from elsewhere, "
            "give them to p300kit.offline.make_dataset."
        )
    grid = Grid(*(max(places) + 1 for places in zip(*found)))
    if grid.size > MAX_CELLS:
        raise NoFlashesError(
            f"{file.path}: its signals name {grid.rows} x {grid.columns} cells, and a matrix may "
            f"have {MAX_CELLS}."
        )
    cells, signals = [Cell("", "")] * grid.size, {}
    for (row, column), (name, one) in found.items():
        index = row * grid.columns + column
        cells[index], signals[index] = Cell(name or "_", _ENTERED.get(name, name)), one
    return Menu(grid, tuple(cells)), signals


def _flashes(file: EdfFile, size: int, cells: dict[int, Signal]) -> tuple[Integers, Booleans]:
    """A flash begins where a cell lights up. It holds all cells that are lit then."""
    edges = [
        np.flatnonzero(np.diff(values > 0.5, prepend=False))
        for values in file.read(list(cells.values()))
    ]
    onsets = np.unique(np.concatenate([own[::2] for own in edges]))
    # Cells that light up a sample apart are one flash, and one in the last sample has no epoch.
    onsets = onsets[np.diff(onsets, append=next(iter(cells.values())).samples) > 1]
    lit = np.zeros((len(onsets), size), bool)
    for cell, own in zip(cells, edges):
        lit[:, cell] = np.searchsorted(own, onsets, "right") % 2
    return onsets, lit


def _series(file: EdfFile, menu: Menu, cells: dict[int, Signal]) -> list[Series]:
    onsets, lit = _flashes(file, menu.grid.size, cells)
    samples = next(iter(cells.values())).samples
    named = [one for one in file.signals if one.label in _STATES and one.samples == samples]
    states = {name: np.zeros(samples, np.int32) for name in _STATES}
    for index, values in enumerate(file.read(named) if named else ()):
        states[named[index].label] = np.rint(values).astype(np.int32)
    phases, targets, types = (states[name] for name in _STATES)
    flashing = phases == FLASHING
    if flashing.any():  # a cell may also be lit as a cue, or as feedback
        onsets, lit = onsets[flashing[onsets]], lit[flashing[onsets]]
    if not len(onsets):
        when = " while PhaseInSequence is 2" if flashing.any() else ""
        raise NoFlashesError(f"{file.path}: holds no flashes: no cell's signal rises to 1{when}.")
    if flashing.any():
        ends = np.flatnonzero(flashing[:-1] & ~flashing[1:])
        begins = np.diff(np.searchsorted(ends, onsets)) > 0
        has_ended = bool((phases[onsets[-1] :] == AFTER).any())
    else:
        begins = after_pauses(onsets) | (np.diff(targets[onsets]) != 0)
        period = np.median(np.diff(onsets)) if len(onsets) > 1 else samples
        has_ended = bool(samples - onsets[-1] > PAUSE_PERIODS * period)
    series, doubts = [], set()
    for own in np.split(np.arange(len(onsets)), np.flatnonzero(begins) + 1):
        cued = int(np.median(targets[onsets[own]])) - 1
        labels, target, doubt = _truth(lit[own], types[onsets[own]] > 0, cued)
        series.append(Series(onsets[own], lit[own], labels, target))
        doubts.add(doubt)
    for doubt in sorted(doubts - {""}):
        log.warning("%s: in some selections, %s.", file.path, doubt)
    return [*series[:-1], series[-1]._replace(has_ended=has_ended)]


def _truth(lit: Booleans, marked: Booleans, cued: int) -> tuple[Booleans, int | None, str]:
    """The labels, the target and any doubt, from StimulusType and CurrentTarget less 1."""
    agreement = (lit == marked[:, None]).mean(axis=0) * lit.any(axis=0)
    best, is_cell = int(agreement.argmax()), 0 <= cued < lit.shape[1]
    if marked.any() and agreement[best] == 1 and not (is_cell and agreement[cued] == 1):
        doubt = "CurrentTarget is not the cell that StimulusType marks, which is taken"
        return marked, best, doubt if cued >= 0 else ""
    if is_cell and lit[:, cued].any():
        doubt = "StimulusType does not mark the flashes of CurrentTarget, which is taken"
        is_doubtful = marked.any() and agreement[cued] < _AGREEING
        return lit[:, cued], cued, doubt if is_doubtful else ""
    if cued >= 0:
        return np.zeros_like(marked), None, "CurrentTarget never flashes, so they have no labels"
    return marked, None, ""
