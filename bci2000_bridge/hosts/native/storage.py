"""A source's recordings: their parameters, their names, and the states stored in them."""

from __future__ import annotations

from typing import Iterable

import numpy as np

from ...arrays import Floats
from ...channels import channel_scaling
from ...dat_writer import DatWriter
from ...errors import ParameterError
from ...files import check_output, writing
from ...module import Declaration
from ...parameters import Parameters
from ...prm import write_prm
from ...prm_syntax import escape
from ...states import State, StateVector
from .. import run_files
from ..acquisition import stamped

DECLARATION = Declaration(
    (
        "Storage:Data%20Location string DataDirectory= ../data ../data % % "
        "// the folder that holds the sessions' folders (directory)",
        f"Storage:Data%20Location string DataFile= {escape(run_files.DATA_FILE)} % % % "
        "// a recording's name within DataDirectory",
        "Storage:Session string SubjectSession= 001 001 % % // the session's number",
        "Storage:Session string SubjectRun= 00 00 % % // the run's number, or the next free one",
        "Storage string FileFormat= dat % % % // the recordings' format (readonly)",
        "Storage:Documentation int SavePrmFile= 0 0 0 1 "
        "// write each run's parameters beside its recording (boolean)",
        "Storage:Documentation string ID_System= % % % % // the lab's name for this computer",
        "Storage:Documentation string ID_Amp= % % % % // the lab's name for the amplifier",
        "Storage:Documentation string ID_Montage= % % % % // the lab's name for the cap",
    )
)


def prepare(parameters: Parameters) -> str:
    """Make the session's folder, refuse what cannot be recorded, and return the run's number."""
    if parameters.text("FileFormat").lower() not in ("dat", "bci2000"):
        raise ParameterError("FileFormat: this source writes only dat. Leave --FileFormat out.")
    if not channel_scaling(parameters, parameters.integer("SourceCh"))[1].all():
        raise ParameterError("SourceChGain: a gain of 0 cannot store a signal.")
    parameters.flag("SavePrmFile")
    number, path = run_files.next_run(parameters)
    with writing(path.parent):
        path.parent.mkdir(parents=True, exist_ok=True)
    check_output(path.with_suffix(".part"))
    return number


class Recorder:
    """Writes one run, under the first free name."""

    def __init__(self, parameters: Parameters, states: Iterable[State]) -> None:
        parameters.set("SubjectRun", prepare(parameters))
        path, header = run_files.next_run(parameters)[1], stamped(parameters)
        self._vector = StateVector(_without_gaps(states))
        self._writer = DatWriter(path, header, self._vector.states)
        if parameters.flag("SavePrmFile") and not path.with_suffix(".prm").exists():
            write_prm(path.with_suffix(".prm"), header)

    def store(self, signal: Floats, states: bytes, length: int) -> None:
        """Write a block with its state vector, which has ``length`` bytes a sample."""
        samples = np.frombuffer(states, np.uint8).reshape(-1, length)
        self._vector.unpack(samples[: signal.shape[1], : self._vector.length].tobytes())
        self._writer.write(signal, self._vector)

    def close(self) -> None:
        """Close the file."""
        self._writer.close()


def _without_gaps(states: Iterable[State]) -> list[State]:
    """In the Operator's order and places, so that a vector is stored as it is."""
    placed: list[State] = []
    end = 0
    for state in sorted(states, key=lambda state: state.position):
        for start in range(end, state.position, 32):
            placed.append(State(f"__gap{start}", min(32, state.position - start), 0, start))
        placed.append(state)
        end = state.position + state.bits
    return placed
