"""What distinguishes the three core modules, to the Operator."""

from __future__ import annotations

from typing import NamedTuple


class Role(NamedTuple):
    """A place in BCI2000's loop, with its Operator port and its status codes."""

    name: str
    port: int
    initialized: int
    running: int
    suspended: int
    previous: str
    next: str
    is_last: bool


ROLES = {
    "source": Role(
        "SignalSource", 4000, 200, 203, 204, "the application", "the signal processing", False
    ),
    "processing": Role(
        "SignalProcessing", 4001, 201, 205, 206, "the source", "the application", is_last=False
    ),
    "application": Role(
        "Application", 4002, 202, 207, 208, "the signal processing", "the source", is_last=True
    ),
}
