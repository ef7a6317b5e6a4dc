"""The table that calibrate and evaluate share."""

from __future__ import annotations

from ..offline.evaluation.evaluate import Evaluation
from .terminal import print_table, say

_LONGEST_TEXT = 60


def print_evaluation(evaluation: Evaluation, marked: int = 0) -> None:
    """Print what is spelled with each number of sequences, and mark one number."""
    dataset = evaluation.dataset
    area = "none, for lack of labels" if evaluation.auc is None else f"{evaluation.auc:.3f}"
    size = f"{len(dataset.selections)} selections, {len(dataset.labels)} flashes"
    say(f"{size}. Single-flash AUC: {area}.")
    if evaluation.target is not None:
        say(f"Target: {_short(evaluation.target)}")
    say()
    print_table(
        ["Sequences", "Accuracy", "Selections/min", "Written symbols/min", "Text"],
        [
            [
                f"{row.sequences}{' *' * (row.sequences == marked)}",
                None if row.accuracy is None else f"{row.accuracy:.0%}",
                f"{row.selections_per_minute:.1f}",
                None if row.written_symbol_rate is None else f"{row.written_symbol_rate:.1f}",
                _short(row.text),
            ]
            for row in evaluation.by_sequences
        ],
    )
    say("Rates include the pauses between selections.")


def _short(text: str) -> str:
    return text if len(text) <= _LONGEST_TEXT else text[:_LONGEST_TEXT] + "..."
