"""Expressions in a row, which keep variables from one block to the next: ``n:=n+1; n>3``."""

from __future__ import annotations

import re
from typing import Any, Mapping

from .expression import Expression

_ASSIGNMENT = re.compile(r"\s*([A-Za-z_]\w*)\s*:=(.*)", re.DOTALL)


class Statements:
    """``assigned`` are the variables that they set, ``names`` all that they read."""

    def __init__(self, text: str) -> None:
        self._steps = []
        for part in filter(str.strip, text.split(";")):
            match = _ASSIGNMENT.fullmatch(part)
            variable, value = match.groups() if match else ("", part)
            self._steps.append((variable, Expression(value, allows_signal=True)))
        self.assigned = {variable for variable, _ in self._steps if variable}
        self.names = {name for _, step in self._steps for name in step.names}
        self.places = {place for _, step in self._steps for place in step.places}

    def __bool__(self) -> bool:
        return bool(self._steps)

    def run(self, values: Mapping[Any, Any], variables: dict[str, float]) -> float:
        """Change ``variables``, and return the last statement's value; 0 if there is none."""
        result = 0.0
        for variable, step in self._steps:
            result = float(step.evaluate({**values, **variables}))
            if variable:
                variables[variable] = result
        return result
