"""The tables of calibrate and evaluate."""

from __future__ import annotations

from ..offline.evaluation.dynamic import Dynamic, flashes_within
from ..offline.evaluation.evaluate import Evaluation, SequenceResult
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


def print_dynamic(dynamic: Dynamic, evaluation: Evaluation, sequences: int) -> None:
    """Print what stopping early spells, beside that fixed number of sequences."""
    fixed = evaluation.by_sequences[sequences - 1]
    flashes = flashes_within(evaluation, sequences)
    rows: list[tuple[str, float, SequenceResult | Dynamic]] = [
        (f"{sequences} sequence{'s' * (sequences != 1)}", flashes, fixed),
        (f"{dynamic.decoder}, {dynamic.confidence:g}", dynamic.flashes_per_selection, dynamic),
    ]
    say()
    print_table(
        ["Stopping", "Flashes", "Accuracy", "Selections/min", "Bits/min", "Text"],
        [
            [
                name,
                f"{used:.1f}",
                _figure(row.accuracy, ".0%"),
                f"{row.selections_per_minute:.1f}",
                _figure(row.information_transfer_rate, ".1f"),
                _short(row.text),
            ]
            for name, used, row in rows
        ],
    )
    share = dynamic.flashes_per_selection / dynamic.recorded_flashes_per_selection
    say(
        f"{dynamic.stopped_early} of {dynamic.selections} selections reached that confidence, and "
        f"{share:.0%} of the recorded flashes were used."
    )
    say(
        "The wait for the last score is not counted. With it, there are "
        f"{dynamic.selections_per_minute_with_wait:.1f} selections a minute."
    )
    if dynamic.word_information_rate is not None:
        say(
            f"Words right: {dynamic.word_accuracy:.0%}. Word-level mutual information: "
            f"{dynamic.word_information_rate:.1f} bits a minute."
        )
    for note in dynamic.notes:
        say(note)


def _figure(value: float | None, form: str) -> str | None:
    return None if value is None else format(value, form)


def _short(text: str) -> str:
    return text if len(text) <= _LONGEST_TEXT else text[:_LONGEST_TEXT] + "..."
