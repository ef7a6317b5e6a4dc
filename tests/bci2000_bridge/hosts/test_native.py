"""The native host against a recorded session, over loopback sockets."""

import logging
import signal
import socket
import struct
import sys
import time

import numpy as np
import pytest

from p300kit.bci2000_bridge import Declaration, Module, P300KitError, SignalProperties, State
from p300kit.bci2000_bridge.hosts.native import run_native, runner
from p300kit.modules.processing.module import P300Processing

log = logging.getLogger("p300kit.probe")

RUNNING, STIMULUS_CODE, STIMULUS_TIME = (250, 1), (96, 16), (144, 16)  # position and width
STATE_BYTES, VECTOR_HEAD = 53, 9


class Probe(Module):
    """Notes every call, and runs ``on_block`` inside ``process``."""

    def __init__(self, on_block=None, written=None):
        self.calls, self.signals, self.setups = [], [], []
        self.on_block, self.written = on_block, written or {}
        self.idled = 0

    def declare(self):
        return Declaration(
            [
                "Probe:Gain float Gain= 1 1 0 % // a factor",
                "Probe:Gain list Names= 0 // some names",
                "Probe:Text string TextResult= % // the text",
            ],
            [State("Probed", 3, 2)],
        )

    def preflight(self, setup):
        setup.parameters.number("Gain", low=0)
        return setup.input

    def initialize(self, setup):
        if setup.parameters.number("Gain") == 13:
            raise P300KitError("Gain: the device refuses 13.")
        self.calls.append("initialize")
        self.setups.append(setup)

    def start_run(self, states):
        self.calls.append("start_run")

    def process(self, signal, states):
        self.signals.append(signal)
        result = self.on_block and self.on_block(len(self.signals), states)
        return signal * self.setups[-1].parameters.number("Gain") if result is None else result

    def stop_run(self, states):
        self.calls.append("stop_run")
        return self.written

    def idle(self):
        self.idled += 1

    def close(self):
        self.calls.append("close")


def values(vector, state):
    """A state at each sample of a state-vector message."""
    position, bits = state
    starts = range(VECTOR_HEAD, len(vector), STATE_BYTES)
    words = [int.from_bytes(vector[start : start + STATE_BYTES], "little") for start in starts]
    return [word >> position & (1 << bits) - 1 for word in words]


def short_run(peers):
    return peers.blocks[:3] + peers.blocks[-1:]


def test_publishes_parameters_states_and_a_loopback_address(start):
    peers = start(Probe(), "processing", "--Gain=2.5", "--Names=a b", "--Extra:x", "AUTOSTART")
    assert peers.heard[0] == (b"\0\0", b"2.1\0")
    assert peers.parameter("Gain") == "Probe:Gain float Gain= 2.5 1 0 % // a factor\r\n"
    assert " Names= 2 a b " in peers.parameter("Names")
    assert peers.parameter("Extra").startswith("System:Command%20Line%20Arguments variant Extra= x")
    assert " ListeningAddress= 127.0.0.1:" in peers.parameter("ListeningAddress")
    assert peers.bodies(b"\3\0") == [b"Probed 3 2 0 0\r\n"]
    assert peers.bodies(b"\6\0") == [b"EndOfParameter\0", b"EndOfState\0"]
    assert peers.quit() == 0


def test_a_module_that_changes_nothing_passes_on_the_very_bytes(start):
    probe = Probe()
    peers = start(probe)
    peers.set_config()
    assert probe.setups[0].input == SignalProperties(("Fz", "Cz", "Pz", "Oz"), 8)
    assert probe.setups[0].parameters.sampling_rate == 256
    assert "StimulusCode" in probe.setups[0].states
    assert b"".join(peers.play(peers.blocks)) == b"".join(peers.blocks)
    peers.hear(205)
    peers.hear(206)
    first = struct.unpack("<32f", peers.blocks[0][-128:])
    np.testing.assert_array_equal(probe.signals[0], np.reshape(first, (4, 8)))
    assert not probe.signals[0].flags.writeable
    assert peers.quit() == 0
    assert probe.calls == ["initialize", "start_run", "stop_run", "close"]


def test_our_processing_sends_what_the_stock_module_sent(start, wire):
    peers = start(P300Processing())
    peers.set_config()
    ours, stock = peers.play(peers.blocks), wire("sigproc_to_app")
    assert ours[::2] == stock[::2]
    assert [message[:-4] for message in ours[1::2]] == [message[:-4] for message in stock[1::2]]
    scores = [[struct.unpack("<f", m[-4:])[0] for m in sent[1::2]] for sent in (ours, stock)]
    assert np.count_nonzero(scores[1]) >= 12
    np.testing.assert_allclose(*scores, rtol=1e-5, atol=1e-5)


def test_the_application_stamps_the_time_after_process_and_informs_both_peers(start, monkeypatch):
    clock = [0]
    monkeypatch.setattr(
        "p300kit.bci2000_bridge.hosts.native.life_cycle.milliseconds", lambda: clock[0]
    )

    def flash(count, states):
        states["StimulusCode"] = count
        clock[0] = 65_536 + 100 * count

    peers = start(Probe(flash), "application")
    peers.set_config()
    to_source = peers.play(short_run(peers))
    peers.hear(208)
    for count, vector in enumerate(to_source, 1):
        assert values(vector, STIMULUS_CODE) == [count] * 9
        assert values(vector, STIMULUS_TIME) == [100 * count] * 9
    assert peers.bodies(b"\5\0") == [vector[4:] for vector in to_source]
    assert len(peers.bodies(b"\4\1")) == 4


def test_the_carried_over_sample_is_not_a_change_within_the_block(start):
    seen = []
    peers = start(Probe(lambda count, states: seen.append(states.changes(["StimulusCode"]))))
    peers.set_config()
    block = bytearray(peers.blocks[0])
    for sample, code in enumerate([0, 0, 0, 4, 4, 4, 4, 4, 9]):
        block[VECTOR_HEAD + sample * STATE_BYTES + STIMULUS_CODE[0] // 8] = code
    assert b"".join(peers.play([block])) == block
    assert seen == [[(0, (0,)), (3, (4,))]]


def test_a_module_ends_the_run_and_skips_the_block_that_follows(start):
    probe = Probe(lambda count, states: states.__setitem__("Running", count != 2))
    peers = start(probe, "application")
    peers.set_config()
    assert values(peers.play(peers.blocks[:2])[1], RUNNING) == [0] * 9
    peers.hear(208)
    peers.send(peers.previous, peers.blocks[-1])
    assert values(peers.play(peers.blocks[:1])[0], RUNNING) == [1] * 9
    assert len(probe.signals) == 3
    assert probe.calls == ["initialize", "start_run", "stop_run", "start_run"]


def test_repeated_runs_and_a_second_set_config(start):
    probe = Probe()
    peers = start(probe)
    peers.set_config()
    for _ in range(2):
        peers.play(short_run(peers))
        peers.hear(206)
    peers.set_config("Probe float /Probe/Gain= 2 // \r\n")
    doubled = np.frombuffer(peers.play(short_run(peers))[1][-128:], "<f4")
    np.testing.assert_array_equal(doubled, 2 * probe.signals[0].ravel())
    peers.hear(206)
    run = ["start_run", "stop_run"]
    assert probe.calls == ["initialize", *run, *run, "initialize", *run]


def test_a_seed_renewed_between_runs_reaches_the_module(start):
    probe = Probe()
    peers = start(probe)
    peers.set_config()
    peers.operator.sendall(b"\2\0\x1b\0System int RandomSeed= 4711")
    idled = probe.idled
    while probe.idled < idled + 2:  # by then the message has been read
        time.sleep(0.01)
    peers.play(peers.blocks[:1])
    assert probe.setups[0].parameters.integer("RandomSeed") == 4711


@pytest.mark.parametrize(
    "line", ["Probe float Gain= -1", "Probe float Gain= 13", "Probe matrix Gain= { a"]
)
def test_a_bad_setting_is_named_and_can_be_corrected(start, line):
    peers = start(Probe())
    assert peers.set_config(line, expect=408).startswith("408: Gain: ")
    assert not peers.bodies(b"\4\3")
    peers.set_config("Probe float Gain= 1")
    assert b"".join(peers.play(short_run(peers))) == b"".join(short_run(peers))


def test_no_run_on_the_old_settings_after_a_refused_set_config(start):
    peers = start(Probe())
    peers.set_config()
    peers.set_config("Probe float Gain= -1", expect=408)
    peers.send(peers.previous, peers.blocks[0])
    assert "before Set Config had succeeded" in peers.hear(409)
    assert peers.quit() == 1


def test_without_autoconfig_properties_travel_from_module_to_module(start):
    peers = start(Probe())
    peers.set_config()
    # The source's message overtakes the Operator's parameters.
    peers.send(peers.previous, peers.input_properties)
    peers.send_parameters("System int AutoConfig= 0")
    peers.send(peers.operator, b"\6\0\x0f\0EndOfParameter\0")
    peers.hear(201)
    assert peers.passed_on() == peers.input_properties
    assert len(peers.bodies(b"\4\3")) == 1


def test_long_messages_in_both_directions_and_write_back(start):
    names = [f"name{number}" for number in range(12_000)]
    probe = Probe(written={"TextResult": "ก b" * 10_000})
    peers = start(probe)
    peers.set_config(f"Probe list Names= {len(names)} {' '.join(names)}")
    assert probe.setups[0].parameters.texts("Names") == names
    peers.play(short_run(peers))
    peers.hear(206)
    assert peers.parameter("TextResult").split()[3] == "%E0%B8%81%20b" * 10_000
    assert peers.heard[-2] == (b"\6\0", b"EndOfParameter\0")


def test_log_records_reach_the_operator(start):
    def talk(count, states):
        log.debug("unheard")
        log.info("block %d", count)
        log.warning("ระวัง")
        log.error("no reason to end the session")

    level = logging.getLogger("p300kit").level
    peers = start(Probe(talk))
    peers.set_config()
    peers.play(peers.blocks[:1])
    peers.hear(205)
    assert [peers.hear(100, 301) for _ in range(3)] == [
        "100: block 1",
        "301: ระวัง",
        "301: no reason to end the session",
    ]
    peers.quit()
    assert logging.getLogger("p300kit").level == level


@pytest.mark.parametrize("lost", ["operator", "previous", "next"])
def test_a_peer_killed_in_a_run_still_stops_the_run(start, capsys, lost):
    probe = Probe(written={"TextResult": "HI"})
    peers = start(probe)
    peers.set_config()
    peers.play(peers.blocks[:3])
    peers.send(peers.previous, peers.blocks[3][:100])
    peers.hang_up(getattr(peers, lost))
    if lost == "previous":
        assert peers.hear(409) == "409: Lost the connection to the source."
        assert " TextResult= HI " in peers.parameter("TextResult")
    assert peers.quit() == 1
    assert probe.calls[-2:] == ["stop_run", "close"]
    message = capsys.readouterr().err
    assert "Lost the connection" in message
    assert "Traceback" not in message


@pytest.mark.parametrize(
    ("fault", "told", "status"),
    [
        (P300KitError("The trigger box is gone."), "The trigger box is gone.", 1),
        (ZeroDivisionError("a bug"), "ZeroDivisionError('a bug')", 1),
        (KeyboardInterrupt(), "interrupted", 130),
        (np.zeros((2, 2)), "promised 4 channels x 8 elements", 1),
    ],
)
def test_a_fault_in_process_is_reported_after_the_run_is_stopped(start, fault, told, status):
    def fail(count, states):
        if isinstance(fault, BaseException):
            raise fault
        return fault

    probe = Probe(fail, {"TextResult": "HI"})
    peers = start(probe)
    peers.set_config()
    peers.send(peers.previous, peers.blocks[0])
    assert told in peers.hear(409)
    assert " TextResult= HI " in peers.parameter("TextResult")
    assert peers.quit() == status
    assert probe.calls == ["initialize", "start_run", "stop_run", "close"]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send these signals")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_to_the_process_stops_the_run_and_closes(start, tmp_path, number):
    script = (
        "import pathlib, runpy, signal, sys\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        f"here = runpy.run_path({__file__!r})\n"
        "probe = here['Probe']()\n"
        "status = here['run_native'](probe, 'processing')\n"
        f"pathlib.Path({str(tmp_path / 'calls')!r}).write_text(' '.join(probe.calls))\n"
        "sys.exit(status)\n"
    )
    peers = start(["-c", script])
    peers.set_config()
    peers.play(peers.blocks[:2])
    peers.process.send_signal(number)
    peers.hear(409)
    assert peers.quit() == 130
    assert (tmp_path / "calls").read_text() == "initialize start_run stop_run close"


def test_an_oversized_message_is_refused_from_its_header(start):
    peers = start(Probe())
    peers.send(peers.operator, b"\2\0\xff\xff99999999999\0")
    assert "may have up to 256 MB" in peers.hear(409)
    assert peers.quit() == 1


def test_shared_memory_is_refused_by_name(start, wire):
    peers = start(Probe())
    peers.set_config()
    peers.send(peers.previous, b"".join(wire("source_to_sigproc", "shared-memory")[:2]))
    assert "shared memory" in peers.hear(409)


def test_a_bad_value_on_the_command_line_is_told_to_the_operator(start):
    peers = start(Probe(), "processing", "--Names=a", "--Gain=1", "--gain-2")
    assert " Gain= 2 " in peers.parameter("Gain")

    class WithMatrix(Probe):
        def declare(self):
            return Declaration(["Probe matrix Table= 0 0"])

    assert "Table: " in start(WithMatrix(), "processing", "--Table=x", expect=409).greeted


@pytest.mark.parametrize(
    ("arguments", "told"),
    [
        (["127.0.0.1:port"], "is not an address"),
        (["127.0.0.1:70000"], "is not an address"),
        (["127.0.0.1", "127.0.0.1"], "is not expected"),
        (["-x"], "is not expected"),
    ],
)
def test_a_bad_command_line_is_explained(capsys, arguments, told):
    assert run_native(Probe(), "processing", arguments) == 1
    assert told in capsys.readouterr().err


def test_a_missing_operator_is_explained(capsys, monkeypatch):
    monkeypatch.setattr(runner, "_CONNECT_SECONDS", 0.1)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        assert run_native(Probe(), "application", [f"127.0.0.1:{deaf.getsockname()[1]}"]) == 1
    assert "Is BCI2000 running?" in capsys.readouterr().err


def test_help_names_the_port_of_the_role(capsys):
    assert run_native(Probe(), "application", ["--help"]) == 0
    assert "127.0.0.1:4002" in capsys.readouterr().out
