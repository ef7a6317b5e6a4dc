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
from ..bci2000_bridge.hosts.batch_file import (
    FIND_PYTHON,
    batch_text,
    in_turn,
    python_launcher,
    set_button,
    start_bcpy2000,
    start_module,
)
from ..modules import bcpy2000
from . import options
from .terminal import print_json, say

_SIMULATED = "simulated"
_OUR_SOURCE = "p300kit-source"
_DEFAULT_SOURCE = "SignalGenerator"
_PRESETS = "parms/p300kit"
_CLASS_FILES = "python/p300kit_bcpy2000"
_BUTTONS = {  # with the presets that each loads
    "Record": ("fast-6x6", "mode-calibration"),
    "Calibrate": (),
    "Spell": ("daily-use",),
    "Monitor": (),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="BCI2000_FOLDER", help="the one with prog/")
    parser.add_argument(
        "--source",
        metavar="MODULE",
        help=f"the amplifier's module, such as gUSBampSource; {_OUR_SOURCE} for the simulated "
        f"participant; or '{_SIMULATED}' for the same under BCPy2000. Default: both "
        f"{_DEFAULT_SOURCE} and {_OUR_SOURCE}",
    )
    options.add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    folder = arguments.folder
    programs = installation.programs(folder)
    source = _find_source(arguments.source or _DEFAULT_SOURCE, programs, folder)
    python, launchers = python_launcher(Path(sys.executable).as_posix(), os.name == "nt")
    batch_files = _batch_files(folder, source, python)
    native, bridged = batch_files
    if not arguments.source:
        trial = _batch_name(_OUR_SOURCE)
        batch_files[trial] = _batch_files(folder, _OUR_SOURCE, python)[trial]
    files = {
        **batch_files,
        **launchers,
        **_copies(parameters.__file__, "*.prm", _PRESETS),
        **_copies(bcpy2000.__file__, "Bci*.py", _CLASS_FILES),
    }
    written = [name for name, content in files.items() if _write_new(folder / name, content)]
    differing = [name for name, content in files.items() if _differs(folder / name, content)]
    if arguments.json:
        print_json({"batch_files": list(batch_files), "written": written, "differing": differing})
        return 0
    say(f"Wrote {len(written)} of {len(files)} files in {folder.absolute()}.")
    for name in differing:
        say(f"Kept your {name}, which differs. To get ours, move it away and run again.")
    if not arguments.source:
        say(f"{source} records no EEG. Name your amplifier's module with --source.")
        say(f"To try a session with the simulated participant, start {_batch_name(_OUR_SOURCE)}.")
    say(f"Start {native}, or {bridged} to go through BCPy2000.")
    if not {"PythonSignalProcessing", "PythonApplication"} <= programs:
        say("The second needs PythonSignalProcessing and PythonApplication, which prog/ lacks.")
    if source != _OUR_SOURCE:
        say(f"Load your amplifier's parameters in Config. The presets are in {_PRESETS}.")
    say(f"The Operator's buttons do the rest: {', '.join(_BUTTONS)}.")
    return 0


def _find_source(given: str, programs: set[str], folder: Path) -> str:
    wanted = given.lower()[:-4] if given.lower().endswith(".exe") else given.lower()
    if wanted == _OUR_SOURCE:
        return _OUR_SOURCE
    needed = "PythonSource" if wanted == _SIMULATED else wanted
    for name in programs:
        if name.lower() == needed.lower():
            return _SIMULATED if wanted == _SIMULATED else name
    missing = needed if wanted == _SIMULATED else given
    raise P300KitError(
        f"--source: {folder / 'prog'} has no module {excerpt(missing)}"
        f"{suggestion(missing, [*programs, _OUR_SOURCE])}."
        + f" Without BCPy2000, give {_OUR_SOURCE}."
        * (wanted == _SIMULATED)
    )


def _batch_name(source: str) -> str:
    return f"batch/p300kit_{source}.bat"


def _batch_files(folder: Path, source: str, python: str) -> dict[str, bytes]:
    classes = f"../{_CLASS_FILES}"
    is_simulated = source == _SIMULATED
    run = f"{python} -E -m p300kit.cli"  # -E, as PYTHONHOME may point to BCPy2000's Python
    ours, *native = (
        f"{run}.core_modules {name} --local" for name in ("source", "processing", "speller")
    )
    source_line = start_bcpy2000("Source", classes) if is_simulated else start_module(source)
    source_line = ours if source == _OUR_SOURCE else source_line
    bridged = [start_bcpy2000(kind, classes) for kind in ("SignalProcessing", "Application")]
    find = [f"Execute script {FIND_PYTHON}"] if (folder / "batch" / FIND_PYTHON).exists() else []
    load = [
        "# To load parameters at every start, add lines such as this one:",
        f'# Load parameterfile "../{_PRESETS}/row-column-6x6.prm"',
    ]
    if is_simulated:  # PythonSource's blocks of 32 samples are too long for a flash
        load[:0] = ["Set parameter SourceCh 8", "Set parameter SampleBlockSize 8"]
    if source == _OUR_SOURCE:
        load[:0] = ['Set parameter SimulatedText "HELLO WORLD "', "Set parameter SpeakWords 1"]
    load.append("# Record and Spell load the files at the end of their lines, and start a run.")
    for number, (title, presets) in enumerate(_BUTTONS.items(), 1):
        words = [f"{run}.buttons", title, *(f"../{_PRESETS}/{name}.prm" for name in presets)]
        load.append(set_button(number, title, " ".join(words)))
    texts = {
        _batch_name(source): batch_text(find * is_simulated, in_turn(source_line, *native), load),
        _batch_name(f"{source}_BCPy2000"): batch_text(find, in_turn(source_line, *bridged), load),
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
