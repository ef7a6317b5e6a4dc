"""One run of the speller, block by block: phases, flashes and states."""

from __future__ import annotations

import itertools
import logging
import random
from typing import Callable, Generator, Iterator, Sequence

from ...bci2000_bridge.arrays import Floats
from ...bci2000_bridge.states import States
from ..flash_states import CELL_STATES, NoteWriter, cell_states, write_cells
from ..outputs.output import Output
from ..paradigms.paradigm import Flash, Situation
from .bedside import Bedside
from .presentation import Presentation
from .questions import can_ask
from .results import Results
from .settings import SpellerSettings
from .stage import Stage
from .typist import Decision
from .watchful import WatchfulTypist

log = logging.getLogger(__name__)

_SELECTED = ("SelectedTarget", "SelectedRow", "SelectedColumn")
_FLASHING = ("StimulusCode", "StimulusType", "StimulusBegin")


class Run:
    """The run is written as a script that yields at the end of each block.

    ``selecting_blocks`` counts the blocks from the first cue on, and ``flashing_blocks`` those in
    which flashes were running.
    """

    def __init__(
        self,
        settings: SpellerSettings,
        presentation: Presentation,
        typist: WatchfulTypist,
        outputs: Sequence[Output],
        on_decision: Callable[[Decision], None],
        on_revision: Callable[[str, str], None],
        seed: int,
        states: States,
    ) -> None:
        self._settings, self._presentation, self.typist = settings, presentation, typist
        self._on_decision, self._states = on_decision, states
        self._stage = Stage(typist, presentation, outputs, settings.feedback)
        asks = settings.feedback and can_ask(settings.parameters, settings.menus)
        self.bedside = Bedside(typist, outputs, asks)
        self.results = Results(settings.parameters)
        self.selecting_blocks = self.flashing_blocks = self.trials = 0
        self._jitter = random.Random(f"intervals {seed}")
        self._notes = NoteWriter()
        self._block = 0
        self._is_scored = "StimulusCodeRes" in states
        self._is_recorded = "Recording" in states and bool(states["Recording"])
        self._can_stop = self._was_void = self._is_abandoned = False
        self._clicked: int | None = None
        self._asked_menu: int | None = None
        self._on_revision, self._is_in_trial = on_revision, False
        self._revisions: dict[int, int] = {}
        self._script = self._phases()
        self.clear(states)
        states["SpellerSeed"], states["NeuralMissed"] = seed, typist.has_missed
        states["SpellerMenu"] = typist.board.trail[-1] + 1
        self._refresh()
        self._stage.present(states)

    def step(self, signal: Floats, states: States) -> None:
        """Take in this block's result, and move on by one block."""
        self._states = states
        self._block += 1
        self._note_asked_menu()
        self._follow_self_calibration()
        if self.bedside.intervenes(states):
            self._abandon_trial()
        self.results.expire(self._block)
        code = states["StimulusCodeRes"] if self._is_scored else 0
        if code:
            rejected = "EpochRejected" in states and bool(states["EpochRejected"])
            result = self.results.match(code, float(signal.sum()), rejected, self._block)
            if result:
                self._can_stop = self.typist.add(result)
        if not states["PauseApplication"] and next(self._script, False) is False:
            states["Running"] = 0
        self._notes.step(states)
        self._stage.present(states)

    def click(self, item: int) -> None:
        """In TestMode, let the item override this trial's scores."""
        if (
            self._presentation.takes_clicks
            and not self.typist.question
            and item < len(self.typist.view.choices)
        ):
            self._clicked = item

    def clear(self, states: States) -> None:
        """Leave no state of the speller set."""
        others = ("PhaseInSequence", "FlashSequence", "TargetCell", "OpenRegion", "SpellerNote")
        for name in (*_SELECTED, *_FLASHING, *CELL_STATES, *others, "NeuralMissed"):
            states[name] = 0
        self.bedside.show(states, is_over=True)

    def stop(self, states: States) -> None:
        """End the run wherever it is. A selection under way is dropped."""
        self._states = states
        self.clear(states)
        self._stage.rest()
        self._stage.present(states)

    def _phases(self) -> Iterator[None]:
        timing, typist = self._settings.timing, self.typist
        overrun = yield from self._rest(max(timing.pre_run - 1, 0))
        began = self._block - overrun
        while not typist.is_finished:
            self._cue()
            yield from _wait(1 if self._goes_on else timing.pre_sequence - overrun)
            flashing, self._is_in_trial = self._block, True
            yield from self._flashes()
            self.flashing_blocks += self._block - flashing
            self._states["PhaseInSequence"] = 3
            self._states["FlashSequence"] = 0
            waited = 0
            while self._is_scored and not self._can_stop and self.results.pending():
                waited += 1
                yield
            rest = max(timing.post_sequence - waited, 1)
            self.selecting_blocks = self._block - began + rest
            if not self._is_abandoned:
                self._conclude()
            self._is_in_trial = self._is_abandoned = False
            overrun = yield from self._rest(1 if self._goes_on else rest)
        self.clear(self._states)
        yield from _wait(timing.post_run)

    @property
    def _goes_on(self) -> bool:
        """Whether the next series of flashes belongs to the same question, and needs no pause."""
        return self.typist.question is not None and self.typist.series > 0

    def _abandon_trial(self) -> None:
        self._is_abandoned = self._can_stop = self._is_in_trial
        self.results.next_trial()
        self._proceed()
        self._refresh()
        if self._states["PhaseInSequence"] == 1:
            self._cue()

    def _rest(self, blocks: int) -> Generator[None, None, int]:
        """Wait for the next cue, and return the blocks by which it is late.

        A neural model has half of the time until the flashes. The other half is for reading.
        """
        typist, waited = self.typist, 0
        if typist.is_waiting and not typist.is_finished:
            patience = (blocks + self._settings.timing.pre_sequence) // 2
            while waited < patience and not typist.can_proceed:
                waited += 1
                yield
            chosen = self._stage.scene.chosen
            self._proceed()
            self._refresh()
            self._stage.rest(chosen=chosen)
        yield from _wait(blocks - waited)
        return max(waited - blocks, 0)

    def _proceed(self) -> None:
        if self.typist.is_waiting:
            self.typist.proceed()
            self._states["NeuralMissed"] = self.typist.has_missed

    def _note_asked_menu(self) -> None:
        """An Operator script may set SpellerMenu. Until the next cue it names the menu shown."""
        board, asked = self.typist.board, self._states["SpellerMenu"] - 1
        if asked != board.trail[-1]:
            self._states["SpellerMenu"] = board.trail[-1] + 1
            if 0 <= asked < len(board.menus):
                self._asked_menu = asked

    def _follow_self_calibration(self) -> None:
        """Guess while the processing seeks the response, and revise between two trials."""
        states, typist = self._states, self.typist
        if self._block == 1 and self._settings.feedback and _is_seeking(states):
            typist.begin_guessing()
            self._refresh()
        if not typist.is_provisional:
            return
        if states["RevisedCell"]:
            self._revisions[states["RevisedTrial"]] = states["RevisedCell"] - 1
        if not (_is_seeking(states) or self._is_in_trial):
            before = typist.board.text
            typist.revise(self._revisions)
            self._proceed()
            self._refresh()
            if states["PhaseInSequence"] == 1:
                self._cue()
            self._on_revision(before, typist.board.text)

    def _cue(self) -> None:
        states, typist = self._states, self.typist
        asked = None
        if not typist.question:
            asked, self._asked_menu = self._asked_menu, None
        if asked is not None and asked != typist.board.trail[-1]:
            states["SpellerMenu"] = asked + 1
            self._clicked = None
            typist.open_menu(asked)
            self._refresh()
        states["PhaseInSequence"] = 1
        states["TargetCell"] = 0 if typist.target is None else typist.target + 1
        states["OpenRegion"] = typist.view.region
        self._stage.rest(cue=typist.view.choice_of(typist.target))

    def _flashes(self) -> Iterator[None]:
        settings, typist = self._settings, self.typist
        self._states["PhaseInSequence"] = 2
        for name in _SELECTED:
            self._states[name] = 0
        self._can_stop = False
        situation = Situation(
            typist.view,
            None if settings.feedback else typist.target,
            self._outlook if typist.decoding.needs_probabilities else None,
        )
        length = typist.paradigm.sequence_length(typist.view)
        flashes = typist.paradigm.flashes(situation)
        for index, flash in enumerate(itertools.islice(flashes, length * typist.sequences)):
            yield from self._flash(flash, index // length)
            if self._can_stop:
                return

    def _flash(self, flash: Flash, sequence: int) -> Iterator[None]:
        timing, typist = self._settings.timing, self.typist
        names = cell_states(typist.board.menu.grid.size)
        is_target = typist.target in flash.cells
        self.results.expect(flash, typist.sequence + sequence, self._block)
        for name, value in zip(_FLASHING, (flash.code, is_target, 1)):
            self._states[name] = value
        self._states["FlashSequence"] = sequence + 1
        write_cells(self._states, names, flash.cells)
        self._stage.light(flash, is_target)
        gap = self._jitter.randint(timing.least_gap, timing.most_gap)
        if typist.question:
            calm = round(self._settings.standby.interval / timing.block_duration)
            gap = max(gap, calm - timing.stimulus)
        early_offset, has_risen = self._presentation.early_offset, False
        holds = early_offset.holds(self._states)
        for shown in range(1, timing.stimulus + 1):
            yield
            self._states["StimulusBegin"] = 0
            held, holds = holds, early_offset.holds(self._states)
            has_risen |= holds and not held
            if has_risen and shown + gap >= 2:  # StimulusBegin has to fall between two flashes
                break
        self._states["StimulusCode"] = self._states["StimulusType"] = 0
        write_cells(self._states, names, ())
        self._stage.rest()
        for _ in range(gap):
            if self._can_stop:
                return
            yield

    def _outlook(self) -> tuple[Floats, Sequence[Flash]]:
        return self.typist.judge.belief(), self.results.pending()

    def _conclude(self) -> None:
        states, typist = self._states, self.typist
        view, menu, resting = typist.view, typist.board.menu, typist.board.is_resting
        before, question = typist.board.text, typist.question
        decision = typist.conclude(self._clicked, self.results.lost_in_trial * self._is_scored)
        self.results.next_trial()
        self.trials += 1
        if typist.was_void and not self._was_void:
            log.warning(
                "Half or more of the scores are missing, so nothing is selected until they "
                "return. Check the signal and OnsetExpression."
            )
        self._was_void = typist.was_void
        self._clicked = None
        if decision:
            row, column = divmod(decision.cell, menu.grid.columns)
            for name, value in zip(_SELECTED, (decision.cell, row, column)):
                states[name] = value + 1
        states["SpellerMenu"] = typist.board.trail[-1] + 1
        if self._is_recorded and resting != typist.board.is_resting:
            states["Recording"] = resting
        self.bedside.show(states)
        self._refresh(announce=decision is not None or typist.question != question)
        # A cell that now shows something else, such as the next suggestion, is not marked.
        is_same = typist.view == view and typist.board.menu is menu
        if decision and self._settings.feedback and is_same and decision.definition.display:
            self._stage.rest(chosen=view.choice_of(decision.cell))
        if decision and not resting:
            self._on_decision(decision)
        elif not decision:
            self._on_revision(before, typist.board.text)

    def _refresh(self, announce: bool = True) -> None:
        typist = self.typist
        self._stage.refresh()
        suggests = any(menu.word_cells for menu in typist.board.menus)
        if announce and (suggests or typist.note.keep is not None):
            self._notes.send(typist.note)


def _wait(blocks: int) -> Iterator[None]:
    return itertools.repeat(None, max(blocks, 0))


def _is_seeking(states: States) -> bool:
    return "SeekingResponse" in states and bool(states["SeekingResponse"])
