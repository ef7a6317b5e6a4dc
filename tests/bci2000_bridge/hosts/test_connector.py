"""The App Connector's two halves, on loopback sockets of the test's own."""

import contextlib
import select
import socket

import numpy as np
import pytest

from p300kit.bci2000_bridge import ParameterError, Parameters, State
from p300kit.bci2000_bridge.hosts import connector
from p300kit.bci2000_bridge.hosts.native.connector_input import ConnectorInput
from p300kit.bci2000_bridge.hosts.native.connector_output import ConnectorOutput
from p300kit.bci2000_bridge.states import StateVector, lay_out


@pytest.fixture
def peer():
    with socket.socket(type=socket.SOCK_DGRAM) as own:
        own.bind(("127.0.0.1", 0))
        own.settimeout(30)
        yield own


def given(**values):
    parameters = Parameters(connector.DECLARATION.parameters)
    for name, value in values.items():
        parameters.set(f"Connector{name}", value)
    return parameters


def states():
    return StateVector(lay_out([State("Pause", 1), State("Menu", 8), State("Running", 1, 1)]))


def test_each_block_goes_out_line_by_line(peer):
    output = ConnectorOutput(given(OutputAddress="{}:{}".format(*peer.getsockname())), ["Running"])
    output.open()
    output.send(np.array([[0.5], [-2]]), states())
    output.close()
    lines = [peer.recv(99) for _ in range(3)]
    assert lines == [b"Running 1\n", b"Signal(0,0) 0.5\n", b"Signal(1,0) -2\n"]


@pytest.mark.parametrize(
    ("sent", "menu", "score", "warning"),
    [
        (b"Menu 3\nRunning 0\nSignal(0,0) 2.5\n", 3, 2.5, ""),
        (b"Menu 256\nMenu 4\n", 4, 0, "cannot hold"),
        (b"Menu 3", 0, 0, "newline"),
        (b"\xff\x00 Menu\n", 0, 0, "Send a name"),
        (b"Menus 1\n", 0, 0, "no such state"),
        (b"Signal(1,0) 1\n", 0, 0, "The signal is 1 x 1"),
    ],
)
def test_what_the_filter_allows_is_obeyed_and_the_rest_named(caplog, sent, menu, score, warning):
    with socket.socket(type=socket.SOCK_DGRAM) as free:
        free.bind(("127.0.0.1", 0))
        address = free.getsockname()
    parameters = given(InputAddress="{}:{}".format(*address), InputFilter=["Men*", "Signal(*"])
    own = states()
    with contextlib.closing(ConnectorInput(parameters)) as incoming:
        incoming.open()
        with socket.socket(type=socket.SOCK_DGRAM) as sender:
            sender.sendto(sent, address)
        select.select([incoming._socket], [], [], 30)
        signal = incoming.apply(np.zeros((1, 1)), own)
    assert (own["Menu"], own["Running"], signal[0, 0]) == (menu, 1, score)
    assert len(caplog.records) == bool(warning)
    assert warning in caplog.text


def test_a_port_that_is_taken_is_refused(peer):
    with pytest.raises(ParameterError, match="ConnectorInputAddress: cannot listen"):
        ConnectorInput(given(InputAddress="{}:{}".format(*peer.getsockname()))).check()
