"""Stand-ins for the Operator and the neighbouring modules, which replay a recorded session.

They share no code with the host: messages are cut by the recording's index and by ``_read``.
"""

import contextlib
import csv
import random
import socket
import struct
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from p300kit.bci2000_bridge.hosts.native import run_native

PATIENCE = 30
STATUS, PARAMETER, PROPERTIES = b"\1\0", b"\2\0", b"\4\3"


@pytest.fixture(scope="session")
def wire(data):
    """The whole messages of one direction, such as ``operator_to_app``."""

    def messages(direction, variant="inline"):
        folder = data / "wire" / variant
        content = (folder / f"{direction}.bin").read_bytes()
        with open(folder / "index.csv", newline="", encoding="latin-1") as index:
            rows = [row for row in csv.DictReader(index) if row["file"] == f"{direction}.bin"]
        spans = [(int(row["offset"]), int(row["bytes"])) for row in rows if row["offset"]]
        return [content[start : start + size] for start, size in spans]

    return messages


def _message(kind, body):
    length = struct.pack("<H", len(body)) if len(body) < 65535 else b"\xff\xff%d\0" % len(body)
    return kind + length + body


def _read(stream):
    head = stream.read(4)
    if len(head) < 4:
        return None
    length = struct.unpack("<H", head[2:])[0]
    if length == 65535:
        length = int(b"".join(iter(lambda: stream.read(1), b"\0")))
    return head[:2], stream.read(length)


class Peers:
    """Everything around one module. ``heard`` collects what it has told the Operator."""

    def __init__(self, stack, wire, role):
        name, previous = ("sigproc", "source") if role == "processing" else ("app", "sigproc")
        self._stack, self._random = stack, random.Random(7)
        self._last = role == "application"
        self._initialized = 202 if self._last else 201
        recorded = wire(f"operator_to_{name}")
        ends = [index for index, message in enumerate(recorded) if message[:2] == PROPERTIES]
        self._greeting = recorded[0]
        self._first, self._later = recorded[2 : ends[0]], recorded[ends[0] + 1 : ends[1]]
        incoming = wire(f"{previous}_to_{name}")
        self.blocks = [a + b for a, b in zip(incoming[::2], incoming[1::2])]
        self.input_properties = recorded[ends[0]]
        self.heard, self.previous = [], None
        self._operator_port = self._listen()
        self._next_port = self._listen()
        self.address = f"127.0.0.1:{self._operator_port.getsockname()[1]}"

    def _listen(self):
        listener = self._stack.enter_context(socket.create_server(("127.0.0.1", 0)))
        listener.settimeout(PATIENCE)
        return listener

    def _adopt(self, connection):
        self._stack.enter_context(connection)
        connection.settimeout(PATIENCE)
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        stream = self._stack.enter_context(connection.makefile("rb"))
        self._stack.callback(self.hang_up, connection)
        return connection, stream

    @staticmethod
    def hang_up(connection):
        with contextlib.suppress(OSError):
            connection.shutdown(socket.SHUT_RDWR)

    def send(self, connection, content):
        """Send in pieces that end anywhere, even inside a header."""
        start = 0
        while start < len(content):
            size = self._random.choice([1, 2, 3, 5, 50, 400, 3000])
            connection.sendall(content[start : start + size])
            start += size
            time.sleep(0)

    def accept(self):
        self.operator, self._from_module = self._adopt(self._operator_port.accept()[0])
        self.send(self.operator, self._greeting)

    def hear(self, *codes):
        """Listen until a status with one of ``codes`` or an error; return its text."""
        while True:
            message = _read(self._from_module)
            assert message, f"the module left before status {codes}"
            self.heard.append(message)
            if message[0] == STATUS:
                text = message[1].rstrip(b"\0").decode()
                if int(text[:3]) in codes or int(text[:3]) >= 400:
                    assert int(text[:3]) in codes, text
                    return text

    def bodies(self, kind):
        return [body for heard, body in self.heard if heard == kind]

    def parameter(self, name):
        """The last line that the module sent for a parameter."""
        lines = [body.decode() for body in self.bodies(PARAMETER)]
        return [line for line in lines if line.split()[2].split("/")[-1] == f"{name}="][-1]

    def send_parameters(self, *lines):
        self.send(self.operator, b"".join(_message(PARAMETER, line.encode()) for line in lines))

    def set_config(self, *lines, expect=None):
        """Replay a Set Config, with ``lines`` loaded last."""
        if self.previous:
            self.send(self.operator, b"".join(self._later))
        else:
            port = self._next_port.getsockname()[1]
            self.send(self.operator, self._first[0])
            self.send_parameters(f"system string NextModuleAddress= 127.0.0.1:{port} // \r\n")
            self.send(self.operator, self._first[2])
            self.send_parameters(*(body.decode() for body in self.bodies(PARAMETER)))
            end = self._first.index(b"\6\0\x0b\0EndOfState\0")
            added = list(self._placed_states())
            self.send(self.operator, b"".join(self._first[3:end] + added + self._first[end:]))
            self.next, self._from_next = self._adopt(self._next_port.accept()[0])
            host, port = self.parameter("ListeningAddress").split()[3].split(":")
            self.previous, _ = self._adopt(socket.create_connection((host, int(port))))
        self.send_parameters(*lines)
        self.send(self.operator, self.input_properties)
        return self.hear(expect or self._initialized)

    def _placed_states(self):
        """The module's states that the recorded session lacks, placed in its padding."""
        recorded = {message[4:].split()[0] for message in self._first if message[0] == 3}
        free = {424: 384, 352: 320}  # the next free bit of each stretch, by its end
        for name, bits, value, *_ in map(bytes.split, self.bodies(b"\3\0")):
            if name not in recorded:
                end = next((end for end in free if free[end] + int(bits) <= end), 424)
                place = b"%d %d" % divmod(free[end], 8)
                yield _message(b"\3\0", b"%b %b %b %b\r\n" % (name, bits, value, place))
                free[end] += int(bits)

    def passed_on(self):
        """The next whole message that the next module gets."""
        return _message(*_read(self._from_next))

    def play(self, blocks):
        """Send blocks one at a time, and return the messages that the next module got."""
        passed = []
        for block in blocks:
            self.send(self.previous, block)
            passed += [self.passed_on() for _ in range(1 if self._last else 2)]
            if self._last:  # the Operator's copy, unread, could fill the socket
                while not self.heard or self.heard[-1][0] != b"\4\1":
                    self.heard.append(_read(self._from_module))
                self.heard.append((b"", b""))
        return passed

    def quit(self):
        """Close the Operator's socket, and return the module's exit status."""
        self.hang_up(self.operator)
        return self.wait(PATIENCE)


@pytest.fixture
def start(wire):
    """Run a module on a thread, or a script as a process, and return its peers."""
    with ThreadPoolExecutor() as pool, contextlib.ExitStack() as stack:

        def start(module, role="processing", *arguments, expect=100):
            peers = Peers(stack, wire, role)
            arguments = [peers.address, "--local", *arguments]
            if isinstance(module, list):
                peers.process = subprocess.Popen([sys.executable, *module, *arguments])
                stack.enter_context(peers.process)
                stack.callback(peers.process.kill)
                peers.wait = peers.process.wait
            else:
                peers.wait = pool.submit(run_native, module, role, arguments).result
            peers.accept()
            peers.greeted = peers.hear(expect)
            return peers

        yield start
