"""The whole path with a simulated participant: record a calibration, fit, and spell."""

from __future__ import annotations

import itertools
from pathlib import Path

from ...bci2000_bridge.hosts.embedded import EmbeddedHost
from ...bci2000_bridge.parameters import Parameters
from ...modules.keyboard.board import Board
from ...modules.keyboard.layout import read_menus
from ...modules.keyboard.routes import deleting_key
from ...modules.participant.source import SimulatedParticipant
from ...modules.processing.module import P300Processing
from ...modules.speller.application import Speller
from ...modules.speller.summary import RunSummary
from ..model import Model
from .clock import missing_clock

_CALIBRATION, _SENTENCE = "QUICK BROWN FOX", "HELLO WORLD I CAN TYPE AGAIN"
_LONGEST_SECONDS = 3600


class Demo:
    """Runs of one preset. A layout without letters gets texts made of its own cells."""

    def __init__(self, preset: Parameters, seed: int = 1) -> None:
        self._preset, self._seed = preset, seed
        menus = read_menus(self._host(Speller(outputs=[])).parameters)
        board = Board(menus)
        self._corrects = deleting_key(board) is not None
        self.calibration_text, self.sentence = _CALIBRATION, _SENTENCE
        if not set((_CALIBRATION + _SENTENCE).lower()) <= set(board.characters):
            texts = [cell.text for cell in menus[0].cells if cell.text]
            self.calibration_text = "".join(itertools.islice(itertools.cycle(texts), 16))
            self.sentence = "".join(itertools.islice(itertools.cycle(texts[::-1]), 8))
        elif board.has_both_cases:
            self.calibration_text, self.sentence = (
                _CALIBRATION.lower(),
                "Hello world I can type again",
            )

    def record_calibration(self, path: Path) -> RunSummary:
        """Copy spelling without feedback, unpaced and with no window."""
        settings: dict[str, object] = {"TextToSpell": self.calibration_text, "DisplayResults": 0}
        return self._run(Speller(outputs=[]), None, settings, self._seed, path, 0.0)

    def spell(self, model: Model, path: Path, in_window: bool) -> RunSummary:
        """Spell the sentence in closed loop: in real time in a window, or else unpaced."""
        settings: dict[str, object] = {
            "TextToSpell": self.sentence,
            "CopyCorrection": self._corrects,
            "DisplayResults": 1,
        }
        speller = Speller(outputs=None if in_window else [])
        return self._run(speller, model, settings, self._seed + 1, path, float(in_window))

    def _host(self, speller: Speller) -> EmbeddedHost:
        host = EmbeddedHost(SimulatedParticipant(), P300Processing(), speller)
        host.load(self._preset)
        return host

    def _run(
        self,
        speller: Speller,
        model: Model | None,
        settings: dict[str, object],
        seed: int,
        path: Path,
        speed: float,
    ) -> RunSummary:
        with self._host(speller) as host:
            host.load(*([model.parameters] if model else []))
            own = {"InterpretMode": 2, "SubjectName": "simulated", "PreRunDuration": "1s"}
            seeds = {"SimulatedSeed": seed, "FlashSeed": seed}
            # A <SAVE> that is selected by mistake writes beside the recording.
            own.update(TextWindowFilePath=str(path.parent), KeepTypedText=0, SaveAdaptedModel=0)
            clock = missing_clock(host.parameters, self._preset)
            host.configure({**clock, **own, **seeds, **settings})
            host.run(path, speed, round(_LONGEST_SECONDS / host.parameters.block_duration))
        return speller.summary
