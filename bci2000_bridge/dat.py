"""Reading ``.dat`` recordings."""

from __future__ import annotations

import contextlib
import mmap
import os
from pathlib import Path
from typing import Any, Iterable, Iterator, Sequence

import numpy as np

from .arrays import Floats, Integers
from .channels import channel_labels, channel_scaling, time_offsets
from .dat_header import SAMPLE_TYPES, read_header
from .errors import FileError, ParameterError, suggestion
from .files import PathLike, reading
from .states import State

_WINDOW_BYTES = 32 * 2**20
_PIECE_BYTES = 2**20  # stays in the processor's cache over the several passes made through it


class Recording:
    """A BCI2000 ``.dat`` file.

    Opening reads only the header. Each read maps just the part that it needs and lets it go again,
    so memory does not grow with the file, and the file is not kept locked. A last frame that is cut
    short, as in a file still being recorded, is left out.

    Args:
        path: the file.

    Attributes:
        parameters: those in its header.
        channels: a label for each channel.
        samples: the number of samples in each channel.
        sampling_rate: in Hz.
        states: each state's declaration, by name.
        version: that of the file format.
        data_format: the type in which the samples are stored.
    """

    def __init__(self, path: PathLike) -> None:
        header = read_header(path)
        self.path = Path(path)
        self.parameters = header.parameters
        self.version = header.version
        self.data_format = header.data_format
        self.states = {state.name: state for state in header.states}
        self.state_bytes = header.state_bytes
        self._offset = header.length
        self._frame = np.dtype(
            [
                ("signal", SAMPLE_TYPES[header.data_format], (header.channel_count,)),
                ("states", "u1", (header.state_bytes,)),
            ]
        )
        with reading(path):
            self.samples = (os.path.getsize(path) - header.length) // self._frame.itemsize
        with self.blamed():
            self.sampling_rate = self.parameters.sampling_rate
            self.channels = channel_labels(self.parameters, header.channel_count)
            self._offsets, self._gains = channel_scaling(self.parameters, header.channel_count)

    def __repr__(self) -> str:
        return f"Recording({str(self.path)!r})"

    @contextlib.contextmanager
    def blamed(self) -> Iterator[None]:
        """Put this file's path before the parameter errors raised inside."""
        try:
            yield
        except ParameterError as error:
            raise FileError(f"{self.path}: {error}") from None

    def signal(
        self,
        start: int = 0,
        stop: int | None = None,
        channels: Sequence[int] | None = None,
        dtype: type[np.floating[Any]] = np.float64,
    ) -> Floats:
        """A stretch of the signal.

        Args:
            start: the first sample, from 0.
            stop: the sample after the last; by default the file's end. Both work as in a slice.
            channels: indices from 0; by default all.
            dtype: ``numpy.float32`` halves the memory, and loses precision beside a large offset.

        Returns:
            Channels x samples, in microvolts.
        """
        chosen = slice(None) if channels is None else list(channels)
        offsets, gains = self._offsets[chosen].astype(dtype), self._gains[chosen].astype(dtype)
        start, stop, _ = slice(start, stop).indices(self.samples)
        signal = np.empty((max(stop - start, 0), len(gains)), dtype)
        shifted, scaled = offsets.any(), (gains != 1).any()
        factor = gains[0] if len(set(gains)) == 1 else gains  # one number multiplies faster
        with np.errstate(invalid="ignore", over="ignore"):
            for first, frames in self._windows(start, stop):
                part = signal[first - start : first - start + len(frames)]
                part[:] = frames["signal"][:, chosen]
                if shifted:
                    part -= offsets
                if scaled:
                    part *= factor
        return signal.T

    def aligned_signal(self, start: int, stop: int, channels: Sequence[int]) -> Floats:
        """A stretch as signal processing received it: the source aligns it after storing it.

        With AlignChannels, each sample is mixed with the one before, by SourceChTimeOffset.

        Args:
            start: the first sample, from 0.
            stop: the sample after the last.
            channels: indices from 0.

        Returns:
            Channels x samples, in microvolts.
        """
        with self.blamed():
            delays = time_offsets(self.parameters, len(self.channels))[list(channels)]
        if not delays.any():
            return self.signal(start, stop, channels)
        samples = self.signal(max(start - 1, 0), stop, channels).T
        if not start:
            samples = np.vstack([np.zeros(len(delays)), samples])
        with np.errstate(invalid="ignore", over="ignore"):
            aligned: Floats = samples[1:] * (1 - delays) + samples[:-1] * delays
        return aligned.T

    def state(self, name: str) -> Integers:
        """One state's value at every sample, in the smallest unsigned type that holds it.

        Args:
            name: one of ``states``.
        """
        return self.read_states([name])[name]

    def read_states(self, names: Iterable[str]) -> dict[str, Integers]:
        """Several states in one pass over the file.

        Args:
            names: some of ``states``.

        Returns:
            By name, each state's value at every sample.
        """
        values = {}
        for name in names:
            widest = (1 << self._definition(name).bits) - 1
            values[name] = np.empty(self.samples, np.min_scalar_type(widest))
        for first, frames in self._windows(0, self.samples):
            for name, array in values.items():
                _decode(frames, self.states[name], array[first : first + len(frames)])
        return values

    def states_at(self, names: Iterable[str], samples: Integers) -> dict[str, Integers]:
        """Some states' values at a few samples, by name.

        Args:
            names: some of ``states``.
            samples: indices from 0, in ascending order.
        """
        states = [self._definition(name) for name in names]
        samples = np.asarray(samples, np.int64)
        if (np.diff(samples, prepend=0, append=self.samples - 1) < 0).any() and len(samples):
            raise IndexError(f"Samples must ascend, from 0 to {self.samples - 1}.")
        values = {state.name: np.empty(len(samples), np.uint64) for state in states}
        for first, frames in self._windows(0, self.samples):
            low, high = np.searchsorted(samples, [first, first + len(frames)])
            if low == high:
                continue
            chosen = frames[samples[low:high] - first]
            for state in states:
                _decode(chosen, state, values[state.name][low:high])
        return {name: array.view(np.int64) for name, array in values.items()}

    def changes(self, names: Sequence[str]) -> tuple[Integers, Integers]:
        """Where some states change.

        Args:
            names: some of ``states``.

        Returns:
            Sample 0 and each later one at which a value changes, and the values there, as those
            samples x ``names``.
        """
        states = [self._definition(name) for name in names]
        samples, values = [np.empty(0, np.int64)], [np.empty((0, len(states)), np.int64)]
        for first, frames in self._windows(0, self.samples):
            piece = np.empty((len(states), len(frames)), np.uint64)
            for state, row in zip(states, piece):
                _decode(frames, state, row)
            is_new = first == 0 or bool((piece[:, 0].view(np.int64) != values[-1][-1]).any())
            changed = np.flatnonzero(np.r_[is_new, (piece[:, 1:] != piece[:, :-1]).any(axis=0)])
            if len(changed):
                samples.append(first + changed)
                values.append(piece[:, changed].T.view(np.int64))
        return np.concatenate(samples), np.concatenate(values)

    def packed_states(self, start: int, stop: int) -> bytes:
        """State vectors as they are stored, ``state_bytes`` bytes for each sample.

        Args:
            start: the first sample, from 0.
            stop: the sample after the last.
        """
        windows = self._windows(max(start, 0), min(stop, self.samples))
        return b"".join(frames["states"].tobytes() for _, frames in windows)

    def _definition(self, name: str) -> State:
        if name not in self.states:
            raise FileError(f"{self.path}: has no state {name}{suggestion(name, self.states)}.")
        return self.states[name]

    def _windows(self, start: int, stop: int) -> Iterator[tuple[int, Any]]:
        step = max(_WINDOW_BYTES // self._frame.itemsize, 1)
        piece = max(_PIECE_BYTES // self._frame.itemsize, 1)
        with reading(self.path), open(self.path, "rb") as file:
            for first in range(start, stop, step):
                count = min(step, stop - first)
                position = self._offset + first * self._frame.itemsize
                slack = position % mmap.ALLOCATIONGRANULARITY
                size = slack + count * self._frame.itemsize
                if os.fstat(file.fileno()).st_size < position - slack + size:
                    raise FileError(f"{self.path}: became shorter while it was being read.")
                window = mmap.mmap(
                    file.fileno(), size, offset=position - slack, access=mmap.ACCESS_READ
                )
                frames = np.frombuffer(window, self._frame, count, slack)
                for skipped in range(0, count, piece):
                    yield first + skipped, frames[skipped : skipped + piece]


def _decode(frames: Any, state: State, out: Any) -> None:
    """Extract ``state`` into ``out``.

    A pass over the frames costs the same for a byte as for a word, so the state is read as the
    one word that ends with it, or in halves where there is no such word.
    """
    first_bit = frames.dtype.fields["states"][1] * 8 + state.position
    end = (first_bit + state.bits + 7) // 8
    size = next((size for size in (1, 2, 4, 8) if first_bit // 8 + size >= end >= size), 0)
    if not size:
        half = state.bits // 2
        low = np.empty_like(out)
        _decode(frames, state._replace(bits=half), low)
        _decode(frames, state._replace(bits=state.bits - half, position=state.position + half), out)
        out <<= out.dtype.type(half)
        out |= low
        return
    words = frames.getfield(f"<u{size}", end - size)
    if state.bits < size * 8:
        words = words.copy()
        words >>= words.dtype.type(first_bit - (end - size) * 8)
        words &= words.dtype.type((1 << state.bits) - 1)
    out[:] = words
