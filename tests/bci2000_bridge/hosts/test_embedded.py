"""The embedded host: BCI2000's life cycle and block timing, and its recording."""

import time

import numpy as np
import pytest

from p300kit.bci2000_bridge import (
    Declaration,
    EmbeddedHost,
    FileError,
    Module,
    ParameterError,
    Parameters,
    Recording,
    SignalProperties,
    State,
)

ROLES = ("Src", "Sig", "App")


class Counter(Module):
    """Counts blocks in a state of its own, and notes what it sees of the others."""

    def __init__(self, role, calls):
        self.role, self.calls, self.fails_in = role, calls, None

    def _note(self, hook):
        self.calls.append(f"{hook} {self.role}")
        if hook == self.fails_in:
            raise ParameterError(f"{self.role}: refused.")

    def declare(self):
        return Declaration([f"Test int {self.role}Blocks= 0"], [State(self.role, 8)])

    def preflight(self, setup):
        self._note("preflight")
        self.input = setup.input
        return SignalProperties(("a", "b", "c"), 4) if self.role == "Src" else setup.input

    def initialize(self, setup):
        self._note("initialize")

    def start_run(self, states):
        self._note("start")
        self.seen, self.signals = [], []

    def process(self, signal, states):
        self._note("process")
        self.seen.append([states[role] for role in ROLES])
        self.signals.append(signal)
        states[self.role] = len(self.seen)
        if self.role == "App" and len(self.seen) == 3:
            states["Running"] = 0
        return np.arange(12.0).reshape(3, 4) + len(self.seen) if self.role == "Src" else signal

    def stop_run(self, states):
        self._note("stop")
        return {f"{self.role}Blocks": str(len(self.seen))}

    def close(self):
        self._note("close")


@pytest.fixture
def modules():
    calls = []
    return [Counter(role, calls) for role in ROLES]


@pytest.fixture
def host(modules):
    host = EmbeddedHost(*modules)
    host.load(Parameters(["% int SampleBlockSize= 4", "% int SamplingRate= 200", "% int Other= 1"]))
    return host


def test_the_applications_states_arrive_a_block_later_and_the_others_at_once(host, modules):
    assert host.run() == 3
    assert [module.seen[2] for module in modules] == [[2, 2, 2], [3, 2, 2], [3, 3, 2]]


def test_the_recording_has_all_channels_and_processing_the_transmitted(host, modules, tmp_path):
    host.configure({"TransmitChList": "c 1"})
    host.run(tmp_path / "run.dat")
    recording = Recording(tmp_path / "run.dat")
    signal = np.hstack([np.arange(12).reshape(3, 4) + block for block in (1, 2, 3)])
    np.testing.assert_array_equal(recording.signal(), signal)
    np.testing.assert_array_equal(np.hstack(modules[1].signals), signal[[2, 0]])
    assert (tuple(recording.channels), modules[1].input.channels) == (("a", "b", "c"), ("c", "a"))
    stored = recording.read_states([*ROLES, "SourceTime"])
    assert {name: values[::4].tolist() for name, values in stored.items()} == {
        "Src": [1, 2, 3],
        "Sig": [0, 1, 2],
        "App": [0, 1, 2],
        "SourceTime": [20, 40, 60],
    }


def test_as_in_the_operator_loading_skips_unknown_names_and_setting_refuses_them(host):
    assert "Other" not in host.parameters
    with pytest.raises(ParameterError, match=r"^Other"):
        host.configure({"Other": 1})


def test_values_are_written_back_and_only_a_change_needs_set_config(host, modules):
    host.run()
    assert host.run(max_blocks=2) == 2
    assert host.parameters.integer("SigBlocks") == 2
    assert modules[0].calls.count("initialize App") == 1
    host.parameters.set("SubjectName", "other")
    host.run()
    assert modules[0].calls.count("initialize App") == 2


def test_no_module_is_initialised_or_run_until_all_accept_the_settings(host, modules):
    modules[2].fails_in = "preflight"
    for attempt in (host.configure, host.run):
        with pytest.raises(ParameterError):
            attempt()
    assert {call.split()[0] for call in modules[0].calls} == {"preflight"}
    modules[2].fails_in = None
    assert host.run() == 3


@pytest.mark.parametrize("hook", ["process", "stop", "close"])
def test_a_failure_still_stops_and_closes_every_module(host, modules, hook):
    modules[1].fails_in = hook
    with pytest.raises(ParameterError), host:
        host.run()
    ending = [f"{step} {role}" for step in ("stop", "close") for role in ROLES[::-1]]
    assert modules[0].calls[-6:] == ending
    assert not host.states["Running"]


def test_a_recording_is_never_replaced(host, modules, tmp_path):
    (tmp_path / "run.dat").write_text("precious")
    with pytest.raises(FileError, match="never overwritten"):
        host.run(tmp_path / "run.dat")
    assert (tmp_path / "run.dat").read_text() == "precious"
    assert "start Src" not in modules[0].calls


def test_a_paced_run_waits_for_each_block(host, monkeypatch):
    waits = []
    monkeypatch.setattr(time, "perf_counter", lambda: sum(waits))
    monkeypatch.setattr(time, "sleep", waits.append)
    host.run(speed=2)
    assert waits == pytest.approx([0.01] * 3)
