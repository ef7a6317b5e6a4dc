"""What stopping the flashes early would gain over a fixed number of sequences."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from .. import metrics
from ..evaluation.dynamic import CONFIDENCE, Dynamic, decode_dynamically, flashes_within
from ..evaluation.evaluate import Evaluation
from ..model import Scores
from .accuracy import wilson
from .case import Case
from .parts import NEEDS_LABELS, Part, Rows, counted, short

_LEVELS = (CONFIDENCE, 0.99)
_MOST_FLASHES = 10_000
_WORTHWHILE = 1.05  # times the rate; less is no reason to change the set-up


class _Way(NamedTuple):
    """One way to end the flashes. ``speed`` is in selections, and ``symbols`` too, a minute."""

    name: str
    flashes: float
    accuracy: float
    speed: float
    symbols: float


def gain(case: Case) -> list[Part]:
    """The comparison, and then what ``evaluate --decoder`` spelled."""
    decoded = _decoded(case.dynamic) if case.dynamic else []
    if not case.labelled:
        return decoded or [NEEDS_LABELS]
    if case.model.distributions is None:
        return ["This needs the score distributions of a model from p300kit calibrate.", *decoded]
    if case.verdict[0] == "chance":
        return ["Stopping early gains nothing while the scores are at chance.", *decoded]
    evaluation = _thinned(case.labelled)
    count, most = len(evaluation.dataset.selections), len(evaluation.by_sequences)
    fixed = [_fixed(evaluation, sequences) for sequences in range(1, most + 1)]
    usual, best = fixed[min(case.recommended, most) - 1], max(fixed, key=lambda way: way.symbols)
    early = [_early(case, evaluation, level) for level in _LEVELS]
    ways = [usual._replace(name=f"{usual.name}, the number to use")]
    ways += [best._replace(name=f"{best.name}, the best in hindsight")] * (best != usual) + early
    rows = [
        (
            way.name,
            f"{way.flashes:.1f}",
            "{:.0%} ({:.0%} to {:.0%})".format(way.accuracy, *wilson(way.accuracy, count)),
            f"{way.speed:.1f}",
            f"{way.symbols:.1f}",
        )
        for way in ways
    ]
    headings = ("Flashes a selection", "Right", "Selections a minute", "Written symbols a minute")
    return [
        _conclusion(early[0], usual, best, count),
        Rows(("Flashes end", *headings), rows),
        f"From {counted(count, 'selection')}"
        + ", spread over the runs" * (evaluation is not case.labelled)
        + ", each scored by a model fitted without it" * bool(case.calibration)
        + ". Brackets are 95% intervals. Rates include the pauses and the wait for the last score. "
        "No language model is used, since a text that is copied need not be ordinary language. On "
        "ordinary words one usually saves more flashes, and on other text it adds errors.",
        "Stopping early needs p300kit's speller and processing: set StopConfidence, "
        f"SingleEpochMode 1 and MaxSequences {most}, or load one of the fast presets.",
        *decoded,
    ]


def _conclusion(early: _Way, usual: _Way, best: _Way, count: int) -> str:
    rates = (
        f"Stopping {early.name} gives {early.symbols:.1f} written symbols a minute, against "
        f"{usual.symbols:.1f} {usual.name}."
    )
    if early.symbols <= usual.symbols * _WORTHWHILE:
        return f"Stopping early shows no gain in these runs. {rates}"
    errors = round((usual.accuracy - early.accuracy) * count)
    return (
        "Stopping early would have been "
        + (f"{early.symbols / usual.symbols - 1:.0%} " if usual.symbols else "")
        + f"faster in these runs. {rates}"
        + f" It also gets {counted(errors, 'more selection')} wrong." * (errors > 0)
        + f" Always stopping {best.name} would have done as well." * (best.symbols >= early.symbols)
        + " With so few selections, one error more or less can change this." * (count < 20)
    )


def _fixed(evaluation: Evaluation, sequences: int) -> _Way:
    row = evaluation.by_sequences[sequences - 1]
    return _Way(
        f"after {counted(sequences, 'sequence')}",
        flashes_within(evaluation, sequences),
        row.accuracy or 0.0,
        row.selections_per_minute,
        row.written_symbol_rate or 0.0,
    )


def _early(case: Case, evaluation: Evaluation, level: float) -> _Way:
    found = decode_dynamically(case.model, evaluation, "sum", {"StopConfidence": level})
    accuracy, speed = found.selection_accuracy or 0.0, found.selections_per_minute_with_wait
    symbols = metrics.written_symbol_rate(evaluation.cells, accuracy, speed)
    return _Way(f"at {level:.0%} confidence", found.flashes_per_selection, accuracy, speed, symbols)


def _thinned(evaluation: Evaluation) -> Evaluation:
    """Every so many selections, for the engine takes one flash at a time."""
    dataset, raw = evaluation.dataset, evaluation.raw
    step = math.ceil(len(dataset.labels) / _MOST_FLASHES)
    if step == 1:
        return evaluation
    kept = np.flatnonzero(dataset.owners % step == 0)
    fewer = dataset.changed(None if n % step else one for n, one in enumerate(dataset.selections))
    return Evaluation(fewer, Scores(raw.values[kept], raw.rejected[kept]))


def _decoded(dynamic: Dynamic) -> list[Part]:
    figures = [
        ("Right, in the final text", dynamic.accuracy, ".0%"),
        ("Flashes a selection", dynamic.flashes_per_selection, ".1f"),
        ("Selections a minute", dynamic.selections_per_minute, ".1f"),
        ("Bits a minute", dynamic.information_transfer_rate, ".1f"),
        ("Bits a minute, by words", dynamic.word_information_rate, ".1f"),
    ]
    rows = [(name, format(value, form)) for name, value, form in figures if value is not None]
    return [
        f"With the decoder {dynamic.decoder} and StopConfidence {dynamic.confidence:g}, on all "
        "selections, and not counting the wait for the last score:",
        Rows((), [("Text", short(dynamic.text)), *rows]),
        *dynamic.notes,
    ]
