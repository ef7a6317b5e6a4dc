"""The check on what a module's ``process`` returns, before it goes to BCI2000."""

from __future__ import annotations

from ..arrays import Floats
from ..errors import P300KitError
from ..module import SignalProperties


def checked_output(output: Floats, promised: SignalProperties) -> Floats:
    """Return ``output`` if it has the shape that ``preflight`` promised."""
    shape = getattr(output, "shape", None)
    if shape != (len(promised.channels), promised.elements):
        found = type(output).__name__ if shape is None else f"an array of shape {shape}"
        raise P300KitError(
            f"process returned {found}, but preflight promised "
            f"{len(promised.channels)} channels x {promised.elements} elements."
        )
    return output
