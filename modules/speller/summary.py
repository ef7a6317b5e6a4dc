"""What a run achieved."""

from __future__ import annotations

from dataclasses import dataclass

from .typist import Decision


@dataclass(frozen=True)
class RunSummary:
    """What was typed in one run, and how long it took.

    Attributes:
        text: the text at the end of the run.
        decisions: one for each selection, in order.
        trials: the number of series of flashes. It also counts those that selected nothing, and
            each level of a two-level paradigm.
        seconds: from the first cue to the end of the last pause.
        flashing_seconds: the same without the pauses.
        rests: how often the speller saw no response, and went into standby.
    """

    text: str
    decisions: tuple[Decision, ...]
    trials: int
    seconds: float
    flashing_seconds: float
    rests: int = 0

    @property
    def accuracy(self) -> float | None:
        """The share of selections that were the cell asked for; None in free spelling."""
        asked = [one.cell == one.target for one in self.decisions if one.target is not None]
        return sum(asked) / len(asked) if asked else None

    def describe(self, with_results: bool = True) -> str:
        """One line for the operator's log.

        Args:
            with_results: also tell the accuracy and the text. A calibration has none worth telling.
        """
        count = len(self.decisions)
        parts = [f"{count} selections in {self.seconds:.1f} s"]
        if count:
            parts.append(f"{60 * count / self.seconds:.1f} a minute with pauses")
        if not with_results:
            return f"Run summary: {', '.join(parts)}."
        if self.accuracy is not None:
            parts.append(f"{self.accuracy:.0%} right")
        if self.rests:
            parts.append(f"standby {self.rests} times" if self.rests > 1 else "standby once")
        return f"Run summary: {', '.join(parts)}. Text: {self.text!r}"
