"""What one check has found."""

from __future__ import annotations

from typing import NamedTuple

OK, NOTE, PROBLEM = "ok", "note", "problem"


class Finding(NamedTuple):
    """``level`` is ``ok``, ``note``, or ``problem`` for what would stop or spoil a session."""

    level: str
    message: str
