"""What a person wants to know about a file."""

from __future__ import annotations

import os
from typing import Any

from ...bci2000_bridge.errors import FileError
from ...bci2000_bridge.files import PathLike
from ...bci2000_bridge.prm import read_prm
from ..model import Model
from ..recordings.opening import open_recording
from ..recordings.run import SpellingRun
from ..recordings.selection import target_text


def describe_file(path: PathLike) -> dict[str, Any]:
    """The facts of a recording, or of a ``.prm`` file."""
    return (_parameters if os.fspath(path).lower().endswith(".prm") else _recording)(path)


def _recording(path: PathLike) -> dict[str, Any]:
    recording = open_recording(path)
    text = recording.parameters.text
    facts: dict[str, Any] = {
        "channels": len(recording.channels),
        "channel_names": list(recording.channels),
        "samples": recording.samples,
        "sampling_rate": recording.sampling_rate,
        "seconds": recording.samples / recording.sampling_rate,
        "format": f"{recording.version} {recording.data_format}",
        "subject": text("SubjectName", ""),
        "recorded": text("StorageTime", ""),
        "flashes": 0,
    }
    try:
        run = SpellingRun(recording)
    except FileError as error:
        facts["no_flashes_because"] = str(error)[len(str(recording.path)) + 2 :]
    else:
        facts.update(
            flashes=run.flashes,
            application=run.application,
            paradigm=text("Paradigm", "") or None,
            selections=len(run.selections),
            incomplete_flashes=run.flashes - sum(len(one.onsets) for one in run.selections),
            sequences=max((one.sequences for one in run.selections), default=0),
            rows=run.selections[0].grid.rows if run.selections else None,
            columns=run.selections[0].grid.columns if run.selections else None,
            seconds_between_onsets=run.period,
            seconds_between_selections=run.pause,
            target=target_text(run.selections),
        )
    return {**facts, "states": list(recording.states)}


def _parameters(path: PathLike) -> dict[str, Any]:
    parameters = read_prm(path)
    facts: dict[str, Any] = {"parameters": len(parameters)}
    if "Classifier" in parameters:
        model = Model(parameters, str(path))
        facts.update(
            weights=len(parameters["Classifier"].rows()), runs_in_stock=model.runs_in_stock
        )
    for name, parameter in parameters.items():
        if len(parameter.shape) < 2 and all(isinstance(value, str) for value in parameter.values):
            facts[name] = " ".join(parameters.texts(name))
    return facts
