"""A set of parameters, and their values as numbers, durations and lists."""

from __future__ import annotations

import logging
import math
import re
from dataclasses import replace
from typing import Collection, Iterable, Iterator, Mapping

import numpy as np

from .errors import ExpressionError, ParameterError, excerpt, suggestion
from .limits import MAX_BLOCK_SAMPLES
from .parameter import Parameter, Value
from .prm_syntax import escape, parse_parameter
from .units import parse_quantity

log = logging.getLogger(__name__)


class Parameters(Mapping[str, Parameter]):
    """Parameters by name, in any letter case. Every error names the parameter.

    Args:
        parameters: :class:`Parameter` objects or ``.prm`` lines. A later one overrides an earlier
            one.
    """

    def __init__(self, parameters: Iterable[Parameter | str] = ()) -> None:
        self._by_name: dict[str, Parameter] = {}
        for parameter in parameters:
            self.add(parse_parameter(parameter) if isinstance(parameter, str) else parameter)

    def __getitem__(self, name: str) -> Parameter:
        return self._by_name[name.lower()]

    def __iter__(self) -> Iterator[str]:
        return (parameter.name for parameter in self._by_name.values())

    def __len__(self) -> int:
        return len(self._by_name)

    def add(self, parameter: Parameter) -> None:
        """Add a parameter, or replace the one of that name.

        Args:
            parameter: its declaration and values.
        """
        self._by_name[parameter.name.lower()] = parameter

    def overridden_by(self, *others: Parameters) -> Parameters:
        """A copy with the values of ``others`` loaded over it, in order.

        Args:
            *others: sets of parameters. Those that this set lacks are added.
        """
        merged = Parameters(self.values())
        for other in others:
            for name, parameter in other.items():
                merged.add(merged[name].with_content_of(parameter) if name in merged else parameter)
        return merged

    def set(self, name: str, value: object) -> None:
        """Give an existing parameter a value.

        Args:
            name: the parameter's name.
            value: a list of values, a list of rows, or a single value. A string for a list is split
                at spaces, with no count. A string for a matrix is in ``.prm`` syntax, dimensions
                first.
        """
        parameter = self.require(name)
        if isinstance(value, (np.ndarray, range)):
            value = np.asarray(value).tolist()
        if len(parameter.shape) == 2:
            if isinstance(value, (list, tuple)):
                self.add(parameter.with_rows(value))
            else:
                line = f"% matrix {escape(parameter.name)}= {value}"
                self.add(parameter.with_content_of(parse_parameter(line)))
        elif isinstance(value, (list, tuple)):
            self.add(parameter.with_values(value))
        elif parameter.shape and isinstance(value, str):
            self.add(parameter.with_values(re.findall(r"\S+", value)))
        else:
            self.add(parameter.with_values([value]))

    def require(self, name: str) -> Parameter:
        """The parameter of that name, which must exist.

        Args:
            name: the parameter's name.
        """
        if name not in self:
            raise ParameterError(f"{name}: there is no such parameter{suggestion(name, self)}.")
        return self[name]

    def texts(self, name: str) -> list[str]:
        """All values, none of which may be nested.

        Args:
            name: the parameter's name.
        """
        return [plain(name, value) for value in self.require(name).values]

    def text(self, name: str, default: str | None = None) -> str:
        """The first value; empty if there is none.

        Args:
            name: the parameter's name.
            default: stands in for a parameter that is absent, which is otherwise an error.
        """
        if default is not None and name not in self:
            return default
        values = self.require(name).values
        return plain(name, values[0]) if values else ""

    def number(
        self, name: str, low: float = -math.inf, high: float = math.inf, unit: str = ""
    ) -> float:
        """The first value as a number within bounds.

        Args:
            name: the parameter's name.
            low: the least value allowed, in ``unit``.
            high: the greatest.
            unit: a symbol such as ``Hz`` that the value may carry, with an SI prefix.
        """
        value = quantity(name, self.text(name), unit)[0]
        if not low <= value <= high:
            allowed = f"at least {low:g}" if high == math.inf else f"from {low:g} to {high:g}"
            raise ParameterError(f"{name}: is {excerpt(self.text(name))}, and must be {allowed}.")
        return value

    def integer(self, name: str, low: float = -math.inf, high: float = math.inf) -> int:
        """The first value as a whole number within bounds.

        Args:
            name: the parameter's name.
            low: the least value allowed.
            high: the greatest.
        """
        value = self.number(name, low, high)
        if not value.is_integer():
            raise ParameterError(f"{name}: is {excerpt(self.text(name))}, not a whole number.")
        return int(value)

    def flag(self, name: str) -> bool:
        """The first value as a switch, 0 or 1.

        Args:
            name: the parameter's name.
        """
        return bool(self.integer(name, 0, 1))

    def option(self, name: str, allowed: Collection[str]) -> str:
        """The first value as one of some names. Its letter case is ignored, and ``_`` is ``-``.

        Args:
            name: the parameter's name.
            allowed: the names, in lower case.
        """
        value = self.text(name).strip().lower().replace("_", "-")
        if value not in allowed:
            raise ParameterError(
                f"{name}: is {excerpt(self.text(name))}, and must be one of {', '.join(allowed)}."
            )
        return value

    def numbers(self, name: str) -> list[float]:
        """All values as numbers. As in BCI2000, an empty entry of a matrix is 0.

        Args:
            name: the parameter's name.
        """
        empty = "0" if len(self.require(name).shape) == 2 else ""
        return [quantity(name, text or empty)[0] for text in self.texts(name)]

    @property
    def sampling_rate(self) -> float:
        """SamplingRate in Hz."""
        return self.number("SamplingRate", 1e-3, 1e7, "Hz")

    @property
    def block_size(self) -> int:
        """SampleBlockSize, in samples."""
        return self.integer("SampleBlockSize", 1, MAX_BLOCK_SAMPLES)

    @property
    def block_duration(self) -> float:
        """The duration of one block in seconds."""
        return self.block_size / self.sampling_rate

    def times(self, name: str) -> list[float]:
        """All values in seconds. As in BCI2000, a number without a unit counts blocks.

        Args:
            name: the parameter's name.
        """
        parsed = [quantity(name, text, "s") for text in self.texts(name)]
        return [value if unit else value * self.block_duration for value, unit in parsed]

    def seconds(self, name: str, limit: float = 86_400.0) -> float:
        """The first value as a duration in seconds. A number without a unit counts blocks.

        Args:
            name: the parameter's name.
            limit: the longest duration allowed, in seconds.
        """
        value = self.times(name)[0] if self.text(name) else -1.0
        if not 0 <= value <= limit:
            raise ParameterError(
                f"{name}: is {excerpt(self.text(name))}, and must be a duration from 0 to "
                f"{limit:g}s. A number without a unit counts blocks."
            )
        return value

    def blocks(self, name: str, warn: bool = False) -> int:
        """The first value as a duration, rounded down to whole blocks.

        Args:
            name: the parameter's name.
            warn: log a warning if the rounding loses over 1 ms.
        """
        seconds = self.seconds(name)
        blocks = math.floor(seconds / self.block_duration + 1e-6)
        if warn and seconds - blocks * self.block_duration > 1e-3:
            log.warning(
                "%s: %s is not a whole number of blocks and becomes %.4gms.",
                *(name, self.text(name), blocks * self.block_duration * 1000),
            )
        return blocks

    def subset(self, names: Iterable[str]) -> Parameters:
        """Those of ``names`` that exist, without the filter paths that BCI2000 gave them.

        Args:
            names: the parameters to keep.
        """
        return Parameters(replace(self[name], path="") for name in names if name in self)


def plain(name: str, value: Value) -> str:
    """Return an entry of parameter ``name`` that must be text."""
    if not isinstance(value, str):
        raise ParameterError(f"{name}: holds a nested matrix where a plain value is expected.")
    return value


def quantity(name: str, text: Value, unit: str = "") -> tuple[float, bool]:
    """Parse an entry of parameter ``name``; the second result says whether it had the unit."""
    try:
        return parse_quantity(plain(name, text), unit)
    except ExpressionError as error:
        cause = error if text else "is empty where a number is needed"
        raise ParameterError(f"{name}: {cause}.") from None
