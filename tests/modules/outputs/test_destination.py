import socket

import pytest

from p300kit.bci2000_bridge.errors import ParameterError
from p300kit.modules.outputs.destination import Destination
from p300kit.modules.outputs.output import Entry


@pytest.fixture
def listener():
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as receiver:
        receiver.bind(("127.0.0.1", 0))
        receiver.settimeout(10)
        yield receiver


def test_each_selection_is_one_datagram_in_the_stock_format(start, listener):
    output = start(Destination(), DestinationAddress=f"127.0.0.1:{listener.getsockname()[1]}")
    for enter in ("A", "<BS>", " ", "ก"):
        output.enter(Entry(enter, "", "", ""))
    assert [listener.recv(100) for _ in range(4)] == [
        b"P3Speller_Output A\n",
        b"P3Speller_Output <BS>\n",
        b"P3Speller_Output  \n",
        b"P3Speller_Output \xe0\xb8\x81\n",
    ]


def test_a_failed_send_warns_once_and_later_ones_arrive(start, listener, warned):
    output = start(Destination(), DestinationAddress=f"127.0.0.1:{listener.getsockname()[1]}")
    for enter in ("x" * 70_000, "y" * 70_000, "B"):
        output.enter(Entry(enter, "", "", ""))
    assert listener.recv(100) == b"P3Speller_Output B\n"
    assert [text.partition(":")[0] for text in warned()] == ["DestinationAddress"]


@pytest.mark.parametrize("address", ["127.0.0.1", ":5", "127.0.0.1:0", "127.0.0.1:65536", "a b:1"])
def test_a_malformed_address_is_refused(start, address):
    with pytest.raises(ParameterError, match=f"^DestinationAddress: is '{address}'. Give a host"):
        start(Destination(), DestinationAddress=address)


def test_an_unknown_host_is_refused(start, monkeypatch):
    def unknown(*arguments):
        raise socket.gaierror

    monkeypatch.setattr(socket, "getaddrinfo", unknown)
    with pytest.raises(ParameterError, match=r"^DestinationAddress: the host in 'lab:5' is unk"):
        start(Destination(), DestinationAddress="lab:5")
