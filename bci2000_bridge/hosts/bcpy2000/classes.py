"""Joining a module's hooks to the framework's classes, which exist only inside BCPy2000."""

from __future__ import annotations

import importlib
import time
from typing import Any, Callable, Literal

from ...module import Module
from .hooks import ApplicationHooks, ProcessingHooks, SourceHooks

# The framework takes its stimulus classes from its renderer's module, and ours has none.
__all__: list[str] = []

_ROLES = {
    "source": ("Source", SourceHooks),
    "processing": ("SignalProcessing", ProcessingHooks),
    "application": ("Application", ApplicationHooks),
}


class _NoWindow:
    """A renderer that draws nothing, and leaves the interpreter to the module."""

    def GetFrameRate(self) -> float:
        return 1.0  # the framework's phase thread spins from when a frame is due

    def FinishFrame(self) -> None:
        time.sleep(0.1)


def bcpy2000_class(
    make_module: Callable[[], Module], role: Literal["source", "processing", "application"]
) -> type:
    """The class for a class file to name ``BciSource``, ``BciSignalProcessing`` or the like.

    Args:
        make_module: the module's class, or another callable that takes no arguments.
        role: ``source``, ``processing`` or ``application``.
    """
    if role not in _ROLES:
        raise ValueError(f"role is {role!r}, and must be one of {', '.join(_ROLES)}.")
    name, hooks = _ROLES[role]
    framework = importlib.import_module(f"BCPy2000.Generic{name}")
    members: dict[str, Any] = {
        "make_module": staticmethod(make_module),
        "end_user_error": framework.EndUserError,
    }
    if role == "application":
        bases = (_NoWindow, framework.BciGenericRenderer)
        members["make_renderer"] = type("NoWindow", bases, {"__module__": __name__})
    return type(f"Bci{name}", (hooks, getattr(framework, f"BciGeneric{name}")), members)
