"""Check this Python and the display, and any BCI2000 folder, batch file, .prm files and runs.

Give the .prm files in the order in which you load them. A recording's signal is judged too, and
its set-up compared with the model's. The exit status is 1 if anything would spoil a session.
"""

from __future__ import annotations

import argparse
import os

from ..bci2000_bridge.errors import P300KitError
from ..offline.inspection import checks
from ..offline.inspection.findings import PROBLEM
from . import options
from .terminal import print_json, say


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "paths",
        nargs="*",
        metavar="PATH",
        help="a BCI2000 folder, batch files (.bat), presets and models (.prm), recordings (.dat)",
    )
    options.add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    for path in arguments.paths:
        if not os.path.exists(path):
            raise P300KitError(f"{path}: no such file or folder. Check the name.")
    folders = [path for path in arguments.paths if os.path.isdir(path)]
    models = [path for path in arguments.paths if path.lower().endswith(".prm")]
    batches = [path for path in arguments.paths if path.lower().endswith(".bat")]
    recordings = [path for path in arguments.paths if path not in (*folders, *models, *batches)]
    findings = [
        *checks.check_python(),
        checks.check_display(),
        *(finding for folder in folders for finding in checks.check_folder(folder)),
        *checks.check_files(models, recordings),
    ]
    for batch in batches or [""]:
        findings += checks.check_session(batch, models, recordings)
    findings = list(dict.fromkeys(findings))
    is_fine = all(finding.level != PROBLEM for finding in findings)
    if arguments.json:
        print_json({"ok": is_fine, "findings": [finding._asdict() for finding in findings]})
    else:
        for finding in findings:
            say(f"{finding.level:<8}{finding.message}")
    return 0 if is_fine else 1
