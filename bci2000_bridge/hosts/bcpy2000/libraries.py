"""Keeping a Python package's native libraries apart from those of BCI2000's executable."""

from __future__ import annotations

import importlib
import os
import sys


def import_with_own_libraries(name: str) -> None:
    """Import a module so that it calls the libraries it ships with.

    On Linux it would otherwise call the executable's libraries of the same kind: PythonApplication
    brings an SDL, and pygame refuses any that is older than its own.
    """
    if sys.platform == "linux":
        flags = sys.getdlopenflags()
        sys.setdlopenflags(flags | getattr(os, "RTLD_DEEPBIND", 0))
        try:
            importlib.import_module(name)
        finally:
            sys.setdlopenflags(flags)
