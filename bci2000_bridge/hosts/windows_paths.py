"""Ways to write a path for those of Windows' programs that do not read Unicode."""

from __future__ import annotations

import contextlib
import ctypes
import sys

_UTF8, _LONGEST_PATH = 65001, 32_768


def short_path(path: str) -> str:
    """Its 8.3 form; the path itself if it has none."""
    if sys.platform == "win32":
        found = ctypes.create_unicode_buffer(_LONGEST_PATH)
        if ctypes.windll.kernel32.GetShortPathNameW(path.replace("/", "\\"), found, len(found)):
            return str(found.value).replace("\\", "/")
    return path


def console_page(text: str) -> int:
    """The consoles' own code page if it can hold the text, and otherwise UTF-8."""
    if sys.platform == "win32":
        with contextlib.suppress(LookupError, UnicodeEncodeError):
            page = int(ctypes.windll.kernel32.GetOEMCP())
            text.encode(f"cp{page}")
            return page
    return _UTF8
