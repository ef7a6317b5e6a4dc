"""The real speller, with a simulated user who copies a text and mends every error."""

from __future__ import annotations

import contextlib
import logging
from tempfile import TemporaryDirectory
from typing import Callable, Iterator, Mapping, NamedTuple

from ...bci2000_bridge.arrays import Floats
from ...bci2000_bridge.hosts.embedded import EmbeddedHost
from ...bci2000_bridge.module import Module
from ...bci2000_bridge.parameters import Parameters
from ...bci2000_bridge.states import States
from ...modules.flash_states import CELL_STATES
from ...modules.keyboard.board import Board
from ...modules.keyboard.layout import first_menu, read_menus
from ...modules.keyboard.routes import deleting_key
from ...modules.language.words import lowered
from ...modules.processing import module as processing
from ...modules.processing.model_format import SET_UP
from ...modules.speller.application import Speller
from ...modules.speller.questions import RESTING, places_of
from ...modules.speller.text_files import TextFiles
from ...modules.speller.watchful import WatchfulTypist
from ..model import Model
from .clock import clock_at_rate, missing_clock
from .drawn import DrawnScores, ScorePools, Silence
from .idle import IdleEEG
from .reader import Reader
from .rebuilt import RebuiltEEG, RebuiltSource

_LONGEST_BLOCK = 0.07  # seconds; the fewer blocks, the quicker
_FIXED = {
    **{"InterpretMode": 2, "DisplayResults": 1, "CopyCorrection": 1},
    **{"KeepTypedText": 0, "Resume": 0, SET_UP: []},
}


class UsedSpeller(Speller):
    """Its user wakes it, and wants no help. ``script`` may end the run in any block."""

    _is_paced = False
    reader: Reader
    typist: WatchfulTypist
    script: Callable[[States], None]

    def _typist(self, seed: int, files: TextFiles | None) -> WatchfulTypist:
        self.typist = typist = super()._typist(seed, files)
        if typist.copyist and files:
            typist.copyist.overlooks = self.reader
            typist._aim = typist.copyist.aim(typist.board)
        return typist

    def process(self, signal: Floats, states: States) -> Floats:
        self.script(states)
        super().process(signal, states)
        if self.typist.question and states["StimulusBegin"]:
            place = places_of(self.typist.board.menu.grid.size)[self.typist.question is not RESTING]
            states["StimulusType"] = states[CELL_STATES[0]] >> place & 1
        return signal


class Rig(NamedTuple):
    """``user`` is the module that must be told when the user ``is_away``."""

    host: EmbeddedHost
    speller: UsedSpeller
    user: RebuiltSource | DrawnScores
    signal: str


@contextlib.contextmanager
def rigged(
    model: Model,
    pools: ScorePools | RebuiltEEG,
    preset: Parameters,
    text: str,
    settings: Mapping[str, object],
    reader: Reader,
    seed: int,
    idle: IdleEEG | None = None,
) -> Iterator[Rig]:
    """The three modules, with all parameters set but TextToSpell and FlashSeed."""
    speller = UsedSpeller(outputs=[])
    speller.reader = reader
    source: RebuiltSource | Silence
    user: RebuiltSource | DrawnScores
    scorer: Module
    if isinstance(pools, RebuiltEEG):
        source = user = RebuiltSource(pools, model, seed, idle)
        signal, scorer = "eeg", processing.P300Processing()
    else:
        scorer = user = DrawnScores(pools, seed, idle)
        signal, source = "scores", Silence()
    with TemporaryDirectory() as scratch, EmbeddedHost(source, scorer, speller) as host:
        host.load(preset, model.parameters, source.parameters())
        host.parameters.set("TextWindowFilePath", scratch)  # for a <SAVE> selected by mistake
        for name, value in {**_FIXED, **settings}.items():
            host.parameters.set(name, value)
        for name, value in _clock(host.parameters, settings, signal).items():
            host.parameters.set(name, value)
        _ensure_backspace(host.parameters, text)
        yield Rig(host, speller, user, signal)


@contextlib.contextmanager
def unlogged() -> Iterator[None]:
    """Keep what standby tells an operator out of the log: a simulation counts it."""
    logger = logging.getLogger(WatchfulTypist.__module__)
    was_disabled, logger.disabled = logger.disabled, True
    try:
        yield
    finally:
        logger.disabled = was_disabled


def _clock(
    parameters: Parameters, settings: Mapping[str, object], signal: str
) -> dict[str, object]:
    if signal == "scores":
        return missing_clock(parameters, settings, _LONGEST_BLOCK)
    is_given = "sampleblocksize" in map(str.lower, settings)
    return {} if is_given else clock_at_rate(parameters, _LONGEST_BLOCK)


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
