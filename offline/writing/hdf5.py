"""Versioned HDF5 files of plain numbers and text, which is all that MATLAB's h5read needs."""

from __future__ import annotations

import contextlib
import numbers
import os
import re
from importlib.metadata import version
from typing import Any, Iterable, Iterator, NamedTuple

import h5py
import numpy as np

from ...bci2000_bridge.errors import FileError
from ...bci2000_bridge.files import PathLike, reading, replacing

_CHUNK_BYTES = 2**16


class Format(NamedTuple):
    """What the root attributes ``format`` and ``format_version`` say."""

    name: str
    version: int


@contextlib.contextmanager
def creating(path: PathLike, kind: Format) -> Iterator[h5py.File]:
    """Yield a new file, which takes the place of ``path`` only once it is complete."""
    with replacing(path) as temporary:
        try:
            # Nobody else knows the temporary name, and locks fail on some network drives.
            # Data must not be buffered: HDF5 crashes if a full disk shows only when it flushes.
            file = h5py.File(
                temporary, "w", libver=("earliest", "v108"), locking=False, rdcc_nbytes=0
            )
            try:
                file.attrs["format"] = kind.name
                file.attrs["format_version"] = np.int32(kind.version)
                file.attrs["p300kit_version"] = version("p300kit")
                yield file
            except BaseException:
                with contextlib.suppress(OSError, RuntimeError):
                    file.close()
                raise
            file.close()
        except (OSError, RuntimeError) as error:
            code = re.search(r"errno = (\d+)", str(error))
            if code is None:
                raise
            raise OSError(int(code[1]), os.strerror(int(code[1]))) from error


@contextlib.contextmanager
def opening(path: PathLike, kind: Format) -> Iterator[h5py.File]:
    """Yield the file for reading, if it is of this kind and no newer."""
    # A Python file object needs no lock, and its errors name their cause.
    with reading(path), open(path, "rb") as stream:
        try:
            with h5py.File(stream, "r") as file:
                name, number = file.attrs.get("format"), file.attrs.get("format_version")
                if str(name) != kind.name or not isinstance(number, numbers.Integral):
                    raise FileError(f"{path}: is not a {kind.name} file. Is it the right file?")
                if int(number) > kind.version:
                    raise FileError(
                        f"{path}: is in {kind.name} format {number}, and this p300kit reads up to "
                        f"format {kind.version}. Update p300kit."
                    )
                yield file
        except (OSError, KeyError, ValueError, RuntimeError) as error:
            raise FileError(
                f"{path}: is damaged, or is not a {kind.name} file. Delete it and make it again."
            ) from error


def texts(values: Iterable[str]) -> Any:
    """An array of text that HDF5 can hold: it takes neither NUL nor bytes that are not UTF-8."""
    cleaned = [text.encode(errors="replace").decode().replace("\0", "?") for text in values]
    return np.array(cleaned, h5py.string_dtype())


def put(file: h5py.File, name: str, values: Any) -> None:
    """Write a whole dataset, as one chunk: HDF5 would buffer a contiguous one (see creating)."""
    chunks = values.shape if len(values) else None
    file.create_dataset(name, data=values, chunks=chunks, track_times=False)


def append(file: h5py.File, name: str, rows: Any) -> None:
    """Add rows to a dataset, which is created or widened as need be. Gaps hold 0 or no text."""
    if name not in file:
        height = max(_CHUNK_BYTES // (rows.itemsize * int(np.prod(rows.shape[1:]))), 1)
        file.create_dataset(
            name,
            (0, *rows.shape[1:]),
            rows.dtype,
            maxshape=(None,) * rows.ndim,
            chunks=(min(height, 1024), *rows.shape[1:]),
            track_times=False,
        )
    dataset = file[name]
    start = len(dataset)
    dataset.resize((start + len(rows), *map(max, dataset.shape[1:], rows.shape[1:])))
    dataset[(slice(start, None), *map(slice, rows.shape[1:]))] = rows


def values_of(dataset: h5py.Dataset) -> Any:
    """A whole dataset as an array, with text as ``str``."""
    return dataset.asstr()[()] if h5py.check_string_dtype(dataset.dtype) else dataset[()]
