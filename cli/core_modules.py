"""``p300kit-processing`` and ``p300kit-speller``: core modules that an Operator script starts.

``python -m p300kit.cli.core_modules processing`` (or ``speller``) is the same, for scripts that
name a Python and need nothing on PATH.
"""

from __future__ import annotations

import sys
from typing import Sequence

from ..bci2000_bridge.hosts.native import run_native


def processing(arguments: Sequence[str] | None = None) -> int:
    """Take the place of P3SignalProcessing."""
    from ..modules.processing.module import P300Processing

    return run_native(P300Processing(), "processing", arguments)


def speller(arguments: Sequence[str] | None = None) -> int:
    """Take the place of P3Speller."""
    from ..modules.speller.application import Speller

    return run_native(Speller(), "application", arguments)


if __name__ == "__main__":
    _chosen = {"processing": processing, "speller": speller}.get("".join(sys.argv[1:2]))
    sys.exit(_chosen(sys.argv[2:]) if _chosen else "Name a module: processing or speller.")
