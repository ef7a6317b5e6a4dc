"""From file to file, and through all that can be wrong with one."""

import os
import shutil
import time

import numpy as np
import pytest
from growing import Tape
from spelling_runs import setting, write_run

from p300kit.bci2000_bridge import Recording
from p300kit.bci2000_bridge.dat_tail import GrowingRecording
from p300kit.offline.monitor.monitor import Monitor


class Watcher:
    """A monitor whose clock moves only when it is told to."""

    def __init__(self, folder):
        self.now = time.time() + 0.5
        self._monitor = Monitor(folder, clock=lambda: self.now)

    def after(self, seconds=0.1):
        self.now += seconds
        return self._monitor.once()


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    return write_run(tmp_path_factory.mktemp("run") / "whole.dat", "BRA")


def test_pieces_hold_what_the_whole_file_does(tmp_path):
    path = write_run(tmp_path / "a.dat", "A", lines=["Source int AlignChannels= 1"])
    whole, growing, signals, codes = Recording(path), GrowingRecording(path), [], []
    while growing.advance(8, 13):
        signals.append(growing.aligned_signal(growing.start, growing.samples, [1, 5]))
        codes.append(growing.piece_states(["StimulusCode"])[:, 0])
    assert np.array_equal(np.hstack(signals), whole.aligned_signal(0, whole.samples, [1, 5]))
    assert np.array_equal(np.hstack(codes), whole.state("StimulusCode"))
    assert np.array_equal(growing.signal(3, 9), whole.signal(3, 9))


def test_a_run_is_followed_from_before_its_folder_exists_until_it_stops(run, tmp_path):
    watcher, tape = Watcher(tmp_path / "data"), Tape(run, tmp_path / "data" / "A001" / "R01.dat")
    assert "does not exist yet" in watcher.after()["message"]
    for written in (0, 5, 300):
        tape.to(0, written - tape.header)
        state = watcher.after()
        assert (state["status"], state["warnings"]) == ("waiting", [])
    for seconds in np.arange(1, tape.seconds, 0.5).tolist():
        tape.to(seconds, 77)
        state = watcher.after(0.5)
        assert (state["status"], state["seconds"], state["warnings"]) == ("recording", seconds, [])
    tape.to(tape.seconds)
    watcher.after()
    state = watcher.after(7)
    assert (state["status"], state["warnings"]) == ("stopped", [])
    assert "has not grown for 7 s" in state["message"]
    at_once = Monitor(run.parent).once()
    for key in ("flashes", "responses", "channels", "calibration"):
        assert state[key] == at_once[key]


def test_it_follows_on_to_the_next_run_and_keeps_the_calibration_of_one_montage(run, tmp_path):
    shutil.copy(run, tmp_path / "R01.dat")
    watcher = Watcher(tmp_path)
    assert watcher.after()["calibration"]["selections"] == 3
    write_run(tmp_path / "R02.dat", "IN", seed=1)
    for state in (watcher.after(3), Monitor(tmp_path).once()):
        assert (state["file"], state["flashes"]) == (str(tmp_path / "R02.dat"), 120)
        assert state["calibration"]["selections"] == 5
    write_run(tmp_path / "R03.dat", "S", names=["Cz", "Pz", "left ear"])
    state = watcher.after(3)
    assert [one["position"] is None for one in state["channels"]] == [False, False, True]
    assert (state["calibration"]["selections"], state["warnings"]) == (1, [])


def test_a_growing_run_is_not_left_for_a_file_with_a_later_date(run, tmp_path):
    os.utime(shutil.copy(run, tmp_path / "future.dat"), (2e9, 2e9))
    watcher, tape = Watcher(tmp_path), Tape(run, tmp_path / "R01.dat")
    assert watcher.after()["status"] == "stopped"
    for second in (1, 2, 3):
        tape.to(second)
        assert watcher.after()["file"] == str(tape.path)
        shutil.copy(run, tmp_path / f"copy{second}.dat")


@pytest.mark.parametrize("text", ["X", "XYZ", "WXYZ"])
def test_a_replaced_file_is_read_from_its_start(run, tmp_path, text):
    shutil.copy(run, tmp_path / "R01.dat")
    watcher = Watcher(tmp_path)
    watcher.after()
    other = write_run(tmp_path / "other", text, seed=5, change=setting(1, 0.0))
    (tmp_path / "R01.dat").write_bytes(other.read_bytes())
    state = watcher.after()
    assert (state["flashes"], state["calibration"]["selections"]) == (60 * len(text), len(text))
    assert state["warnings"] == ["Channel Cz is flat: check that it is plugged in."]


@pytest.mark.parametrize(
    ("length", "words"), [(None, "is not a BCI2000 recording"), (300, "ends inside its header")]
)
def test_a_file_that_cannot_be_read_is_named_beside_the_last_good_run(run, tmp_path, length, words):
    shutil.copy(run, tmp_path / "R01.dat")
    content = run.read_bytes()[:length] if length else np.random.RandomState(0).bytes(5000)
    (tmp_path / "R02.dat").write_bytes(content)
    watcher = Watcher(tmp_path)
    state = watcher.after(5)
    (warning,) = state["warnings"]
    assert words in warning
    assert "R02.dat" in warning
    assert (state["status"], state["flashes"]) == ("stopped", 180)
    write_run(tmp_path / "R03.dat", "A", seed=2)
    assert watcher.after()["warnings"] == []


def test_garbage_after_a_good_header_is_warned_of(run, tmp_path):
    tape = Tape(run, tmp_path / "R01.dat")
    tape.to(10)
    with open(tape.path, "ab") as file:
        file.write(np.random.RandomState(0).bytes(40_000))
    warnings = " ".join(Monitor(tmp_path).once()["warnings"])
    assert "not numbers" in warnings
    assert "has StimulusCode" in warnings


def test_a_file_that_disappears_is_reported(run, tmp_path):
    path = shutil.copy(run, tmp_path / "R01.dat")
    watcher = Watcher(tmp_path)
    watcher.after()
    os.remove(path)
    state = watcher.after(5)
    assert state["status"] == "stopped"
    assert "keeps trying" in state["warnings"][0]


@pytest.mark.parametrize("start", [5.0, 5.25, 5.5, 5.75])
def test_a_bad_electrode_is_named_within_4_s_of_signal_and_then_cleared(tmp_path, start):
    def loosen(signal):
        signal[3, round(start * 128) : 12 * 128] *= 20
        return signal

    tape = Tape(write_run(tmp_path / "whole", "AB", change=loosen), tmp_path / "R01.dat")
    watcher, said = Watcher(tmp_path), []
    for seconds in (start, start + 4, 20):
        tape.to(seconds)
        said.append(watcher.after()["warnings"])
    assert said == [[], ["Channel Pz is noisy: check its gel and contact."], []]
