"""What a preset does while a person rests: hours of their idle EEG, between spells of typing."""

from __future__ import annotations

import itertools
import math
import random
from dataclasses import dataclass
from typing import Iterator, Mapping, NamedTuple, Sequence

from ...bci2000_bridge.errors import P300KitError
from ...bci2000_bridge.parameters import Parameters
from ...bci2000_bridge.states import States
from ...modules.language.words import shared_length
from ...modules.speller.questions import CALLING, CONFIRMING, RESTING
from ..model import Model
from ..progress import Progress, silent
from .drawn import ScorePools
from .idle import IdleEEG
from .reader import Reader
from .rebuilt import RebuiltEEG
from .rig import Rig, rigged, unlogged

_REST, _LONGEST_WAKE = 600.0, 300.0  # seconds
_SELECTIONS = 4  # before each rest
_GOAL = 100  # characters, more than chance could type of them
_MOST_HOURS = 1000


class Rest(NamedTuple):
    """One rest. The times are in seconds, and None where that did not happen."""

    seconds: float
    to_standby: float | None
    to_wake: float | None
    false_wakes: int
    false_calls: int
    false_alarms: int
    mistaken: int
    lost: int
    never_woke: bool


@dataclass(frozen=True)
class Resting:
    """What became of a series of rests.

    Attributes:
        rests: each one's figures.
        recorded_seconds: the length of the idle EEG from which all were made.
    """

    rests: tuple[Rest, ...]
    recorded_seconds: float

    def as_dict(self) -> dict[str, float | int | None]:
        """A wake that never came counts with the 300 s for which it was tried."""
        rests = self.rests
        hours = sum(one.seconds for one in rests) / 3600
        has_rested = any(one.to_standby is not None for one in rests)
        return {
            "idle_hours": hours,
            "idle_seconds_recorded": self.recorded_seconds,
            "rests": len(rests),
            "false_wakes_per_hour": (
                sum(one.false_wakes for one in rests) / hours if has_rested else None
            ),
            "seconds_to_wake": _mean([one.to_wake for one in rests]),
            "wakes_given_up": sum(one.never_woke for one in rests),
            "seconds_to_standby": _mean([one.to_standby for one in rests]),
            "characters_typed_by_mistake": sum(one.mistaken for one in rests),
            "characters_lost": sum(one.lost for one in rests),
            "false_calls_for_help": sum(one.false_calls for one in rests),
            "false_alarms": sum(one.false_alarms for one in rests),
        }


def simulate_rest(
    model: Model,
    pools: ScorePools | RebuiltEEG,
    idle: IdleEEG,
    preset: Parameters,
    lines: Sequence[str],
    hours: float = 1.0,
    settings: Mapping[str, object] | None = None,
    seed: int = 1,
    progress: Progress = silent,
) -> Resting:
    """Again and again: make four selections, rest for up to ten minutes, and wake the speller.

    Args:
        model: the person's model, which loads over the preset.
        pools: their scores or EEG while they attend, as for ``simulate``.
        idle: their EEG while they do not.
        preset: the speller's parameters, as from ``read_preset``.
        lines: the text, of which each spell of typing begins another line.
        hours: of rest in all.
        settings: values by parameter name, which override the preset and the model.
        seed: of the order of the stretches, the drawn scores and the flashes.
        progress: called with a task's name, its steps done and its steps in all.
    """
    check_hours(hours)
    if not lines or not all(lines):
        raise P300KitError("There is no text to type.")
    count, chance = math.ceil(hours * 3600 / _REST - 1e-9), random.Random(f"rests {seed}")
    rests: list[Rest] = []
    gap, reader = " " * any(" " in line for line in lines), Reader(0.0, seed)
    with rigged(model, pools, preset, "".join(lines), settings or {}, reader, seed, idle) as rig:
        for number, line in zip(range(count), itertools.cycle(lines)):
            progress("Resting", number, count)
            goal = gap.join([line] * math.ceil(_GOAL / len(line)))
            rig.host.configure({"TextToSpell": goal, "FlashSeed": chance.randrange(1, 2**30)})
            rig.speller.script = day = _Day(rig, hours * 3600 / count)
            with unlogged():
                rig.host.run()
            rests.append(day.outcome())
    return Resting(tuple(rests), idle.seconds)


def check_hours(hours: float) -> float:
    """Refuse what is no length of rest."""
    if not 0 < hours <= _MOST_HOURS:
        raise P300KitError(f"The hours of rest are {hours:g}. Give above 0, up to {_MOST_HOURS}.")
    return hours


class _Day:
    """The user's part in one run, as a script that yields at the end of each block."""

    def __init__(self, rig: Rig, seconds: float) -> None:
        self._rig, self._block = rig, rig.host.parameters.block_duration
        self._blocks, self._rested = max(round(seconds / self._block), 1), 0
        self._to_standby: float | None = None
        self._to_wake: float | None = None
        self._wakes = self._calls = self._alarms = 0
        self._before = self._after = ""
        self._never_woke, self._script = False, self._play()

    def __call__(self, states: States) -> None:
        self._states = states
        if next(self._script, False) is False:
            states["Running"] = 0

    def outcome(self) -> Rest:
        """A run that was ended by mistake, as by <END>, counts as far as it went."""
        self._rig.user.is_away = False
        kept = shared_length(self._before, self._after)
        return Rest(
            max(self._rested, 1) * self._block,
            self._to_standby,
            self._to_wake,
            self._wakes,
            self._calls,
            self._alarms,
            len(self._after) - kept,
            len(self._before) - kept,
            self._never_woke,
        )

    def _play(self) -> Iterator[None]:
        typist, user = self._rig.speller.typist, self._rig.user
        patience = round(_LONGEST_WAKE / self._block)
        for _ in range(patience):
            if len(typist.decisions) >= _SELECTIONS and not typist.question:
                break
            yield
        self._before, user.is_away = typist.board.text, True
        yield from self._rest()
        user.is_away, waited = False, 0
        while typist.question and waited < patience:
            waited += 1
            yield
        self._to_wake = waited * self._block if waited else None
        self._never_woke = typist.question is not None

    def _rest(self) -> Iterator[None]:
        typist = self._rig.speller.typist
        while self._rested < self._blocks:
            before, self._rested = typist.question, self._rested + 1
            yield
            now, self._after = typist.question, typist.board.text
            if now is RESTING and self._to_standby is None:
                self._to_standby = self._rested * self._block
            if now is not before:
                self._wakes += now is None
                self._calls += now is CONFIRMING
                self._alarms += now is CALLING


def _mean(values: Sequence[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return sum(known) / len(known) if known else None
