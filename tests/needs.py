"""Extras and system programs: a test skips without them, but not in CI, which installs them."""

import ctypes
import importlib.util
import os
import shutil

import pytest

IS_WINE = os.name == "nt" and hasattr(ctypes.windll.ntdll, "wine_get_version")
with_workers = pytest.mark.skipif(IS_WINE, reason="joblib hangs on Wine's pipes")


def need(found, reason):
    """Return ``found`` if it is true."""
    if not found and os.environ.get("CI"):
        pytest.fail(reason)
    if not found:
        pytest.skip(reason)
    return found


def need_program(*names):
    """The path of the first of these programs that is installed."""
    return need(next(filter(None, map(shutil.which, names)), None), f"{names[0]} is not installed")


def need_module(name, extra):
    need(importlib.util.find_spec(name), f"{name} is missing: install the extra {extra!r}")
