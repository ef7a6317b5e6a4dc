"""How fast a person would type with a preset: the real speller, fed with their scores or EEG."""

from __future__ import annotations

import random
from dataclasses import dataclass, replace
from typing import Mapping, Sequence

import numpy as np

from ...bci2000_bridge.errors import P300KitError
from ...bci2000_bridge.parameters import Parameters
from ...bci2000_bridge.states import States
from ...modules.keyboard.layout import read_menus
from ...modules.language.words import lowered, shared_length
from ...modules.speller.summary import RunSummary
from .. import metrics
from ..model import Model
from ..progress import Progress, silent
from .drawn import ScorePools as ScorePools
from .reader import Reader
from .rebuilt import RebuiltEEG
from .rig import rigged, unlogged

_TRIALS_A_CHARACTER, _SPARE_TRIALS = 6, 10  # the bound on attempts at one line


@dataclass(frozen=True)
class Simulation:
    """Each line of the text was one run. Rates count all time, unless named otherwise.

    Attributes:
        lines: the text that was to be typed.
        runs: what was typed, and how fast, for each line.
        cells: the number of cells in the first menu, for the bit rates.
        signal: ``scores`` if they were drawn, or ``eeg`` if that was rebuilt.
    """

    lines: tuple[str, ...]
    runs: tuple[RunSummary, ...]
    cells: int
    signal: str = "scores"

    def as_dict(self) -> dict[str, float | int | None]:
        """The papers' measures. ``accuracy`` is the share of selections that were the one meant."""
        decisions = [decision for run in self.runs for decision in run.decisions]
        minutes = sum(run.seconds for run in self.runs) / 60
        flashing = sum(run.flashing_seconds for run in self.runs) / 60
        pairs = [(lowered(line), lowered(run.text)) for line, run in zip(self.lines, self.runs)]
        right = sum(shared_length(*pair) for pair in pairs)
        accuracy = _share([one.cell == one.target for one in decisions]) or 0.0
        speed = len(decisions) / minutes
        return {
            "correct_characters_per_minute": right / minutes,
            "correct_characters_per_minute_without_pauses": right / flashing,
            "accuracy": accuracy,
            "accuracy_when_confident": _share([d.cell == d.target for d in decisions if d.early]),
            "levenshtein_accuracy": float(
                np.average(
                    [
                        metrics.levenshtein_accuracy(line, typed.rstrip(" "))
                        for line, typed in pairs
                    ],
                    weights=[len(line) for line in self.lines],
                )
            ),
            "selections": len(decisions),
            "selections_per_minute": speed,
            "flashes_per_selection": sum(d.flashes for d in decisions) / max(len(decisions), 1),
            "information_transfer_rate": metrics.information_transfer_rate(
                self.cells, accuracy, speed
            ),
            "practical_bit_rate": metrics.practical_bit_rate(self.cells, accuracy, speed),
            "written_symbol_rate": metrics.written_symbol_rate(self.cells, accuracy, speed),
            "minutes": minutes,
            "unwanted_standbys": sum(run.rests for run in self.runs),
            "lines_given_up": sum(not typed.startswith(line) for line, typed in pairs),
        }


def simulate(
    model: Model,
    pools: ScorePools | RebuiltEEG,
    preset: Parameters,
    lines: Sequence[str],
    settings: Mapping[str, object] | None = None,
    seed: int = 1,
    progress: Progress = silent,
    overlook: float = 0.0,
    reading: float = 0.0,
) -> Simulation:
    """Type each line, mending every error.

    A layout with no way to delete gives up its last cell that the text does not need for one.

    Args:
        model: the person's model, which loads over the preset.
        pools: its scores, from which one is drawn for each flash; or the person's EEG, which is
            rebuilt at the flashes and scored by the real processing module.
        preset: the speller's parameters, as from ``read_preset``.
        lines: the text, one run for each line. None may be empty.
        settings: values by parameter name, which override the preset and the model.
        seed: of the drawn scores or the noise, and the order of the flashes.
        progress: called with a task's name, its steps done and its steps in all.
        overlook: the chance that the user fails to notice a suggestion, each time it is shown.
        reading: the seconds that each new suggestion adds to the pause.
    """
    if not (0 <= overlook <= 1 and 0 <= reading <= 60):
        raise P300KitError("overlook is a share from 0 to 1, and reading from 0 to 60 seconds.")
    if not lines or not all(lines):
        raise P300KitError("There is no text to type.")
    chance, reader, runs = random.Random(seed), Reader(overlook, seed), []
    with rigged(model, pools, preset, "".join(lines), settings or {}, reader, seed) as rig:
        for number, line in enumerate(lines):
            progress("Typing", number, len(lines))
            rig.speller.script = _Bound(_TRIALS_A_CHARACTER * len(line) + _SPARE_TRIALS)
            rig.host.configure({"TextToSpell": line, "FlashSeed": chance.randrange(1, 2**30)})
            with unlogged():
                rig.host.run()
            summary = rig.speller.summary
            runs.append(replace(summary, seconds=summary.seconds + reading * reader.finish()))
        cells = read_menus(rig.host.parameters)[0].grid.size
        return Simulation(tuple(lines), tuple(runs), cells, rig.signal)


class _Bound:
    """Ends the run once so many trials have passed."""

    def __init__(self, trials: int) -> None:
        self._left, self._last_phase = trials, 0

    def __call__(self, states: States) -> None:
        phase = states["PhaseInSequence"]
        if phase != 3 and self._last_phase == 3:
            self._left -= 1
            states["Running"] &= self._left > 0
        self._last_phase = phase


def _share(outcomes: Sequence[bool]) -> float | None:
    return sum(outcomes) / len(outcomes) if outcomes else None
