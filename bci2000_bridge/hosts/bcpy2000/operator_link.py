"""The Operator's Telnet port, for what BCPy2000 cannot carry: warnings and nested matrices."""

from __future__ import annotations

import contextlib
from typing import Any, Mapping

from ...errors import P300KitError
from ...parameter import Parameter
from ..console import IDENTITY, Console

_PATIENCE_SECONDS = 2.0


class OperatorLink:
    """A connection that may be absent. Then no parameter is found, and reports go nowhere."""

    def __init__(self) -> None:
        self._console: Console | None = None

    def open(self, parameters: Mapping[str, Any]) -> None:
        """Connect, if the Operator that sent ``parameters`` is listening."""
        if IDENTITY not in parameters or self._is_to(parameters):
            return
        self.close()
        with contextlib.suppress(P300KitError):
            self._console = Console(_PATIENCE_SECONDS)
        if not self._is_to(parameters):
            self.close()

    def parameter(self, name: str) -> Parameter | None:
        """A parameter as the Operator holds it."""
        try:
            return self._console.parameter(name) if self._console else None
        except P300KitError:
            return None

    def report(self, text: str, is_warning: bool) -> None:
        """Add a line to the Operator's log."""
        with contextlib.suppress(P300KitError):
            if self._console:
                self._console.report(text, is_warning)

    def close(self) -> None:
        if self._console:
            self._console.close()
        self._console = None

    def _is_to(self, parameters: Mapping[str, Any]) -> bool:
        identity = self.parameter(IDENTITY)
        return identity is not None and identity.values == (parameters[IDENTITY],)
