"""The few small arrays that a paper needs of each row, kept on disk until they are asked for."""

from __future__ import annotations

import contextlib
import re
from pathlib import Path
from typing import Any, Collection, Dict

import numpy as np

from ...bci2000_bridge.errors import FileError
from ...bci2000_bridge.files import writing
from ..writing.hdf5 import Format, creating, opening, put, texts, values_of

Summary = Dict[str, Dict[str, Any]]  # by topic and name: arrays of numbers, or lists of text

_FORMAT = Format("p300kit row summary", 1)
_NAME = re.compile(r"sha[0-9a-f]{24}\.h5")


class Summaries:
    """A file for each row, named by its fingerprint. One that is lost is made again."""

    def __init__(self, output: Path) -> None:
        self.folder = output / "summaries"

    def write(self, fingerprint: str, summary: Summary) -> None:
        """Replace a row's file."""
        with writing(self.folder):
            self.folder.mkdir(exist_ok=True)
        with creating(self._path(fingerprint), _FORMAT) as file:
            for topic, arrays in summary.items():
                for name, values in arrays.items():
                    is_text = not isinstance(values, np.ndarray)
                    put(file, f"{topic}/{name}", texts(values) if is_text else values)

    def read(self, fingerprint: str, topic: str) -> dict[str, Any]:
        """One topic of a row, as it was written."""
        with opening(self._path(fingerprint), _FORMAT) as file:
            held = {name: values_of(dataset) for name, dataset in file[topic].items()}
        return {name: own.tolist() if own.dtype == object else own for name, own in held.items()}

    def holds(self, fingerprint: str) -> bool:
        """Whether the row's file is there and whole."""
        try:
            with opening(self._path(fingerprint), _FORMAT) as file:
                for topic in file.values():
                    for dataset in topic.values():
                        values_of(dataset)
        except FileError:
            return False
        return True

    def keep_only(self, fingerprints: Collection[str]) -> None:
        """Remove the files of rows that have left the study."""
        with contextlib.suppress(OSError):
            for path in list(self.folder.iterdir()):
                if _NAME.fullmatch(path.name) and path.stem not in fingerprints:
                    path.unlink()

    def _path(self, fingerprint: str) -> Path:
        return self.folder / f"{fingerprint}.h5"
