"""The papers' tables and figures over people and conditions. See docs/papers.md."""

from .findings import Findings
from .repeating import describe_study, repeat_paper
from .sections import Section

__all__ = ["Findings", "Section", "describe_study", "repeat_paper"]
