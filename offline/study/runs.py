"""A study's runs: whose they are, and whether they can be used."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

from ...bci2000_bridge.errors import P300KitError
from ..recordings.copies import file_digest
from ..recordings.run import SpellingRun

TRAIN, TEST = "train", "test"
ROLES = {
    **dict.fromkeys(("train", "training", "calib", "calibration"), TRAIN),
    **dict.fromkeys(("test", "testing"), TEST),
}
OK, UNLABELLED, FAILED = "ok", "unlabelled", "failed"


class Run(NamedTuple):
    """``path`` is absolute. ``role`` is ``train``, ``test`` or empty."""

    person: str
    condition: str
    path: Path
    role: str = ""


class Contents(NamedTuple):
    """What a file holds. ``selections`` counts the labelled ones; ``note`` says why it is unfit."""

    status: str
    note: str = ""
    selections: int = 0
    digest: str = ""


def inspect(path: Path) -> Contents:
    """Look into a file. Whatever is wrong with it, the study goes on."""
    try:
        selections = SpellingRun(path).selections
        labelled = sum(bool(one.labels.any()) for one in selections)
        if not selections:
            return Contents(FAILED, f"{path}: holds no complete selection.")
        if not labelled:
            return Contents(UNLABELLED, f"{path}: no flash is marked as a target.")
        digest = file_digest(path)
    except Exception as error:  # noqa: BLE001 (reported in the file's own row)
        return Contents(
            FAILED, str(error) if isinstance(error, P300KitError) else f"{path}: {error!r}"
        )
    return Contents(OK, "", labelled, digest)
