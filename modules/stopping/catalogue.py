"""The stopping rules that parameters can turn on."""

from __future__ import annotations

from ...bci2000_bridge.module import Declaration
from ...bci2000_bridge.parameters import Parameters
from .attention import Attention
from .confidence import Confidence
from .lead import Lead
from .rule import StoppingRule

STOPPING_RULES: tuple[type[StoppingRule], ...] = (
    Confidence,
    Attention,
    Lead,
)

DECLARATION = sum((rule.DECLARATION for rule in STOPPING_RULES), Declaration())


def read_rules(parameters: Parameters) -> list[StoppingRule]:
    """The rules that are on."""
    return list(filter(None, (rule.read(parameters) for rule in STOPPING_RULES)))
