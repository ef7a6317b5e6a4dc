"""The inputs, settings and versions that it takes to get the same result again."""

from __future__ import annotations

import dataclasses
import os
import platform
import shlex
import subprocess
from importlib import metadata
from typing import Sequence

from ...bci2000_bridge.files import PathLike
from ...modules.processing.bandpass import BandPass
from ..recordings.copies import file_digest
from .case import Case
from .parts import Code, Part, Rows

_PACKAGES = ("p300kit", "numpy", "scipy", "scikit-learn", "matplotlib")
_MODEL_SETTINGS = (
    *("ModelMethod", "TransmitChList", "SpatialFilterType", "EpochLength"),
    *("BandPassLow", "BandPassHigh", "BaselineWindow", "ArtifactChannels", "OnsetExpression"),
)


def provenance(case: Case, command: Sequence[str], files: Sequence[PathLike]) -> list[Part]:
    """The command, the files with their checksums, every setting, and the versions."""
    parts: list[Part] = []
    if command:
        line = subprocess.list2cmdline(command) if os.name == "nt" else shlex.join(command)
        parts += [f"In the folder {os.getcwd()}:", Code(line)]
    rows = []
    for run in case.dataset.runs:
        recording = run.recording
        about = [
            *(recording.parameters.text(name, "") for name in ("SubjectName", "StorageTime")),
            run.application,
            f"{len(recording.channels)} channels at {recording.sampling_rate:g} Hz",
            f"{len(run.selections)} selections used",
        ]
        rows.append((os.fspath(recording.path), ", ".join(filter(None, about))))
    rows += [(os.fspath(path), "") for path in files]
    listed = [(path, about, _checksum(path)) for path, about in rows]
    versions = ", ".join(f"{name} {_version(name)}" for name in _PACKAGES)
    return [
        *parts,
        Rows(("File", "Content", "SHA-256 begins"), listed),
        Rows((), _settings(case), folded="Every setting"),
        f"Made with {versions}, and Python {platform.python_version()} on {platform.system()}.",
    ]


def _settings(case: Case) -> list[tuple[str, str]]:
    if case.calibration:
        recipe = case.calibration.recipe
        return [(one.name, _plain(getattr(recipe, one.name))) for one in dataclasses.fields(recipe)]
    parameters = case.model.applied_to(case.dataset.runs[0].recording)
    held = [name for name in _MODEL_SETTINGS if name in parameters]
    return [(name, " ".join(parameters.texts(name)) or "-") for name in held]


def _plain(value: object) -> str:
    if isinstance(value, BandPass):
        return f"{value.low:g} to {value.high:g} Hz, order {value.order}" if value else "-"
    if isinstance(value, tuple):
        return " ".join(map(str, value)) or "-"
    return "-" if value in (None, "") else str(value)


def _checksum(path: str) -> str:
    return file_digest(path)[:16] if os.path.isfile(path) else "-"  # a pipe cannot be read again


def _version(name: str) -> str:
    try:
        return metadata.version(name)
    except metadata.PackageNotFoundError:
        return "unknown"
