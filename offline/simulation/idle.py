"""A person's EEG while they attend to nothing, played for longer than it was recorded."""

from __future__ import annotations

import random
from dataclasses import dataclass
from typing import Iterable, Iterator

import numpy as np
from scipy.signal import detrend

from ...bci2000_bridge.arrays import Floats
from ...bci2000_bridge.dat import Recording
from ...bci2000_bridge.errors import FileError
from ...bci2000_bridge.files import PathLike
from ..model import Model
from ..recordings.finding import find_recordings
from ..recordings.opening import open_recording
from ..recordings.run import SpellingRun

SCORE_RATE = 64.0  # scores a second, about
_SHORTEST, _LONGEST, _LEAST = 3.0, 20.0, 10.0  # seconds: of a stretch, and of all together


@dataclass(frozen=True, eq=False)
class IdleEEG:
    """Stretches of idle EEG, with every blink and swing that they hold.

    Attributes:
        stretches: each is samples x the model's channels, in microvolts about 0.
        scores: for each stretch, the model's score of an epoch that begins at every ``step``.
        step: in seconds.
    """

    stretches: tuple[Floats, ...]
    scores: tuple[Floats, ...]
    step: float

    @classmethod
    def of(cls, model: Model, runs: PathLike | Iterable[PathLike]) -> IdleEEG:
        """Read runs in which the person attended to nothing.

        Args:
            model: the person's model.
            runs: files, folders or wildcards. Of a run with flashes only the time of flashing
                counts, since some files are joined together in the pauses.
        """
        stretches, scores, step, paths = [], [], 0.0, find_recordings(runs)
        for path in paths:
            recording = open_recording(path)
            (channels, chain), rate = model.chain(recording), recording.sampling_rate
            skip, length = max(round(rate / SCORE_RATE), 1), chain.scorer.length
            for start, stop in _spans(recording, length):
                signal = recording.signal(start, stop, channels).T
                if stop - start >= _SHORTEST * rate + length and np.isfinite(signal).all():
                    stretches.append(detrend(signal, axis=0))
                    own = model.score_at(recording, np.arange(start, stop - length, skip))
                    scores.append(np.where(own.rejected, 0.0, own.values))
            step = skip / rate
        seconds = step * sum(np.count_nonzero(own) for own in scores)
        if seconds < _LEAST:
            raise FileError(
                f"{paths[0]}: the idle runs hold {seconds:.0f} s of usable EEG, and resting on "
                f"them needs {_LEAST:.0f} s. Record two minutes or more."
            )
        return cls(tuple(stretches), tuple(scores), step)

    @property
    def seconds(self) -> float:
        """How much was recorded."""
        return self.step * sum(map(len, self.scores))

    def endless_scores(self, seed: int) -> Iterator[float]:
        """A score for every ``step``: all stretches, again and again in a new order."""
        chance = random.Random(f"idle {seed}")
        while True:
            for own in chance.sample(self.scores, len(self.scores)):
                yield from own[chance.randrange(round(1 / self.step)) :].tolist()


def _spans(recording: Recording, epoch: int) -> Iterator[tuple[int, int]]:
    try:
        series = [trial.onsets for trial in SpellingRun(recording).trials]
    except FileError:  # it was recorded with no speller
        series = []
    spans = [(int(own[0]), min(int(own[-1]) + epoch, recording.samples)) for own in series]
    for start, stop in spans or [(0, recording.samples)]:
        pieces = int((stop - start) / recording.sampling_rate // _LONGEST) + 1
        edges = np.linspace(start, stop, pieces + 1).astype(int).tolist()
        yield from zip(edges, edges[1:])
