"""Whether a run's labels can be believed."""

from __future__ import annotations

import difflib
from typing import Sequence

import numpy as np

from ...bci2000_bridge.dat import Recording
from .selection import Selection

_AGREEING = 0.9  # share of a selection's flashes whose label must be that of one cell


def impossible_labels(recording: Recording, selections: Sequence[Selection]) -> str:
    """Why StimulusType cannot be any cell's in most selections; empty if it can."""
    marked = [one for one in selections if one.labels.any()]
    agreement = [(one.lit == one.labels[:, None]).mean(axis=0) for one in marked]
    if 2 * sum(own.max() < _AGREEING for own in agreement) <= len(marked):
        return ""
    text = _asked_text(recording)
    against = f"the text {text!r}" if text else "the layout"
    if 2 * sum(own.min() < 1 - _AGREEING for own in agreement) > len(marked):
        how = "it is inverted, and marks the flashes that do not hold the letter"
    else:
        how = (
            "the flashes that it marks have no one cell in common, as when columns are numbered "
            "before rows, or NumMatrixRows and NumMatrixColumns are not those on the screen"
        )
    return f"StimulusType contradicts {against}: {how}."


def other_text(recording: Recording, selections: Sequence[Selection]) -> str:
    """How the labels spell something else than the text asked for; empty if they do not.

    Corrections and menus add selections, and a run may stop early, so half must agree.
    """
    asked = _asked_text(recording).lower()
    marked = [(one, one.target) for one in selections if one.target is not None]
    if not asked or "TargetCell" in recording.states:  # our speller records the cue itself
        return ""

    def fits(texts: list[str]) -> bool:
        spelled = "".join(text for text in texts if not text.startswith("<") or text in asked)
        matcher = difflib.SequenceMatcher(None, spelled.lower(), asked, autojunk=False)
        shared = sum(block.size for block in matcher.get_matching_blocks())
        return 2 * shared >= min(len(spelled), len(asked))

    texts = [one.texts[cell] for one, cell in marked]
    mirrored = [one.texts[_mirrored(one, cell)] for one, cell in marked]
    is_mirrored = "".join(mirrored).lower() in asked and "".join(texts).lower() not in asked
    if fits(texts) and not (is_mirrored and len(texts) > 2):
        return ""
    cause = (
        "columns are numbered before rows" if fits(mirrored) else "the layout or text is another"
    )
    return (
        f"StimulusType marks the flashes of {''.join(texts)[:40]!r}, but the text is "
        f"{_asked_text(recording)[:40]!r}: it seems that {cause}. Check StimulusCode, "
        "TargetDefinitions and TextToSpell."
    )


def _asked_text(recording: Recording) -> str:
    text = recording.parameters.text
    return text("TextToSpell", "") if text("InterpretMode", "2").strip() == "2" else ""


def _mirrored(one: Selection, cell: int) -> int:
    """The cell whose row is this one's column, in a square matrix."""
    if one.grid.rows != one.grid.columns:
        return cell
    return int(np.arange(one.grid.size).reshape(one.grid).T.flat[cell])
