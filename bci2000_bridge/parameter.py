"""One BCI2000 parameter: a scalar, list or matrix of strings, some of which may be nested."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Iterable, Sequence, Union

import numpy as np

from .errors import ParameterError

Value = Union[str, "Parameter"]


@dataclass(frozen=True)
class Parameter:
    """The content of one ``.prm`` line, unescaped.

    Attributes:
        name: without ``path``.
        type: BCI2000's word for it, such as ``int``, ``floatlist`` or ``matrix``.
        values: flat and row-major. Each is a text or a nested ``Parameter``.
        shape: ``()`` for a scalar, ``(n,)`` for a list and ``(rows, columns)`` for a matrix.
        labels: one tuple for each dimension, empty where the dimension is only counted.
        section: where the Operator shows it, such as ``Source:Signal Properties``.
        default: the declared default value, as text.
        low: the declared least value, as text; empty for none.
        high: the declared greatest value, as text; empty for none.
        comment: what follows ``//``.
        path: the ``/Filter/`` prefix that BCI2000 puts before a name.
    """

    name: str
    type: str
    values: tuple[Value, ...]
    shape: tuple[int, ...] = ()
    labels: tuple[tuple[str, ...], ...] = ()
    section: str = ""
    default: str = ""
    low: str = ""
    high: str = ""
    comment: str = ""
    path: str = ""

    def rows(self) -> list[tuple[Value, ...]]:
        """The values as rows. A list is one column, and a scalar one row of one."""
        height, width = (*self.shape, 1, 1)[:2]
        return [self.values[row * width : (row + 1) * width] for row in range(height)]

    def with_values(self, values: Iterable[object]) -> Parameter:
        """A copy of this scalar or list that holds ``values``.

        Args:
            values: texts, numbers or nested parameters; exactly one for a scalar.
        """
        texts = tuple(_text(value) for value in values)
        if self.shape:
            return replace(self, values=texts, shape=(len(texts),), labels=((),))
        if len(texts) != 1:
            raise ParameterError(f"{self.name}: takes one value, not {len(texts)}.")
        return replace(self, values=texts)

    def with_rows(
        self,
        rows: Sequence[Sequence[object]],
        row_labels: Sequence[str] = (),
        column_labels: Sequence[str] = (),
    ) -> Parameter:
        """A copy of this matrix that holds ``rows``.

        Args:
            rows: rows x columns of texts, numbers or nested parameters.
            row_labels: one for each row, or none.
            column_labels: one for each column, or none.
        """
        width = len(rows[0]) if len(rows) else len(column_labels)
        if any(len(row) != width for row in rows):
            raise ParameterError(f"{self.name}: every row needs {width} entries.")
        if len(row_labels) not in (0, len(rows)) or len(column_labels) not in (0, width):
            raise ParameterError(
                f"{self.name}: the labels do not fit {len(rows)} x {width} values."
            )
        return replace(
            self,
            values=tuple(_text(value) for row in rows for value in row),
            shape=(len(rows), width),
            labels=(tuple(row_labels), tuple(column_labels)),
        )

    def with_content_of(self, other: Parameter) -> Parameter:
        """A copy that keeps this declaration and takes the values of ``other``, as loading does.

        Args:
            other: the parameter whose values, shape and labels are taken.
        """
        if len(other.shape) == len(self.shape):
            return replace(self, values=other.values, shape=other.shape, labels=other.labels)
        if len(self.shape) == 1 or (not self.shape and len(other.values) == 1):
            return self.with_values(other.values)
        return replace(other, name=self.name, section=self.section, comment=self.comment)


def _text(value: object) -> Value:
    if isinstance(value, (str, Parameter)):
        return value
    if isinstance(value, float):
        return repr(float(value))[:-2] if repr(float(value)).endswith(".0") else repr(float(value))
    return str(int(value) if isinstance(value, (bool, np.bool_)) else value)
