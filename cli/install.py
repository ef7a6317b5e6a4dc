"""Write Operator batch files and copy the presets into a BCI2000 folder."""

from __future__ import annotations

import argparse
import os
import sys
from pathlib import Path

from .. import parameters
from ..bci2000_bridge.errors import P300KitError, excerpt, suggestion
from ..bci2000_bridge.files import reading, writing
from ..bci2000_bridge.hosts import installation
from ..bci2000_bridge.hosts.batch_file import batch_text, start_bcpy2000, start_module
from ..modules import bcpy2000
from . import options
from .terminal import print_json, say

_SIMULATED = "simulated"
_DEFAULT_SOURCE = "SignalGenerator"
_PRESETS = "parms/p300kit"
_CLASS_FILES = "python/p300kit_bcpy2000"
_FIND_PYTHON = "FindPortablePython.bat"  # BCPy2000's own way to its Python


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="BCI2000_FOLDER", help="the one with prog/")
    parser.add_argument(
        "--source",
        metavar="MODULE",
        help=f"the amplifier's module, such as gUSBampSource, or '{_SIMULATED}' for the simulated "
        f"participant, who needs BCPy2000; default: {_DEFAULT_SOURCE}",
    )
    options.add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    folder = arguments.folder
    programs = installation.programs(folder)
    source = _find_source(arguments.source or _DEFAULT_SOURCE, programs, folder)
    batch_files = _batch_files(folder, source)
    files = {
        **batch_files,
        **_copies(parameters.__file__, "*.prm", _PRESETS),
        **_copies(bcpy2000.__file__, "Bci*.py", _CLASS_FILES),
    }
    written = [name for name, content in files.items() if _write_new(folder / name, content)]
    differing = [name for name, content in files.items() if _differs(folder / name, content)]
    if arguments.json:
        print_json({"batch_files": list(batch_files), "written": written, "differing": differing})
        return 0
    say(f"Wrote {len(written)} of {len(files)} files in {folder}.")
    for name in differing:
        say(f"Kept your {name}, which differs. To get ours, move it away and run again.")
    if not arguments.source:
        say(f"{source} records no EEG. Name your amplifier's module with --source.")
    native, bridged = batch_files
    say(f"Start {native}, or {bridged} to go through BCPy2000.")
    if not {"PythonSignalProcessing", "PythonApplication"} <= programs:
        say("The second needs PythonSignalProcessing and PythonApplication, which prog/ lacks.")
    say(f"Then load your amplifier's parameters and a preset from {_PRESETS}.")
    return 0


def _find_source(given: str, programs: set[str], folder: Path) -> str:
    wanted = given.lower()[:-4] if given.lower().endswith(".exe") else given.lower()
    needed = "PythonSource" if wanted == _SIMULATED else wanted
    for name in programs:
        if name.lower() == needed.lower():
            return _SIMULATED if wanted == _SIMULATED else name
    missing = needed if wanted == _SIMULATED else given
    raise P300KitError(
        f"--source: {folder / 'prog'} has no module {excerpt(missing)}"
        f"{suggestion(missing, programs)}."
    )


def _batch_files(folder: Path, source: str) -> dict[str, bytes]:
    classes = f"../{_CLASS_FILES}"
    is_simulated = source == _SIMULATED
    first = start_bcpy2000("Source", classes) if is_simulated else start_module(source)
    python = Path(sys.executable).as_posix()
    native = [  # -E, as PYTHONHOME may point to BCPy2000's Python
        start_module(python, "-E", "-m", "p300kit.cli.core_modules", name)
        for name in ("processing", "speller")
    ]
    bridged = [start_bcpy2000(kind, classes) for kind in ("SignalProcessing", "Application")]
    find = [f"Execute script {_FIND_PYTHON}"] if (folder / "batch" / _FIND_PYTHON).exists() else []
    load = [
        "# To load parameters at every start, add lines such as this one:",
        f'# Load parameterfile "../{_PRESETS}/row-column-6x6.prm"',
    ]
    if is_simulated:  # PythonSource's blocks of 32 samples are too long for a flash
        load[:0] = ["Set parameter SourceCh 8", "Set parameter SampleBlockSize 8"]
    texts = {
        f"batch/p300kit_{source}.bat": batch_text(find * is_simulated, [first, *native], load),
        f"batch/p300kit_{source}_BCPy2000.bat": batch_text(find, [first, *bridged], load),
    }
    return {name: text.encode("ascii") for name, text in texts.items()}


def _copies(package_file: str, pattern: str, target: str) -> dict[str, bytes]:
    paths = sorted(Path(package_file).parent.glob(pattern))
    return {f"{target}/{path.name}": path.read_bytes() for path in paths}


def _differs(path: Path, content: bytes) -> bool:
    with reading(path):
        return path.read_bytes() != content


def _write_new(path: Path, content: bytes) -> bool:
    """Write a file unless something of that name exists, and say whether it was written."""
    if os.path.lexists(path):
        return False
    mode = 0o777 if path.suffix == ".bat" else 0o666
    with writing(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        file = open(path, "xb", opener=lambda name, flags: os.open(name, flags, mode))  # noqa: SIM115
        try:
            with file:
                file.write(content)
        except OSError:
            path.unlink()  # or the next run would take the fragment for the lab's own file
            raise
    return True
