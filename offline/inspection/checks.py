"""What can be checked before a person sits down to spell."""

from __future__ import annotations

import contextlib
import importlib.metadata
import platform
import sys
from pathlib import Path
from typing import Iterator, Sequence

from ... import parameters as presets
from ...bci2000_bridge.channels import are_named
from ...bci2000_bridge.dat import Recording
from ...bci2000_bridge.errors import P300KitError
from ...bci2000_bridge.files import read_text
from ...bci2000_bridge.hosts.installation import programs
from ...bci2000_bridge.prm import read_prm
from ...modules.outputs.screen import has_screen
from ...modules.processing.sensors import sensors_among
from ...modules.speller.settings import SpellerSettings
from ..evaluation.diagnosis import diagnose
from ..model import Model
from ..recordings.dataset import Dataset
from ..recordings.opening import open_recording
from ..recordings.photodiode import measure_light
from ..recordings.quality import recording_quality
from ..simulation.patterns import for_flashing
from .batch_files import BatchFile, Route, Trial
from .findings import NOTE, OK, PROBLEM, Finding
from .loading import check_loading

_PACKAGES = (
    "numpy",
    "scipy",
    "pygame-ce",
    "pyserial",
    "pyspellchecker",
    "pocketsphinx",
    "wordfreq",
    "BCI2000Tools",
)


def check_python() -> Iterator[Finding]:
    """The interpreter, and the packages that a session needs."""
    yield Finding(OK, f"Python {platform.python_version()} at {sys.executable}.")
    if sys.version_info[:2] != (3, 8):
        yield Finding(NOTE, "This Python suits the native modules. BCPy2000 needs its own 3.8.")
    versions = []
    for name in _PACKAGES:
        try:
            versions.append(f"{name} {importlib.metadata.version(name)}")
        except importlib.metadata.PackageNotFoundError:
            yield Finding(PROBLEM, f"{name} is missing. Install it with: pip install {name}")
    yield Finding(
        OK if len(versions) == len(_PACKAGES) else NOTE, f"Packages: {', '.join(versions)}."
    )


def check_display() -> Finding:
    """Whether the speller can open its window."""
    if has_screen():
        from ...modules.outputs.window.display import monitors

        found = [f"{width} x {height} at {rate} Hz" for width, height, rate in monitors()]
        if found:
            return Finding(OK, f"Display: {'; '.join(found)}.")
    return Finding(NOTE, "There is no display: calibration works, but the speller has no window.")


def check_folder(folder: str) -> Iterator[Finding]:
    """Whether a folder holds BCI2000, and whether the batch files that name p300kit will start."""
    try:
        found = programs(Path(folder))
    except P300KitError as error:
        yield Finding(PROBLEM, str(error))
        return
    yield Finding(OK, f"{folder} holds BCI2000.")
    has_bridge = {"PythonSignalProcessing", "PythonApplication"} <= found
    if not has_bridge:
        yield Finding(NOTE, "It lacks BCPy2000's modules, so only the native route works.")
    if not any(Path(folder).glob("batch/p300kit_*.bat")):
        yield Finding(NOTE, "It has no p300kit batch files yet. p300kit install writes them.")
    trials: dict[Trial, Finding] = {}
    for path in sorted(Path(folder).glob("batch/*.bat")):
        try:
            if "p300kit" in read_text(path):
                batch = BatchFile(path)
                yield from batch.check(False, trials) if has_bridge or not batch.is_bridged else ()
        except P300KitError as error:
            yield Finding(PROBLEM if path.name.startswith("p300kit") else NOTE, str(error))
    if stale := _stale_presets(Path(folder, "parms", "p300kit")):
        yield Finding(
            NOTE,
            f"These presets in parms/p300kit are not this version's: {', '.join(stale)}. Unless "
            "you changed them, move them away and run p300kit install again.",
        )


def _stale_presets(folder: Path) -> list[str]:
    ours = sorted(Path(presets.__file__).parent.glob("*.prm"))
    copied = [path for path in ours if (folder / path.name).is_file()]
    return [path.name for path in copied if read_text(folder / path.name) != read_text(path)]


def check_session(
    batch_path: str, prm_paths: Sequence[str], dat_paths: Sequence[str]
) -> Iterator[Finding]:
    """A batch file, and its ``.prm`` files and these in turn, on the last recording's set-up."""
    route, names = Route(), list(prm_paths)
    if batch_path:
        try:
            batch = BatchFile(Path(batch_path))
            yield from batch.check(True, {})
        except P300KitError as error:
            yield Finding(PROBLEM, str(error))
            return
        own = (batch.located(name) for name in batch.loads)
        route, names = batch.route, [*(str(path) for path in own if path.is_file()), *names]
    recording = None
    with contextlib.suppress(P300KitError):  # check_files names it
        recording = open_recording(dat_paths[-1]) if dat_paths else None
    try:
        yield from check_loading([(name, read_prm(name)) for name in names], recording, route)
    except P300KitError as error:
        if not any(name in str(error) for name in prm_paths):
            yield Finding(PROBLEM, str(error))


def check_files(prm_paths: Sequence[str], dat_paths: Sequence[str]) -> Iterator[Finding]:
    """Whether each file can be read, each recording's signal, and whether each model fits it."""
    recordings = []
    for path in dat_paths:
        try:
            recordings.append(recording := open_recording(path))
        except P300KitError as error:
            yield Finding(PROBLEM, str(error))
        else:
            shape = f"{len(recording.channels)} channels at {recording.sampling_rate:g} Hz"
            yield Finding(OK, f"{path} has {shape}.")
            yield from _check_recording(recording)
    for path in prm_paths:
        try:
            yield from _check_parameters(path, recordings)
        except P300KitError as error:
            yield Finding(PROBLEM, str(error) if path in str(error) else f"{path}: {error}")


def _check_recording(recording: Recording) -> Iterator[Finding]:
    light = None
    try:
        light = measure_light(recording)
    except P300KitError as error:
        yield Finding(PROBLEM, str(error))
    sensors = sensors_among(light.expression, recording.channels) if light else []
    electrodes = [index for index in range(len(recording.channels)) if index not in sensors]
    for warning in recording_quality(recording, electrodes).warnings if electrodes else ():
        yield Finding(NOTE, f"{recording.path}: {warning}")
    if light:
        faults = list(light.faults())
        text = " ".join([light.summary(), *faults])
        yield Finding(PROBLEM if faults else OK, f"{recording.path}: {text}")


def _check_parameters(path: str, recordings: Sequence[Recording]) -> Iterator[Finding]:
    parameters = read_prm(path)
    if "TargetDefinitions" in parameters:
        SpellerSettings.read(for_flashing(parameters))
        yield Finding(OK, f"{path} has a layout and timing that the speller accepts.")
    if "Classifier" not in parameters:
        yield Finding(NOTE, f"{path} has no Classifier, so it is not a model.")
        return
    model = Model(parameters, path)
    where = "in stock BCI2000 too" if model.runs_in_stock else "only with p300kit's processing"
    yield Finding(OK, f"{path} is a model that runs {where}.")
    for recording in recordings:
        yield _check_fit(model, recording)
        yield from _check_signal(model, recording)


def _check_signal(model: Model, recording: Recording) -> Iterator[Finding]:
    """What would spoil the model's scores in this set-up."""
    try:
        channels = model.chain(recording)[0]
    except P300KitError:  # the check of the fit says why
        return
    quality = recording_quality(recording, channels, model.baseline)
    warnings = quality.warnings
    with contextlib.suppress(P300KitError):  # a recording need not have flashes
        dataset = Dataset.read(recording.path, onset_expression=model.onset_expression)
        found = diagnose(model, dataset)
        warnings += [*found.labels, *found.changes]
    for warning in warnings:
        yield Finding(PROBLEM, f"{recording.path}, with {model.name}: {warning}")


def _check_fit(model: Model, recording: Recording) -> Finding:
    try:
        numbers = model.reordered(recording)
    except P300KitError as error:
        return Finding(PROBLEM, str(error))
    names = model.parameters.texts("ModelChannels") if "ModelChannels" in model.parameters else []
    if numbers:
        return Finding(
            PROBLEM,
            f"{recording.path} has the channels of {model.name} in another order. To spell with "
            f"that set-up, set TransmitChList to {' '.join(numbers)}.",
        )
    if names and are_named(recording.channels):
        return Finding(OK, f"{model.name} fits the montage and rate of {recording.path}.")
    return Finding(
        NOTE,
        f"{model.name} can score {recording.path}, but without channel names in both it cannot "
        "be told whether the electrodes are the same.",
    )
