"""A paper as data: what each row must measure, and the sections that are made of all rows."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Callable, Mapping, NamedTuple, Sequence

from ...bci2000_bridge.errors import P300KitError
from ..analyses import Table
from ..study.measuring import Fitted
from ..study.summaries import Summary
from ..writing.figures import Drawing

if TYPE_CHECKING:
    from .cohort import Cohort


class NotAllowedError(P300KitError):
    """The recordings do not allow an analysis. The message is the reason."""


@dataclass(frozen=True)
class Section:
    """One table, figure or family of tests.

    Attributes:
        table: its values; None if it has only figures.
        figures: functions that each return a matplotlib figure.
        notes: how to read it, and who is left out of it.
        finding: what its tests show, in words; empty without tests.
        found: whether they show a difference; None without tests.
    """

    table: Table | None = field(default=None, repr=False)
    figures: Sequence[Drawing] = field(default=(), repr=False)
    notes: Sequence[str] = ()
    finding: str = ""
    found: bool | None = None


class Part(NamedTuple):
    """A section's heading, and what makes it or raises ``NotAllowedError``."""

    title: str
    make: Callable[[Cohort], Section]


class Paper(NamedTuple):
    """``parts`` are by the names of their files. ``survey`` runs in the workers."""

    title: str
    survey: Callable[[Fitted], Summary]
    parts: Mapping[str, Part]
    decoder: str = ""
