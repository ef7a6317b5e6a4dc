"""The module contract inside real BCI2000, with small modules that know nothing of P300s."""

import json
import re
import time
from pathlib import Path

import numpy as np
import pytest
from real_bci2000.session import Refused, wait_until

PAGE = Path(__file__).resolve().parents[2] / "docs" / "own-module.md"

PROBE = """
import json, logging, pathlib, sys, threading
from p300kit.bci2000_bridge import Declaration, Module, P300KitError, State
from p300kit.bci2000_bridge.hosts.bcpy2000 import bcpy2000_class
from p300kit.bci2000_bridge.hosts.native import run_native


class Probe(Module):
    calls = []

    def note(self, call):
        entry = [call, threading.get_ident()]
        if entry not in self.calls[-1:]:
            self.calls.append(entry)

    def declare(self):
        lines = [
            "Probe int Blocks= 20 20 % % // blocks in a run",
            "Probe int FailAt= 0 0 % % // the block that fails",
            "Probe list Words= 0 // any words",
            "Probe string Result= % // the words, joined",
        ]
        return Declaration(lines, [State("Count", 16)])

    def preflight(self, setup):
        setup.parameters.integer("Blocks", low=2)
        return setup.input

    def initialize(self, setup):
        self.note("initialize")
        self.parameters = setup.parameters
        if self.parameters.integer("Blocks") == 13:
            raise P300KitError("Blocks: the device refuses 13.")

    def start_run(self, states):
        self.count = 0

    def process(self, signal, states):
        self.note("process")
        self.count += 1
        states["Count"] = self.count
        if self.count == self.parameters.integer("FailAt"):
            raise ZeroDivisionError("a bug")
        if self.count == self.parameters.integer("Blocks"):
            states["Running"] = 0
        return signal

    def stop_run(self, states):
        self.note("stop_run")
        logging.getLogger("p300kit.probe").warning("Stopped; ${Quit} ก after %d.", self.count)
        return {"Result": " ".join(self.parameters.texts("Words"))}

    def idle(self):
        self.note("idle")

    def close(self):
        self.note("close")
        pathlib.Path(CALLS).write_text(json.dumps(self.calls))
"""


@pytest.fixture
def probe(tmp_path, route):
    """The path of an application for ``route``."""
    if route == "native":
        path, end = tmp_path / "probe.py", "sys.exit(run_native(Probe(), 'application'))"
    else:
        path = tmp_path / "BciApplication.py"
        end = "BciApplication = bcpy2000_class(Probe, 'application')"
    path.write_text(f"{PROBE}\nCALLS = {str(tmp_path / 'calls.json')!r}\n{end}\n", "utf-8")
    return path


def calls(probe):
    """The probe's calls, which must all have come on one thread."""
    names, threads = zip(*json.loads(probe.with_name("calls.json").read_text()))
    assert len(set(threads)) == 1
    return list(names)


@pytest.mark.parametrize("autoconfig", [1, 0])
def test_runs_corrections_and_write_back(bci2000, probe, autoconfig):
    words = ["ก", "a b"] + [f"word{number}" for number in range(9000)]
    option = f"--AutoConfig={autoconfig}"
    with bci2000("SignalGenerator", "DummySignalProcessing", probe, option) as session:
        if not autoconfig:
            ones = [1] * 16
            names = [f"E{number}" for number in range(16)]
            session.configure(
                SourceCh=16,
                SampleBlockSize=8,
                SamplingRate=256,
                SourceChGain=ones,
                SourceChOffset=ones,
                ChannelNames=names,
                TransmitChList=[1, 2],
                VisualizeSourceDecimation=1,
                VisualizeSourceBufferSize=1,
                SourceMin="-100muV",
                SourceMax="100muV",
            )
        assert session.get("AutoConfig") == str(autoconfig)
        for refused in (1, 13):  # in preflight, and in initialize
            with pytest.raises(Refused, match="Blocks: "):
                session.configure(Blocks=refused)
        session.configure(Blocks=6, SampleBlockSize=8)
        recordings = [session.run(), session.run()]
        session.configure(Blocks=9, SampleBlockSize=16, Words=words)
        recordings.append(session.run())
        assert session.get("Result") == " ".join(words)
        time.sleep(0.3)
        assert session.quit() == 0
        assert re.search(r"Warning: .*Stopped; \$\{Quit\} ก after 9\.", session.log())
    # What the application sets in one block is stored with all samples of the next.
    for recording, (blocks, size) in zip(recordings, [(6, 8), (6, 8), (9, 16)]):
        np.testing.assert_array_equal(recording.state("Count"), np.arange(blocks).repeat(size))
    # Both time stamps are of one clock: the stimulus lies between two blocks' acquisitions.
    source, stimulus = (recordings[2].state(f"{n}Time")[::16] for n in ("Source", "Stimulus"))
    assert np.all(stimulus[1:] - source[:-1] <= source[1:] - source[:-1])
    assert calls(probe).count("stop_run") == 3
    assert calls(probe)[-3:] == ["stop_run", "idle", "close"]


@pytest.mark.parametrize("victim", ["Operator", "SignalSource"])
def test_a_killed_peer_ends_the_module_after_stop_run(bci2000, probe, route, victim):
    with bci2000("SignalGenerator", "DummySignalProcessing", probe) as session:
        session.configure(Blocks=60_000, SampleBlockSize=8)
        session.start()
        session.wait_for("Running")
        wait_until(lambda: session.recording().samples)
        session.processes[victim].kill()
        if route == "bcpy2000":  # whose C++ half, like a stock module, waits for the Operator
            session.processes["Operator"].kill()
        wait_until(lambda: session.processes["Application"].poll() is not None, session.all_logs)
    assert [call for call in calls(probe) if call != "idle"][-3:] == [
        "process",
        "stop_run",
        "close",
    ]


def test_a_bug_in_process_is_reported_and_ends_the_module(bci2000, probe):
    with bci2000("SignalGenerator", "DummySignalProcessing", probe) as session:
        session.configure(FailAt=3, SampleBlockSize=8)
        with pytest.raises(Refused, match="ZeroDivisionError"):
            session.run()
        wait_until(lambda: session.processes["Application"].poll() is not None, session.all_logs)
    assert [call for call in calls(probe) if call != "idle"][-3:] == [
        "process",
        "stop_run",
        "close",
    ]


def test_the_example_of_the_docs(bci2000, route, tmp_path):
    module, _, class_file = re.findall(r"```python\n(.*?)```", PAGE.read_text("utf-8"), re.DOTALL)
    (tmp_path / "swing.py").write_text(module)
    (tmp_path / "BciSignalProcessing.py").write_text(class_file)
    path = tmp_path / ("swing.py" if route == "native" else "BciSignalProcessing.py")
    with bci2000("SignalGenerator", path, "DummyApplication") as session:
        session.configure(SwingLimit=1, SampleBlockSize=8)
        session.start()
        session.wait_for("Running")
        wait_until(lambda: session.recording().samples > 40)
        session.execute("Stop")
        recording = session.finish()
        # The last block is processed but not stored.
        assert int(session.get("ArtifactCount")) == recording.samples // 8 + 1
        assert recording.state("Artifact")[8:].all()
