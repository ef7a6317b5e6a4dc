"""The papers' measures. A rate includes the pauses exactly when the time given does."""

from __future__ import annotations

import math
from typing import Mapping, Sequence

import numpy as np

from ..bci2000_bridge.arrays import Booleans, Floats

__all__ = [
    "auc",
    "bits_per_selection",
    "information_transfer_rate",
    "levenshtein_accuracy",
    "practical_bit_rate",
    "word_information_rate",
    "written_symbol_rate",
]


def auc(scores: Floats, labels: Booleans) -> float | None:
    """The chance that a target outscores a non-target, ties as half; None if either is lacking.

    Args:
        scores: one for each flash; the higher, the more like a target.
        labels: for each flash, whether it held the target.
    """
    scores, labels = np.asarray(scores), np.asarray(labels, bool)
    others, targets = np.sort(scores[~labels]), scores[labels]
    if not len(others) or not len(targets):
        return None
    below = np.searchsorted(others, targets, "left") + np.searchsorted(others, targets, "right")
    return float(below.mean() / 2 / len(others))


def bits_per_selection(cells: int, accuracy: float) -> float:
    """Wolpaw's bit rate (Chandravadia et al., equation 8); 0 at or below chance.

    Args:
        cells: the number of cells to choose from.
        accuracy: the share of selections that are right, from 0 to 1.
    """
    if cells < 2 or accuracy <= 1 / cells:
        return 0.0
    bits = math.log2(cells) + accuracy * math.log2(accuracy)
    return bits + (1 - accuracy) * math.log2((1 - accuracy) / (cells - 1)) if accuracy < 1 else bits


def information_transfer_rate(cells: int, accuracy: float, per_minute: float) -> float:
    """Wolpaw's bits a minute.

    Args:
        cells: the number of cells to choose from.
        accuracy: the share of selections that are right, from 0 to 1.
        per_minute: selections a minute.
    """
    return bits_per_selection(cells, accuracy) * per_minute


def practical_bit_rate(cells: int, accuracy: float, per_minute: float) -> float:
    """Bits a minute when each error costs two more selections (Jin et al. 2010, section 2.7).

    Args:
        cells: the number of cells to choose from.
        accuracy: the share of selections that are right, from 0 to 1.
        per_minute: selections a minute.
    """
    return information_transfer_rate(cells, accuracy, per_minute) * max(2 * accuracy - 1, 0.0)


def written_symbol_rate(cells: int, accuracy: float, per_minute: float) -> float:
    """Symbols a minute once errors are mended, by which Frye et al. 2011 set the sequences.

    Args:
        cells: the number of cells to choose from.
        accuracy: the share of selections that are right, from 0 to 1.
        per_minute: selections a minute.
    """
    share = bits_per_selection(cells, accuracy) / math.log2(max(cells, 2))
    return max(2 * share - 1, 0.0) * per_minute


def levenshtein_accuracy(target: Sequence[object], typed: Sequence[object]) -> float:
    """One less the edits that turn ``typed`` into ``target``, by its length; at least 0.

    Args:
        target: the text asked for, or any other sequence, such as cells.
        typed: what was typed, likewise.
    """
    return max(1 - edit_distance(target, typed) / max(len(target), 1), 0.0)


def edit_distance(target: Sequence[object], typed: Sequence[object]) -> int:
    """The fewest insertions, deletions and replacements that turn ``typed`` into ``target``."""
    distances = list(range(len(typed) + 1))
    for row, wanted in enumerate(target, 1):
        above, distances = distances, [row]
        for column, got in enumerate(typed):
            change = above[column] + (wanted != got)
            distances.append(min(change, above[column + 1] + 1, distances[-1] + 1))
    return distances[-1]


def word_information_rate(counts: Mapping[str, float], accuracy: float, per_minute: float) -> float:
    """Word-level mutual information in bits a minute (Chandravadia et al., equations 13 and 14).

    Args:
        counts: how often each word occurs in the language, on any scale.
        accuracy: the share of words that are right, from 0 to 1.
        per_minute: words a minute.
    """
    shares = np.array([count for count in counts.values() if count > 0], float)
    if len(shares) < 2:
        return 0.0
    shares /= shares.sum()
    bits = sum(
        chance * float(shares @ np.log2(chance / expected))
        for chance, expected in ((accuracy, shares), (1 - accuracy, 1 - shares))
        if chance
    )
    return bits * per_minute
