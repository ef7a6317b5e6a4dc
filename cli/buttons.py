"""What the Operator's buttons run: ``python -m p300kit.cli.buttons BUTTON [PRESET.prm ...]``.

It asks the Operator for all else, and answers in the Operator's log. So no subject's name and no
folder ever passes through a script or a shell.
"""

from __future__ import annotations

import contextlib
import hashlib
import logging
import subprocess
import sys
import tempfile
import time
from typing import Sequence

from ..bci2000_bridge.errors import P300KitError
from ..bci2000_bridge.files import writing
from ..bci2000_bridge.hosts import run_files
from ..bci2000_bridge.hosts.batch_file import word
from ..bci2000_bridge.hosts.console import Console
from ..bci2000_bridge.hosts.operator_log import Forwarder
from ..bci2000_bridge.parameters import Parameters

_PATIENCE_SECONDS = 120.0  # Set Config may have a language model to load
_LINGER_SECONDS = 0.5  # the Operator takes a program that ends at once for one that failed to start
_MONITOR_IDLE_SECONDS = 600
_MONITOR_START_SECONDS = 5.0
_NAMING = ("DataDirectory", "DataFile", "FileFormat", "SubjectName", "SubjectSession")
_OWNER = "P300KitModelOwner"  # in the Operator's environment: marks of a model and its subject
_AT_REST = ("Connected", "Initialization", "Resting", "Suspended", "ParamsModified")


def record(operator: Console, presets: Sequence[str]) -> None:
    """Start a calibration run."""
    _require_rest(operator)
    _start(operator, presets)


def calibrate(operator: Console, presets: Sequence[str]) -> None:
    """Fit this session's copy-spelling runs, give the verdict, and load a model that is of use."""
    _require_rest(operator)
    session = operator.parameters(*_NAMING)
    operator.report("Calibrate: fitting this session's runs ...", False)
    from . import session_model

    calibration = path = None
    try:
        calibration = session_model.fit(session)
        verdict = calibration.verdict
        for note in calibration.notes:
            operator.report(f"Calibrate: {note}", False)
        if not session_model.is_usable(calibration):
            raise P300KitError(verdict.message)
        path = session_model.keep(calibration, session)
        operator.report(f"Calibrate: {verdict.message}", verdict.status != "good")
        _require_rest(operator)
        if operator.parameters(*_NAMING) != session:
            raise P300KitError("The session was changed meanwhile. Press Calibrate again.")
        _load(operator, calibration.model.parameters)
    except P300KitError as error:
        stays = " The one from before is still in place." * _has_model(operator)
        operator.report(f"Calibrate: {error} No model was loaded.{stays}", True)
    else:
        operator.order(f"Set environment {_OWNER} {'-'.join(_marks(operator))}")
        operator.report(f"Calibrate: loaded the model, which is kept as {path}.", False)
    if calibration:  # last, as it takes longer than the fit
        session_model.write_report(calibration, session, path)


def spell(operator: Console, presets: Sequence[str]) -> None:
    """Start free spelling with the model that is loaded."""
    _require_rest(operator)
    if not _has_model(operator):
        raise P300KitError("No model is loaded. Press Calibrate, or load a model in Config.")
    model, subject = _marks(operator)
    fitted, _, owner = operator.ask(f"Get environment {_OWNER}").partition("-")
    if fitted == model and owner != subject:
        raise P300KitError(
            "The model that is loaded was fitted under another SubjectName. Press Record and then "
            "Calibrate, or load this person's model in Config."
        )
    _start(operator, presets)


def monitor(operator: Console, presets: Sequence[str]) -> None:
    """Start the monitor on DataDirectory, as a process that outlives this one."""
    folder = run_files.data_directory(operator.parameters("DataDirectory"))
    with writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
    command = [sys.executable, "-E", "-u", "-m", "p300kit", "monitor", str(folder)]
    command += ["--quit-after", str(_MONITOR_IDLE_SECONDS)]
    with tempfile.TemporaryFile("a+b") as output:
        process = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.wait(_MONITOR_START_SECONDS)
        output.seek(0)
        said = " ".join(output.read().decode(errors="replace").split())
    if process.returncode:
        raise P300KitError(said[-1000:] or f"It ended with status {process.returncode}.")
    operator.report(f"Monitor: {said or 'started.'}", False)


def _require_rest(operator: Console) -> None:
    state = operator.ask("Get system state")
    if state == "Running":
        raise P300KitError("A run is under way. Let it end, or press Suspend, and press again.")
    if state not in _AT_REST:
        raise P300KitError(f"BCI2000 is not ready: its state is {state}. Press again in a moment.")


def _start(operator: Console, presets: Sequence[str]) -> None:
    operator.order("Change directory $BCI2000LAUNCHDIR")
    for preset in presets:
        operator.order(f"Load parameterfile {word(preset)}")
    operator.ask("Set config")  # which gives up waiting sooner than a language model may take
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while (state := operator.ask("Get system state")) == "Busy" and time.monotonic() < deadline:
        time.sleep(0.1)
    if state != "Resting":
        raise P300KitError("No run was started, as Set Config failed. The log says why.")
    operator.order("Start")


def _load(operator: Console, model: Parameters) -> None:
    """Load all of a model or none of it."""
    before = operator.parameters(*model)
    operator.ask("Set variable LogLevel 0")
    try:
        operator.load(model)
    except P300KitError:
        operator.load(before)
        raise


def _has_model(operator: Console) -> bool:
    from ..modules.processing.module import DECLARATION

    held = operator.parameters("Classifier")
    default = Parameters(DECLARATION.parameters)["Classifier"]
    return bool(held) and held["Classifier"].values not in ((), default.values)


def _marks(operator: Console) -> list[str]:
    """Of the loaded model and of the subject."""
    values = (operator.parameter(name).values for name in ("Classifier", "SubjectName"))
    return [hashlib.sha256(ascii(one).encode()).hexdigest()[:16] for one in values]


BUTTONS = {"Record": record, "Calibrate": calibrate, "Spell": spell, "Monitor": monitor}


def main(arguments: Sequence[str]) -> int:
    """Do a button's work, and return the exit status."""
    name, *presets = arguments or [""]
    if name not in BUTTONS:
        print(f"Name a button: {', '.join(BUTTONS)}.", file=sys.stderr)
        return 2
    try:
        with contextlib.closing(Console(_PATIENCE_SECONDS)) as operator:
            status = _press(operator, name, presets)
    except P300KitError as error:
        print(f"{name}: {error}", file=sys.stderr)
        return 1
    time.sleep(_LINGER_SECONDS)
    return status


def _press(operator: Console, name: str, presets: Sequence[str]) -> int:
    handler = Forwarder(lambda text, is_warning: operator.report(f"{name}: {text}", is_warning))
    logging.root.addHandler(handler)
    try:
        BUTTONS[name](operator, presets)
    except Exception as error:  # noqa: BLE001  nobody is looking at this process's own output
        operator.report(
            f"{name}: {error if isinstance(error, P300KitError) else repr(error)}", True
        )
        return 1
    finally:
        logging.root.removeHandler(handler)
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
