"""The example in docs/own-module.md, run as printed."""

import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

PAGE = Path(__file__).resolve().parents[3] / "docs" / "own-module.md"


@pytest.fixture
def example(tmp_path):
    blocks = re.findall(r"```python\n(.*?)```", PAGE.read_text("utf-8"), re.DOTALL)
    for name, code in zip(["swing.py", "embedded.py"], blocks):
        (tmp_path / name).write_text(code, "utf-8")
    return tmp_path


def test_embedded(example):
    command = [sys.executable, "-Werror", str(example / "embedded.py")]
    assert subprocess.check_output(command, text=True) == "10\n"


def test_native(example, start):
    peers = start(["-Werror", str(example / "swing.py")])
    signals = np.array([np.frombuffer(block[-128:], "<f4") for block in peers.blocks], float)
    swings = np.ptp(signals.reshape(-1, 4, 8), axis=2)
    limit = float(np.median(swings.max(axis=1))) + 1e-3
    over = np.count_nonzero(swings.max(axis=1) > limit)
    assert "SwingLimit" in peers.set_config("A float SwingLimit= 0", expect=408)
    peers.set_config(f"A float SwingLimit= {limit}")
    assert b"Swing { Fz Cz Pz Oz } 1 float32 " in peers.bodies(b"\4\3")[0]
    outputs = [np.frombuffer(signal[-16:], "<f4") for signal in peers.play(peers.blocks)[1::2]]
    np.testing.assert_allclose(outputs, swings, rtol=1e-6)
    assert peers.hear(100) == f"100: {over} blocks were over the limit."
    peers.hear(206)
    assert over
    assert f" ArtifactCount= {over} " in peers.parameter("ArtifactCount")
    assert peers.quit() == 0
