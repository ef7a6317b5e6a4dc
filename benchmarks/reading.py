"""How many times as fast as BCI2000Tools we read a recording: header, signal and all states."""

import sys
import time
from pathlib import Path
from typing import Any, Callable, Tuple

import numpy as np
from BCI2000Tools.FileReader import DivertWarnings, bcistream
from common import DATA

from p300kit.bci2000_bridge import Recording

TARGET = 20
ROUNDS = 7
FILES = ("eeg/tutorial/eeg3_1.dat", "eeg/competition2/AAS010R01.dat", "eeg/guger/s7-train.dat")


def ours(path: Path, dtype: Any = np.float32) -> Tuple[Any, Any]:
    """By default in the type that BCI2000Tools returns."""
    recording = Recording(path)
    return recording.signal(dtype=dtype), recording.read_states(recording.states)


def theirs(path: Path) -> Tuple[Any, Any]:
    with bcistream(str(path)) as stream:
        signal, states = stream.decode("all")
    return signal, states


def seconds(read: Callable[[Path], object], path: Path) -> float:
    start = time.perf_counter()
    read(path)
    return time.perf_counter() - start


def check_agreement(path: Path) -> None:
    (signal, states), (their_signal, their_states) = ours(path), theirs(path)
    np.testing.assert_allclose(signal, their_signal, rtol=1e-6)
    for name, values in states.items():
        np.testing.assert_array_equal(values, np.ravel(their_states[name]))


def main() -> int:
    DivertWarnings([])
    print(f"Best of {ROUNDS} alternating reads, from the file cache. Target: {TARGET} times.")
    print(f"{'file':<16}{'p300kit':>12}{'BCI2000Tools':>16}{'ratio':>8}{'ours as float64':>18}")
    ratios = []
    for name in FILES:
        path = DATA / name
        check_agreement(path)
        readers = (ours, theirs, lambda path: ours(path, np.float64), theirs)
        rounds = [[seconds(read, path) for read in readers] for _ in range(ROUNDS)]
        fast, slow, wide, _ = np.min(rounds, axis=0)
        ratios.append(slow / fast)
        times = f"{fast * 1e3:>9.1f} ms{slow * 1e3:>13.1f} ms"
        print(f"{path.name:<16}{times}{ratios[-1]:>8.1f}{slow / wide:>18.1f}")
    return int(min(ratios) < TARGET)


if __name__ == "__main__":
    sys.exit(main())
