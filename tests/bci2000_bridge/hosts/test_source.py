"""A native source's life cycle, with the test in the place of the Operator and the other modules.

tests/real_bci2000/test_source.py holds its recordings against SignalGenerator's.
"""

from types import SimpleNamespace

import numpy as np
import pytest

from p300kit.bci2000_bridge import Module, ParameterError, Parameters, Recording, SignalProperties
from p300kit.bci2000_bridge.hosts import run_files
from p300kit.bci2000_bridge.hosts.native import framing, messages, source_cycle
from p300kit.bci2000_bridge.hosts.native.roles import ROLES

# Name, bits, value, byte and bit, with gaps between them.
STATES = ("Running 1 0 0 0", "Recording 1 1 0 1", "Code 8 0 1 0", "SourceTime 16 0 4 0")
RUNNING, RECORDING = 1, 2


class Counter(Module):
    """Block n holds n in its first channel, and 10 n in its second."""

    def preflight(self, setup):
        return SignalProperties(("Cz", "Pz"), setup.parameters.block_size)

    def start_run(self, states):
        self.count = 0

    def process(self, signal, states):
        self.count += 1
        return np.outer([1, 10], np.full(8, self.count))


class System:
    def __init__(self, folder, **settings):
        self.heard, self.passed = [], []
        operator = SimpleNamespace(send=self._into(self.heard), can_send=lambda: True)
        self.cycle = source_cycle.SourceCycle(
            Counter(), ROLES["source"], operator, lambda _: self._into(self.passed)
        )
        own = {"DataDirectory": str(folder), "SourceSpeed": "0", "NextModuleAddress": "x"}
        self.cycle.publish({**own, "AutoConfig": "1", **settings}, "127.0.0.1:1")
        for body in self.bodies(self.heard, framing.PARAMETER):
            self.cycle.handle(framing.PARAMETER, body)
        self.heard.clear()
        self.cycle.handle(framing.COMMAND, messages.END_OF_PARAMETERS)
        for state in STATES:
            self.cycle.handle(framing.STATE, state.encode())
        self.cycle.handle(framing.COMMAND, messages.END_OF_STATES)
        self.cycle.handle(framing.PROPERTIES, b"\xff\0% 0 0 int16 ")

    @staticmethod
    def _into(found):
        return lambda data: found.extend(framing.Splitter().feed(data))

    @staticmethod
    def bodies(found, kind):
        return [body for heard, body in found if heard == kind]

    @property
    def status(self):
        return self.bodies(self.heard, framing.STATUS)[-1].decode()

    def set(self, name, value):
        self.cycle.handle(framing.STATE, f"{name} 8 {value} 0 0".encode())

    def answer(self, flags=RUNNING | RECORDING, code=0):
        self.cycle.handle(framing.STATE_VECTOR, b"6\x009\0" + bytes([flags, code, 0, 0, 0, 0]) * 9)


def test_a_block_is_on_disk_at_once_with_the_states_that_asked_for_it(tmp_path):
    system = System(tmp_path, TransmitChList="Pz", SourceChGain="0.5 0.25", SavePrmFile="1")
    system.set("Running", 1)
    system.answer(code=7)
    system.answer(RUNNING, code=8)  # asleep
    system.set("Code", 9)
    system.answer(code=1)
    run = Recording(tmp_path / "Name001/NameS001R01.dat")
    assert run.channels == ("Cz", "Pz")
    assert run.signal()[:, ::8].tolist() == [[1, 2, 4], [10, 20, 40]]
    assert run.state("Code")[::8].tolist() == [0, 7, 9]
    assert run.path.with_suffix(".prm").exists()
    reader = messages.SignalReader(SignalProperties(("Pz",), 8))
    sent = [reader.read(body)[0, 0] for body in system.bodies(system.passed, framing.SIGNAL)]
    assert sent == [10, 20, 30, 40]
    system.answer(RECORDING)
    assert system.status.startswith("204")
    assert Recording(run.path).samples == run.samples


def test_the_last_block_of_a_run_cannot_end_the_next(tmp_path):
    system = System(tmp_path)
    system.set("Running", 1)
    system.set("Running", 0)
    system.answer()
    first = (tmp_path / "Name001/NameS001R01.dat").read_bytes()
    system.set("Running", 1)
    system.answer(RECORDING)
    system.answer()
    assert system.status.startswith("203")
    system.cycle.abort_run()
    assert Recording(tmp_path / "Name001/NameS001R02.dat").samples == 16
    assert (tmp_path / "Name001/NameS001R01.dat").read_bytes() == first


@pytest.mark.parametrize(("speed", "period"), [("1", 8 / 256), ("4", 2 / 256)])
def test_blocks_keep_to_the_clock_however_long_the_loop_takes(tmp_path, monkeypatch, speed, period):
    class Clock:
        now = 100.0

        def perf_counter(self):
            return self.now

        def sleep(self, seconds):
            self.now += seconds

    monkeypatch.setattr(source_cycle, "time", clock := Clock())
    system = System(tmp_path, SourceSpeed=speed)
    system.set("Running", 1)
    for work in (0.2, 2.5, 0.1, 0.1, 0.1):
        clock.now += work * period
        system.answer()
    system.cycle.abort_run()
    assert clock.now == pytest.approx(100 + 6 * period)


@pytest.mark.parametrize(
    ("settings", "told"),
    [
        ({"SubjectName": "file/"}, "cannot be written"),
        ({"SourceChGain": "1 0"}, "SourceChGain"),
        ({"TransmitChList": "Oz"}, "TransmitChList"),
        ({"SourceSpeed": "0.001"}, "SourceSpeed"),
        ({"FileFormat": "edf"}, "FileFormat"),
    ],
)
def test_what_cannot_be_recorded_is_refused_at_set_config(tmp_path, settings, told):
    (tmp_path / "file").touch()
    status = System(tmp_path, **settings).status
    assert status.startswith("408")
    assert told in status


def test_files_are_named_by_datafile(tmp_path):
    names = ("DataDirectory", "DataFile", "SubjectName", "SubjectSession", "SubjectRun")
    parameters = Parameters(f"Storage string {name}= %" for name in names)
    for name, value in zip(names, (tmp_path, "", "A [$x]", "7b", "3")):
        parameters.set(name, value)
    assert run_files.next_run(parameters) == ("03", tmp_path / "A [$x]007/A [$x]S007R03.dat")
    assert run_files.session_file(parameters, ".log") == tmp_path / "A [$x]007/A [$x]S007.log"
    parameters.set("DataFile", "${SubjectName}.dat")
    for name in ("A [$x].dat", "B.dat"):
        (tmp_path / name).touch()
    assert run_files.next_run(parameters) == ("04", tmp_path / "A [$x]4.dat")
    assert run_files.session_runs(parameters) == [tmp_path / "A [$x].dat"]
    parameters.set("SubjectName", "${SubjectName}")
    with pytest.raises(ParameterError, match="refers to itself"):
        run_files.next_run(parameters)
