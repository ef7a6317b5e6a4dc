"""A study's tables, and the HDF5 file that holds them."""

from __future__ import annotations

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Dict, Iterable

import numpy as np

from ...bci2000_bridge.files import PathLike
from ..writing.hdf5 import Format, creating, opening, put, texts, values_of

Row = Dict[str, Any]

FORMAT = Format("p300kit study", 1)
FILE_NAME = "study.h5"

_ROW = dict.fromkeys(("person", "condition", "classifier"), str)
_AT_SEQUENCES = {
    "sequences": int,
    "accuracy": float,
    "selections_per_minute": float,
    "selections_per_minute_without_pauses": float,
    "information_transfer_rate": float,
    "information_transfer_rate_without_pauses": float,
    "practical_bit_rate": float,
    "practical_bit_rate_without_pauses": float,
    "written_symbol_rate": float,
    "text": str,
}
_PEAK = {"peak_sequences": int, "peak_accuracy": float, "peak_bit_rate": float}
# The columns of decoding with early stopping, by the names that ``evaluate`` gives its measures.
DYNAMIC = {
    name: f"dynamic_{name}"
    for name in (
        *("accuracy", "flashes_per_selection", "selections_per_minute", "characters_per_minute"),
        *("information_transfer_rate", "word_information_rate"),
    )
}
_DECODED: dict[str, type] = {
    "decoder": str,
    **dict.fromkeys(DYNAMIC.values(), float),
    **{"dynamic_text": str, "dynamic_note": str},
}

COLUMNS: dict[str, dict[str, type]] = {
    "results": {
        **_ROW,
        **{"status": str, "method": str, "runs": int, "runs_left_out": int},
        **{"selections": int, "cells": int, "auc": float},
        **_AT_SEQUENCES,
        **{"target": str, "final_accuracy": float},
        **_PEAK,
        **{"note": str, "fingerprint": str},
        **_DECODED,
    },
    "sequences": {**_ROW, **_AT_SEQUENCES},
    "runs": {
        **dict.fromkeys(("person", "condition", "file", "role", "status"), str),
        **{"selections": int, "note": str},
    },
    "summary": {
        **dict.fromkeys(("classifier", "condition", "measure"), str),
        **{"people": int, "mean": float, "sd": float, "median": float},
    },
    "best": {**_ROW, "conditions": int, **_PEAK},
    "tests": {
        **dict.fromkeys(("between", "within", "measure", "test", "first", "second"), str),
        **{"n": int, "statistic": float, "p": float, "p_bonferroni": float},
    },
}


@dataclass(frozen=True)
class Study:
    """Each table is a list of dictionaries, one a row. A missing number is None.

    Attributes:
        results: a row for each person, condition and classifier.
        sequences: those rows for each number of sequences.
        runs: each file, and why it was left out if it was.
        summary: each measure's mean over people.
        best: each person's best condition.
        tests: the comparisons. This and the two before are empty until all rows are done.
    """

    results: list[Row]
    sequences: list[Row]
    runs: list[Row]
    summary: list[Row]
    best: list[Row]
    tests: list[Row]


def table_of(name: str, rows: Iterable[Row]) -> list[Row]:
    """The rows with exactly the columns of that table, each in its type."""
    columns = COLUMNS[name].items()
    return [{column: _typed(row.get(column), kind) for column, kind in columns} for row in rows]


def _typed(value: Any, kind: type) -> Any:
    if kind is str:
        return value or ""
    return None if value is None or math.isnan(value) else kind(value)


def write_study(path: PathLike, study: Study, settings: str) -> None:
    """Replace the file: a group for each table, and a dataset for each column."""
    with creating(path, FORMAT) as file:
        file.attrs["settings"] = settings
        for name, columns in COLUMNS.items():
            for column, kind in columns.items():
                values = [row[column] for row in getattr(study, name)]
                array = texts(values) if kind is str else np.array(values, float)
                put(file, f"{name}/{column}", array)


def read_study(path: PathLike) -> Study:
    """Read a study's results.

    Args:
        path: its ``study.h5``, or the folder that holds it.
    """
    tables = {}
    with opening(Path(path, FILE_NAME) if Path(path).is_dir() else path, FORMAT) as file:
        for name, columns in COLUMNS.items():
            names = [one for one in columns if one not in _DECODED or one in file[name]]
            held = [values_of(file[f"{name}/{column}"]).tolist() for column in names]
            tables[name] = table_of(name, (dict(zip(names, row)) for row in zip(*held)))
    return Study(**tables)
