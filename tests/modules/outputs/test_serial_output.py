import os
import select
import threading
from types import SimpleNamespace

import pytest
import serial

from p300kit.bci2000_bridge.errors import ParameterError
from p300kit.modules.outputs import serial_line
from p300kit.modules.outputs.output import Entry, Media, Onset
from p300kit.modules.outputs.serial_output import SerialOutput


@pytest.fixture
def opened(monkeypatch):
    """The ports that pyserial has opened."""
    ports, open_port = [], serial.serial_for_url

    def spy(*arguments, **options):
        ports.append(open_port(*arguments, **options))
        return ports[-1]

    monkeypatch.setattr(serial, "serial_for_url", spy)
    return ports


class Terminal:
    """A pseudo-terminal that can be plugged in and out under one name."""

    def __init__(self, name):
        self.name = str(name)
        self.plug()

    def plug(self):
        self._ends = os.openpty()
        os.symlink(os.ttyname(self._ends[1]), self.name)

    def unplug(self):
        os.unlink(self.name)
        for end in self._ends:
            os.close(end)

    def read(self, count):
        data = b""
        while len(data) < count and select.select([self._ends[0]], [], [], 10)[0]:
            data += os.read(self._ends[0], 4096)
        return data


@pytest.fixture
def terminal(tmp_path):
    if not hasattr(os, "openpty"):
        pytest.skip("this system has no pseudo-terminals")
    device = Terminal(tmp_path / "box")
    yield device
    if os.path.lexists(device.name):
        device.unplug()


def flash(output, *codes):
    for code in codes:
        output.onset(Onset(code, False))
    output.stop_run()


@pytest.mark.parametrize(
    ("box", "baud_rate", "expected"),
    [
        (0, 115_200, b"\0\x07\0\x07\0\xc8\0"),
        (1, 2_000_000, b"\0\x07\0\x07\0\xc8\0"),
        (2, 115_200, b"\x07\x07\xc8"),
        (3, 9_600, b"\0\x07\0\x07\0\xc8\0"),
        (4, 115_200, b"mp\x0a\0\0\0mh\x07\0mh\x07\0mh\xc8\0"),
    ],
)
def test_fault_12_each_box_gets_raw_bytes_with_a_rest_between_repeats(
    start, opened, monkeypatch, box, baud_rate, expected
):
    pauses = []
    monkeypatch.setattr(serial_line, "time", SimpleNamespace(sleep=pauses.append))
    flash(start(SerialOutput(), SerialTriggerPort="loop://", SerialTriggerBox=box), 7, 7, 200)
    assert opened[-1].read(100) == expected
    assert {port.baudrate for port in opened} == {baud_rate}
    assert pauses[-2:] == ([0.02, 0.02] if box in (2, 4) else [0.01, 0.01])


@pytest.mark.parametrize(
    ("box", "expected", "warnings"), [(2, b"\xff\x01\x2d", 1), (4, b"mh\xff\0mh\0\1mh\x2c\1", 0)]
)
def test_codes_beyond_the_box_start_again_at_one(start, opened, warned, box, expected, warnings):
    flash(start(SerialOutput(), SerialTriggerPort="loop://", SerialTriggerBox=box), 255, 256, 300)
    assert opened[-1].read(100).endswith(expected)
    assert len(warned()) == warnings


def test_targets_can_be_told_apart(start, opened):
    values = {"SerialTriggerBox": 2, "SerialTriggerTargetOffset": 100}
    output = start(SerialOutput(), SerialTriggerPort="loop://", **values)
    output.onset(Onset(3, True))
    flash(output, 3)
    assert list(opened[-1].read(100)) == [103, 3]


def test_onsets_return_while_the_port_is_stuck(start, opened, monkeypatch):
    output = start(SerialOutput(), SerialTriggerPort="loop://", SerialTriggerBox=2)
    port, free = opened[-1], threading.Event()
    write = port.write
    monkeypatch.setattr(port, "write", lambda data: free.wait(10) and write(data))
    output.onset(Onset(1, False))
    output.onset(Onset(2, False))
    assert port.read(100) == b""
    free.set()
    output.stop_run()
    assert port.read(100) == b"\1\2"


def test_text_arrives_with_deletions_as_backspaces(start, terminal):
    output = start(SerialOutput(), SerialTextPort=terminal.name)
    texts = ["", "H", "HEL", "HE", "HE", "Hi น้ำ\n", "Hi ", "Hi " + "long " * 9]
    for before, after in zip(texts, texts[1:]):
        output.enter(Entry("", "", before, after))
    expected = ("HEL\b\bi น้ำ\n\b\b\b\b" + "long " * 9).encode()
    assert terminal.read(len(expected)) == expected


def test_closing_sends_what_is_queued_and_leaves_the_lines_low(start, terminal):
    output = start(SerialOutput(), SerialTriggerPort=terminal.name)
    for code in (10, 13, 17):  # A terminal that is not raw would alter these.
        output.onset(Onset(code, False))
    output.close()
    assert list(terminal.read(7)) == [0, 10, 0, 13, 0, 17, 0]
    assert "SerialTriggerPort" not in [thread.name for thread in threading.enumerate()]


def test_an_unplugged_box_warns_once_a_run_and_is_taken_up_again(start, terminal, warned):
    output = start(SerialOutput(), SerialTriggerPort=terminal.name, SerialTriggerBox=2)
    terminal.unplug()
    flash(output, 1, 2)
    output.poll()
    (warning,) = warned()
    assert warning.startswith(f"SerialTriggerPort: {terminal.name} stopped working")
    output.start_run()
    flash(output, 3)
    assert len(warned()) == 2
    terminal.plug()
    output.start_run()
    flash(output, 4)
    assert terminal.read(1) == b"\4"
    assert len(warned()) == 2


def test_preflight_does_not_reopen_a_held_port_but_misses_a_lost_one(
    start, settings, terminal, opened
):
    output = start(SerialOutput(), SerialTriggerPort=terminal.name, SerialTriggerBox=2)
    opened.clear()
    output.preflight(settings(SerialTextPort=terminal.name), Media())
    assert opened == []
    terminal.unplug()
    with pytest.raises(ParameterError, match=r"^SerialTextPort: "):
        output.preflight(settings(SerialTextPort=terminal.name), Media())


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"SerialTriggerPort": "COM250"}, "SerialTriggerPort: 'COM250' cannot be opened"),
        ({"SerialTextPort": "COM250"}, "SerialTextPort: 'COM250' cannot be opened"),
        ({"SerialTextPort": "spy://loop://"}, "SerialTextPort: .* only URL allowed"),
        ({"SerialTriggerPort": "COM250", "SerialTextPort": "COM250"}, "SerialTextPort: .* same"),
        ({"SerialTriggerBox": 5}, "SerialTriggerBox: is '5'"),
        ({"SerialTriggerTargetOffset": 255}, "SerialTriggerTargetOffset: is '255'"),
    ],
)
def test_preflight_refuses(settings, values, message):
    with pytest.raises(ParameterError, match=f"^{message}"):
        SerialOutput().preflight(settings(**values), Media())
