"""How fast a person would type with a preset: the real speller, fed with their scores or EEG."""

from __future__ import annotations

import random
from collections import deque
from dataclasses import dataclass, replace
from tempfile import TemporaryDirectory
from typing import Mapping, Sequence

import numpy as np

from ...bci2000_bridge.arrays import Floats
from ...bci2000_bridge.errors import FileError, P300KitError
from ...bci2000_bridge.hosts.embedded import EmbeddedHost
from ...bci2000_bridge.module import Declaration, Module, Setup, SignalProperties
from ...bci2000_bridge.parameters import Parameters
from ...bci2000_bridge.states import States
from ...modules.keyboard.board import Board
from ...modules.keyboard.layout import first_menu, read_menus
from ...modules.keyboard.routes import deleting_key
from ...modules.language.words import lowered, shared_length
from ...modules.processing import module as processing
from ...modules.processing.averaging import Averager, Averaging
from ...modules.processing.scoring import epoch_samples
from ...modules.speller.application import Speller
from ...modules.speller.summary import RunSummary
from ...modules.speller.text_files import TextFiles
from ...modules.speller.typist import Typist
from .. import metrics
from ..evaluation.evaluate import void_sequences
from ..model import Model
from ..progress import Progress, silent
from ..recordings.dataset import Dataset, labelled
from .clock import clock_at_rate, missing_clock
from .reader import Reader
from .rebuilt import RebuiltEEG, RebuiltSource

_TRIALS_A_CHARACTER, _SPARE_TRIALS = 6, 10  # the bound on attempts at one line
_LONGEST_BLOCK = 0.07  # seconds; the fewer blocks, the quicker


@dataclass(frozen=True)
class ScorePools:
    """A model's scores on real target and non-target flashes.

    Attributes:
        targets: the score of each flash that held the target.
        others: the score of each flash that did not.
    """

    targets: list[float]
    others: list[float]

    @classmethod
    def of(cls, model: Model, dataset: Dataset) -> ScorePools:
        """Score labelled runs. A sequence with a rejected epoch scores 0 throughout.

        Args:
            model: the person's model.
            dataset: their runs, read with ``labelled=True``. Those that the model was fitted to
                give scores that are too good.
        """
        scores = void_sequences(dataset, model.score(labelled(dataset)))
        if dataset.labels.all():
            raise FileError(f"{dataset.runs[0].recording.path}: has no non-target flashes.")
        return cls(scores[dataset.labels].tolist(), scores[~dataset.labels].tolist())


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
    speller, chance, settings = _BoundedSpeller(outputs=[]), random.Random(seed), settings or {}
    speller.reader = reader = Reader(overlook, seed)
    source: RebuiltSource | _Silence
    scorer: Module
    if isinstance(pools, RebuiltEEG):
        signal, source, scorer = (
            "eeg",
            RebuiltSource(pools, model, seed),
            processing.P300Processing(),
        )
    else:
        signal, source, scorer = "scores", _Silence(), _DrawnScores(pools, seed)
    with TemporaryDirectory() as scratch, EmbeddedHost(source, scorer, speller) as host:
        host.load(preset, model.parameters, source.parameters())
        host.parameters.set("TextWindowFilePath", scratch)  # for a <SAVE> selected by mistake
        fixed = {"InterpretMode": 2, "DisplayResults": 1, "CopyCorrection": 1, "KeepTypedText": 0}
        for name, value in {**fixed, **settings}.items():
            host.parameters.set(name, value)
        for name, value in _clock(host.parameters, settings, signal).items():
            host.parameters.set(name, value)
        _ensure_backspace(host.parameters, "".join(lines))
        runs = []
        for number, line in enumerate(lines):
            progress("Typing", number, len(lines))
            speller.trials_left = _TRIALS_A_CHARACTER * len(line) + _SPARE_TRIALS
            host.configure({"TextToSpell": line, "FlashSeed": chance.randrange(1, 2**30)})
            host.run()
            summary = speller.summary
            runs.append(replace(summary, seconds=summary.seconds + reading * reader.finish()))
        cells = read_menus(host.parameters)[0].grid.size
        return Simulation(tuple(lines), tuple(runs), cells, signal)


def _clock(
    parameters: Parameters, settings: Mapping[str, object], signal: str
) -> dict[str, object]:
    if signal == "scores":
        return missing_clock(parameters, settings, _LONGEST_BLOCK)
    is_given = "sampleblocksize" in map(str.lower, settings)
    return {} if is_given else clock_at_rate(parameters, _LONGEST_BLOCK)


def _share(outcomes: Sequence[bool]) -> float | None:
    return sum(outcomes) / len(outcomes) if outcomes else None


def _ensure_backspace(parameters: Parameters, text: str) -> None:
    menus = read_menus(parameters)
    if len(menus) > 1 or deleting_key(Board(menus, first_menu(parameters, menus))) is not None:
        return
    cells = menus[0].cells
    spare = [
        n for n, cell in enumerate(cells) if cell.text and lowered(cell.text) not in lowered(text)
    ]
    if spare:
        definitions = parameters["TargetDefinitions"]
        rows = definitions.rows()
        rows[spare[-1]] = ("DEL", "<BS>", *rows[spare[-1]][2:])
        parameters.add(definitions.with_rows(rows, (), definitions.labels[1]))


class _BoundedSpeller(Speller):
    """Ends the run once ``trials_left`` trials have passed."""

    trials_left = 0
    _last_phase = 0
    _is_paced = False
    reader: Reader

    def _typist(self, seed: int, files: TextFiles | None) -> Typist:
        typist = super()._typist(seed, files)
        if typist.copyist and files:
            typist.copyist.overlooks = self.reader
            typist._aim = typist.copyist.aim(typist.board)
        return typist

    def start_run(self, states: States) -> None:
        self._last_phase = 0
        super().start_run(states)

    def process(self, signal: Floats, states: States) -> Floats:
        phase = states["PhaseInSequence"]
        if phase != 3 and self._last_phase == 3:
            self.trials_left -= 1
            states["Running"] &= self.trials_left > 0
        self._last_phase = phase
        return super().process(signal, states)


class _Silence(Module):
    def parameters(self) -> Parameters:
        return Parameters(["% list TransmitChList= 1 1"])

    def preflight(self, setup: Setup) -> SignalProperties:
        return SignalProperties(("1",), 0)

    def process(self, signal: Floats, states: States) -> Floats:
        return np.empty((1, 0))


class _DrawnScores(Module):
    """Reports a drawn score for each flash, when and how the processing module would."""

    def __init__(self, pools: ScorePools, seed: int) -> None:
        self._pools, self._chance = (pools.others, pools.targets), random.Random(f"scores {seed}")

    def declare(self) -> Declaration:
        return processing.DECLARATION

    def initialize(self, setup: Setup) -> None:
        parameters = setup.parameters
        self._rule = Averaging.read(parameters)
        samples = epoch_samples(parameters.seconds("EpochLength"), parameters.sampling_rate)
        self._delay = (samples - 1) // parameters.block_size

    def start_run(self, states: States) -> None:
        self._averager = Averager(self._rule)
        self._due: deque[tuple[int, int, Floats]] = deque()
        self._block = self._code = states["StimulusCodeRes"] = 0

    def process(self, signal: Floats, states: States) -> Floats:
        self._block += 1
        if states["PhaseInSequence"] == 2 and states["StimulusBegin"]:
            score = np.array([self._chance.choice(self._pools[states["StimulusType"]])])
            result = self._averager.add(states["StimulusCode"], score)
            if result is not None:
                self._due.append((self._block + self._delay, states["StimulusCode"], result))
        code = 0
        if self._due and self._due[0][0] <= self._block:
            _, code, signal = self._due.popleft()
        if code != self._code:
            self._code = states["StimulusCodeRes"] = code
        return signal
