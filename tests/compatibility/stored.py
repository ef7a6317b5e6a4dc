"""The files of a release, and the few figures by which a whole file is compared."""

import gzip
import shutil

import numpy as np
from compatibility.surface import RELEASED, facts

from p300kit.bci2000_bridge import read_prm


def outline(epochs):
    """The shape of each entry of an export, and the sum of its numbers or else its first text."""
    found = {}
    for name, value in epochs.items():
        array = np.asarray(value)
        content = (
            float(array.sum())
            if array.dtype.kind in "biuf"
            else "".join(map(str, array.flat[:1]))[:40]
        )
        found[name] = {"shape": list(array.shape), "content": content}
    return found


def tutorial_figures(runs, folder):
    """Calibrate on the tutorial's first run, and evaluate on its second."""
    model = folder / "tutorial.prm"
    fitted = facts("calibrate", runs / "eeg3_1.dat", "-o", model, "--no-report")
    tested = facts("evaluate", model, runs / "eeg3_2.dat")
    weights = np.array([float(row[-1]) for row in read_prm(model)["Classifier"].rows()])
    return {
        "status": fitted["status"],
        "recommended_sequences": fitted["recommended_sequences"],
        "calibrate": _outcome(fitted),
        "evaluate": _outcome(tested),
        "weights": {
            "count": len(weights),
            "norm": float(np.linalg.norm(weights)),
            "least": float(weights.min()),
            "greatest": float(weights.max()),
            "moment": float(weights @ np.cos(np.arange(len(weights)))),  # it depends on the order
        },
    }


def _outcome(printed):
    return {"auc": printed["auc"], "texts": [row["text"] for row in printed["by_sequences"]]}


def unpack(folder):
    """Copy the release's files to ``folder``, each exactly as it was written."""
    for path in RELEASED.iterdir():
        if path.suffix == ".gz":
            (folder / path.stem).write_bytes(gzip.decompress(path.read_bytes()))
        else:
            shutil.copy(path, folder)
    return folder
