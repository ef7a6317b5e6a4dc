"""An EDF file's signals, through edfio, or through MNE on Python 3.8, which edfio does not serve.

Both make do with a damaged file in silence or fail obscurely, so the header is checked first.
pyEDFlib is no choice: it refuses a record over 10 MB, and bigP3BCI stores a whole run as one.
"""

from __future__ import annotations

import importlib
import math
import os
import sys
import warnings
from pathlib import Path
from typing import Iterator, NamedTuple, Sequence

from ...bci2000_bridge.arrays import Floats
from ...bci2000_bridge.dat_header import CutShortError
from ...bci2000_bridge.errors import FileError
from ...bci2000_bridge.files import reading

_HEADER = 256  # bytes, for the file and for each signal
_WIDTHS = (16, 80, 8, 8, 8, 8, 8, 80, 8)  # label, sensor, unit, four limits, filter, samples
_ANNOTATIONS = "EDF Annotations"
_MNE_FACTORS = {"uV": 1e6, "\N{MICRO SIGN}V": 1e6, "mV": 1e3}  # it turns these into volts
_MNE_VALUES = 2**22  # read at once


class Signal(NamedTuple):
    """``place`` counts from 0 and passes over annotations. ``samples`` is for the whole file."""

    place: int
    label: str
    unit: str
    samples: int
    has_scale: bool


class EdfFile(NamedTuple):
    """What the header says. ``changed`` tells a file from one that has since taken its place."""

    path: Path
    version: str
    patient: str
    seconds: float
    signals: tuple[Signal, ...]
    changed: tuple[int, int]

    def read(self, wanted: Sequence[Signal]) -> Iterator[Floats]:
        """Each of these signals, which are of one length, in its own unit."""
        with reading(self.path):
            if _changed(self.path) != self.changed:
                raise FileError(f"{self.path}: was changed while it was being read. Try again.")
            try:
                yield from (_by_edfio if sys.version_info >= (3, 9) else _by_mne)(self, wanted)
            except ImportError as error:
                raise FileError(
                    f"{self.path}: reading EDF needs {error.name}. Install p300kit again with pip."
                ) from None
            except (OSError, MemoryError):
                raise
            except Exception as error:  # MNE raises a bare Exception, among others
                raise FileError(f"{self.path}: is a damaged EDF file: {error}") from error


def open_edf(path: Path) -> EdfFile:
    """Read and check the header."""
    with reading(path), open(path, "rb") as file:
        changed, head = _changed(path), file.read(_HEADER).decode("latin-1")
        if not head.startswith("0       "):
            raise FileError(
                f"{path}: is not an EDF file: it lacks the header that one begins with. "
                "If it was downloaded, download it again."
            )
        cut_short = CutShortError(f"{path}: ends inside its header. Copy the file again.")
        if len(head) < _HEADER:
            raise cut_short
        count = int(_number(path, "number of signals", head[252:256], 1))
        rest = file.read(count * _HEADER).decode("latin-1")
    if len(rest) < count * _HEADER:
        raise cut_short
    if head[192:].startswith("EDF+D"):
        raise FileError(
            f"{path}: is EDF+D, whose records may have gaps between them, and epochs need an "
            "unbroken signal. Export each unbroken part as EDF+C."
        )
    if _number(path, "length", head[184:192], 0) != (count + 1) * _HEADER:
        raise FileError(f"{path}: its header's length does not fit {count} signals. It is damaged.")
    columns, at = [], 0
    for width in _WIDTHS:
        columns.append([rest[at + n * width :][:width].strip() for n in range(count)])
        at += count * width
    lengths = [int(_number(path, "number of samples", text, 1)) for text in columns[-1]]
    records = _records(path, head[236:244], 2 * sum(lengths), changed[0] - (count + 1) * _HEADER)
    signals: list[Signal] = []
    for (label, _, unit, *limits, _, _), length in zip(zip(*columns), lengths):
        if label != _ANNOTATIONS:
            low, high, least, most = (_number(path, f"range of {label}", one) for one in limits)
            has_scale = low != high and least != most
            signals.append(Signal(len(signals), label, unit, length * records, has_scale))
    seconds = records * _number(path, "duration", head[244:252], 1e-6 if signals else 0)
    version = "EDF+C" if head[192:].startswith("EDF+C") else "EDF"
    return EdfFile(path, version, head[8:88].strip(), seconds, tuple(signals), changed)


def _changed(path: Path) -> tuple[int, int]:
    status = os.stat(path)
    return status.st_size, status.st_mtime_ns


def _number(path: Path, name: str, text: str, least: float = -math.inf) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not (math.isfinite(value) and value >= least):
        raise FileError(f"{path}: its header gives {text.strip()!r} as the {name}. It is damaged.")
    return value


def _records(path: Path, text: str, size: int, held: int) -> int:
    """A recorder that was not stopped in order leaves -1 for their number."""
    stated = int(_number(path, "number of records", text, -1))
    records = max(held // size if stated < 0 else stated, 1)
    if held < records * size:
        raise CutShortError(
            f"{path}: is cut short: {records * size - held:,} of its {records * size:,} bytes of "
            "signals are missing. Copy or download it again."
        )
    return records


def _by_edfio(file: EdfFile, wanted: Sequence[Signal]) -> Iterator[Floats]:
    edfio = importlib.import_module("edfio")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        edf = edfio.read_edf(file.path.absolute(), header_encoding="latin-1")
    signals, seconds = edf.signals, edf.duration
    for one in wanted:  # a slice, unlike ``data``, is not kept
        yield signals[one.place].get_data_slice(0, seconds)[: one.samples]


def _by_mne(file: EdfFile, wanted: Sequence[Signal]) -> Iterator[Floats]:
    mne, samples = importlib.import_module("mne"), wanted[0].samples
    others = [one.label for one in file.signals if one.samples != samples]  # it would resample
    places = [one.place for one in file.signals if one.label not in others]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        raw = mne.io.read_raw_edf(
            file.path, stim_channel=None, exclude=others, encoding="latin1", verbose="error"
        )
    step = max(_MNE_VALUES // samples, 1)
    for start in range(0, len(wanted), step):
        part = wanted[start : start + step]
        rows = raw.get_data([places.index(one.place) for one in part], verbose="error")
        for one, row in zip(part, rows):
            yield row[:samples] * _MNE_FACTORS.get(one.unit, 1)
