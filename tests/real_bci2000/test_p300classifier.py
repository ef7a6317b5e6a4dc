"""Our swlda beside the real P300Classifier.

On AAS010R01 the two end on different features, as docs/calibration.md says.
"""

import subprocess

import numpy as np
import pytest
from real_bci2000.session import PATIENCE, environment, program

from p300kit.offline import Dataset, Model


@pytest.mark.parametrize(
    "run", ["guger/s6-train", "guger/s8-train", "sevenkeys/B-train", "competition2/AAS010R02"]
)
def test_the_scores_are_proportional(data, calibrate, tmp_path, run):
    path, theirs = data / "eeg" / f"{run}.dat", tmp_path / "theirs.prm"
    command = [
        program("P300Classifier"),
        "-TrainingDataFiles",
        path,
        "-ClassifierOutputFile",
        theirs,
    ]
    # Now and then it aborts at its exit, after it has written its file.
    subprocess.run(command, env=environment(), cwd=tmp_path, timeout=PATIENCE)
    ours = calibrate(path, "--classifier", "swlda", "--no-report")
    scores = [Model.read(model).score(Dataset.read(path)).values for model in (ours, theirs)]
    assert np.corrcoef(scores)[0, 1] > 0.9999
