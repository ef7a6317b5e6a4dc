"""The parameters and states of adaptation."""

from __future__ import annotations

from ...bci2000_bridge.module import Declaration
from ...bci2000_bridge.states import State
from .. import journal

MEMORY = "AdaptedState"

# The speller declares this one too, so that it can say when nothing adapts.
SWITCH = Declaration(
    (
        "Filtering:Adaptation int Adaptation= 0 0 0 1 // follow a changed delay, polarity, gain or "
        "electrode, and keep learning, without labels (boolean)",
    )
)
_PARAMETERS = (
    "Filtering:Adaptation int SaveAdaptedModel= 1 1 0 1 "
    "// after each run, save what was learnt as a model in the session's folder (boolean)",
    f"Filtering:Adaptation string {MEMORY}= % % % % "
    "// what earlier runs have taught; written after each run, and emptied by loading a model",
)
_STATES = (
    State("SeekingResponse", 1),
    State("RevisedTrial", 16),
    State("RevisedCell", 16),
    State("ResumedState", 32),
)

DECLARATION = SWITCH + Declaration(_PARAMETERS, _STATES) + journal.DECLARATION
