"""What an analysis gives: a finding, tables and figures."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Iterable, Mapping, Sequence

import numpy as np

from ...bci2000_bridge.arrays import Floats
from ...bci2000_bridge.errors import P300KitError, excerpt
from ...bci2000_bridge.files import PathLike, check_output, writing
from ..writing.figures import Drawing, save
from ..writing.tables import write_csv
from .drawing import FORMATS
from .epochs import Epochs


@dataclass(frozen=True)
class Table:
    """Rows of plain values.

    Attributes:
        title: what the table shows.
        headings: a name for each column.
        rows: rows x columns.
        is_long: whether it is left out of what the command prints.
    """

    title: str
    headings: tuple[str, ...]
    rows: Sequence[Sequence[Any]]
    is_long: bool = False

    def records(self) -> list[dict[str, Any]]:
        """Each row as a dictionary, as pandas takes it."""
        return [dict(zip(self.headings, row)) for row in self.rows]


@dataclass(frozen=True)
class Analysis:
    """What an analysis found.

    Attributes:
        name: a short one, with which the names of its files begin.
        title: its heading.
        found: whether targets differ from non-targets by more than chance would make them.
        finding: the result in words.
        notes: what to bear in mind, such as data that were left out.
        tables: by name.
        figures: by name, functions that each return a matplotlib figure.
        inputs: the recordings' paths.
    """

    name: str
    title: str
    found: bool
    finding: str
    notes: tuple[str, ...]
    tables: Mapping[str, Table] = field(repr=False)
    figures: Mapping[str, Drawing] = field(repr=False)
    inputs: tuple[Path, ...]

    def as_dict(self) -> dict[str, Any]:
        """What ``--json`` prints."""
        tables = {name: table.records() for name, table in self.tables.items()}
        notes = list(self.notes)
        return {"found": self.found, "finding": self.finding, "notes": notes, "tables": tables}

    def write(self, folder: PathLike, kind: str = "png") -> list[Path]:
        """Write each table as CSV and each figure as a picture, and return the files.

        Args:
            folder: where they go. It is made if need be.
            kind: the figures' format: ``png``, ``svg`` or ``pdf``.
        """
        if kind not in FORMATS:
            raise P300KitError(f"The format is {excerpt(kind)}. Choose {', '.join(FORMATS)}.")
        prepare_folder(folder)
        tables = [Path(folder, f"{self.name}-{name}.csv") for name in self.tables]
        figures = [Path(folder, f"{self.name}-{name}.{kind}") for name in self.figures]
        for path in (*tables, *figures):
            check_output(path, self.inputs)
        for path, table in zip(tables, self.tables.values()):
            write_csv(path, table.headings, table.rows)
        for path, draw in zip(figures, self.figures.values()):
            save(path, draw, kind)
        return [*tables, *figures]


def prepare_folder(folder: PathLike) -> None:
    """Make the folder if need be, and refuse one that cannot be written to."""
    with writing(folder):
        Path(folder).mkdir(parents=True, exist_ok=True)
    check_output(Path(folder, "tables.csv"))


def inputs_of(epochs: Epochs) -> tuple[Path, ...]:
    """The recordings that the epochs come from."""
    return tuple(run.recording.path for run in epochs.dataset.runs)


def milliseconds(seconds: float) -> float:
    """A time as the tables give it."""
    return round(float(seconds) * 1000, 2)


def map_table(title: str, epochs: Epochs, columns: Mapping[str, Floats]) -> Table:
    """A row for each channel and time, from arrays of times x channels."""
    values: Iterable[list[list[float]]] = np.dstack(list(columns.values())).swapaxes(0, 1).tolist()
    rows = [
        (channel, milliseconds(time), *row)
        for channel, own in zip(epochs.channels, values)
        for time, row in zip(epochs.times, own)
    ]
    return Table(title, ("channel", "time_ms", *columns), rows, is_long=True)
