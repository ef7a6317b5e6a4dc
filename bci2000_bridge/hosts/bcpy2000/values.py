"""BCPy2000's parameters and states, presented as a module expects them."""

from __future__ import annotations

from typing import Any, Callable, Mapping, Sequence

import numpy as np

from ...errors import ParameterError
from ...parameter import Parameter, Value
from ...parameters import Parameters
from ...states import States, checked_value


def read_parameters(
    given: Mapping[str, Any], declared: Parameters, fetch: Callable[[str], Parameter | None]
) -> Parameters:
    """Convert the framework's strings and labelled lists. ``declared`` are the module's own.

    Of a nested matrix the framework passes on only the first entries; ``fetch`` gets it whole.
    """
    parameters = Parameters()
    for name, value in given.items():
        parameter, own = _parameter(name, value), declared.get(name)
        if any(isinstance(entry, Parameter) for entry in parameter.values):
            whole = fetch(name)
            if own and not whole:
                raise ParameterError(
                    f"{name}: holds nested matrices, which BCPy2000 does not pass on, and the "
                    "Operator's Telnet port does not answer. Start BCI2000 from a batch file, or "
                    "use the native module."
                )
            parameter = whole or parameter
        elif own and own.shape and value == "":  # how an empty list or matrix arrives
            parameter = own.with_values(()) if len(own.shape) == 1 else own.with_rows(())
        parameters.add(own.with_content_of(parameter) if own else parameter)
    return parameters


def _parameter(name: str, value: Any) -> Parameter:
    if isinstance(value, str):
        return Parameter(name, "string", (str(value),))
    rows = list(value)
    if rows and all(hasattr(row, "labels") for row in rows):
        entries = tuple(_entry(entry) for row in rows for entry in row)
        shape = (len(rows), len(rows[0]))
        return Parameter(name, "matrix", entries, shape, (_labels(value), _labels(rows[0])))
    return Parameter(name, "list", tuple(map(_entry, rows)), (len(rows),), (_labels(value),))


def _entry(value: Any) -> Value:
    return str(value) if isinstance(value, str) else _parameter("", value)


def _labels(values: Any) -> tuple[str, ...]:
    labels = tuple(str(label) for label in getattr(values, "labels", ()))
    counted = all(label == str(number) for number, label in enumerate(labels, 1))
    return () if counted else labels


class FrameworkStates(States):
    """The states of a BCPy2000 object, which holds an array of samples for each."""

    def __init__(self, framework: Any) -> None:
        self._framework = framework

    def _samples(self, name: str) -> Any:
        # The framework's own indexing answers None for a state that does not exist.
        return dict.__getitem__(self._framework.states, name)

    def __contains__(self, name: str) -> bool:
        return name in self._framework.states

    def __getitem__(self, name: str) -> int:
        return int(self._samples(name)[0])

    def __setitem__(self, name: str, value: int) -> None:
        highest = (1 << self._framework.bits[name]) - 1
        self._framework.states[name] = checked_value(name, value, highest)

    def changes(self, names: Sequence[str]) -> list[tuple[int, tuple[int, ...]]]:
        columns = [np.asarray(self._samples(name)).tolist() for name in names]
        samples = list(zip(*columns)) or [()]
        return [
            (sample, values)
            for sample, values in enumerate(samples)
            if not sample or values != samples[sample - 1]
        ]
