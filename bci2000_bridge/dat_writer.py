"""Writing ``.dat`` recordings, block by block."""

from __future__ import annotations

import contextlib
import re
from typing import Mapping, Sequence

import numpy as np

from .arrays import Floats, Integers
from .channels import channel_scaling, is_automatic
from .dat_header import SAMPLE_TYPES, format_header
from .errors import FileError, P300KitError, ParameterError, excerpt
from .files import PathLike, writing
from .limits import MAX_CHANNELS, MAX_STATE_BITS
from .parameter import Parameter
from .parameters import Parameters
from .states import State, StateVector, lay_out


class DatWriter:
    """Writes format 1.1. It never replaces a file, and all that it has written stays readable.

    Args:
        path: the new ``.dat`` file.
        parameters: for its header. SourceCh and SamplingRate are needed. Signals are stored through
            SourceChGain and SourceChOffset, which are 1 and 0 if absent.
        states: the declaration of each state to store.
        data_format: ``int16``, ``int32`` or ``float32``. Integers are rounded and clipped.
    """

    def __init__(
        self,
        path: PathLike,
        parameters: Parameters,
        states: Sequence[State],
        data_format: str = "float32",
    ) -> None:
        if data_format not in SAMPLE_TYPES:
            raise P300KitError(f"The data format must be one of {', '.join(SAMPLE_TYPES)}.")
        self._path = path
        self._type = np.dtype(SAMPLE_TYPES[data_format])
        for state in states:
            _check_state(state)
        self._vector = StateVector(lay_out(states))
        channels = parameters.integer("SourceCh", 1, MAX_CHANNELS)
        _ = parameters.sampling_rate  # a recording without one could not be opened
        parameters = _with_scaling(parameters, channels)
        self._offsets, self._gains = channel_scaling(parameters, channels)
        if not self._gains.all():
            raise ParameterError("SourceChGain: a gain of 0 cannot store a signal.")
        header = format_header(
            channels, self._vector.length, data_format, self._vector.states, parameters
        )
        with writing(path):
            try:
                self._file = open(path, "xb")  # noqa: SIM115 (closed by close)
            except FileExistsError:
                raise FileError(f"{path}: exists, and a recording is never overwritten.") from None
        self._append(header)

    def write(self, signal: Floats, states: Mapping[str, int | Integers] | StateVector) -> None:
        """Append some samples.

        Args:
            signal: channels x samples, in microvolts.
            states: by name, one value for all these samples or one for each; a state left out has
                its declared value. Or a state vector laid out as the writer's.
        """
        if len(signal) != len(self._gains):
            raise P300KitError(f"SourceCh is {len(self._gains)}, but {len(signal)} were given.")
        samples = signal.shape[1]
        with np.errstate(over="ignore", invalid="ignore"):
            raw = signal.T / self._gains + self._offsets
            if self._type.kind == "i":
                limits = np.iinfo(self._type)
                raw = np.clip(np.rint(np.nan_to_num(raw)), limits.min, limits.max)
            stored = np.ascontiguousarray(raw, self._type).view(np.uint8)
        packed: Integers
        if isinstance(states, StateVector):
            if not states.has_layout_of(self._vector):
                raise P300KitError("The state vector is not laid out as the writer's states are.")
            packed = np.frombuffer(states.pack(samples), np.uint8).reshape(samples, states.length)
        else:
            packed = self._pack(states, samples)
        self._append(np.hstack([stored, packed]).tobytes())

    def _pack(self, values: Mapping[str, int | Integers], samples: int) -> Integers:
        unknown = [name for name in values if name not in self._vector]
        if unknown:
            raise P300KitError(f"The state {unknown[0]} was not declared to the writer.")
        bits = np.zeros((samples, self._vector.length * 8), np.uint8)
        for state in self._vector.states:
            column = np.broadcast_to(values.get(state.name, state.value), samples)
            if samples and not 0 <= int(column.min()) <= int(column.max()) < 1 << state.bits:
                raise P300KitError(f"A value of {state.name} does not fit its {state.bits} bits.")
            shifted = column.astype(np.uint64)[:, None] >> np.arange(state.bits, dtype=np.uint64)
            bits[:, state.position : state.position + state.bits] = shifted & np.uint64(1)
        return np.packbits(bits, axis=1, bitorder="little")

    def _append(self, data: bytes) -> None:
        with writing(self._path):
            self._file.write(data)
            self._file.flush()

    def close(self) -> None:
        """Close the file. Every write was flushed, so a failure here was already reported."""
        with contextlib.suppress(OSError):
            self._file.close()

    def __enter__(self) -> DatWriter:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()


def _check_state(state: State) -> None:
    if not re.fullmatch(r"[^\s\[\0][^\s\0]*", state.name) or not 0 < state.bits <= MAX_STATE_BITS:
        raise P300KitError(
            f"The state {excerpt(state.name)} needs a one-word name and 1 to {MAX_STATE_BITS} bits."
        )


def _with_scaling(parameters: Parameters, channels: int) -> Parameters:
    """Spell out the scaling: BCI2000's reader takes a missing gain for 0.033, not for 1."""
    complete = Parameters(parameters.values())
    for name, neutral in (("SourceChOffset", "0"), ("SourceChGain", "1")):
        if is_automatic(parameters, name):
            declared = Parameter(name, "floatlist", (), (0,), section="Source:Signal Properties")
            complete.add(declared.with_values([neutral] * channels))
    return complete
