"""``p300kit-source``, ``-processing`` and ``-speller``: core modules for an Operator script.

``python -m p300kit.cli.core_modules processing`` (and so on) is the same, for scripts that
name a Python and need nothing on PATH.
"""

from __future__ import annotations

import sys
from typing import Sequence

from ..bci2000_bridge.hosts.native import run_native


def source(arguments: Sequence[str] | None = None) -> int:
    """Put the simulated participant in the amplifier's place."""
    from ..modules.participant.source import SimulatedParticipant

    return run_native(SimulatedParticipant(), "source", arguments)


def processing(arguments: Sequence[str] | None = None) -> int:
    """Take the place of P3SignalProcessing."""
    from ..modules.processing.module import P300Processing

    return run_native(P300Processing(), "processing", arguments)


def speller(arguments: Sequence[str] | None = None) -> int:
    """Take the place of P3Speller."""
    from ..modules.speller.application import Speller

    return run_native(Speller(), "application", arguments)


if __name__ == "__main__":
    _modules = {"source": source, "processing": processing, "speller": speller}
    _chosen = _modules.get("".join(sys.argv[1:2]))
    sys.exit(_chosen(sys.argv[2:]) if _chosen else "Name a module: source, processing or speller.")
