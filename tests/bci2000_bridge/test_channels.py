"""Naming and choosing channels."""

import pytest

from p300kit.bci2000_bridge import ParameterError, Parameters
from p300kit.bci2000_bridge.channels import (
    are_named,
    channel_labels,
    select_channels,
    transmitted_channels,
)

LABELS = ("Fz", "Cz", "Pz", "PO7", "PO8", "Fz-Pz")


@pytest.mark.parametrize(
    ("addresses", "indices"),
    [
        ("3 Fz", [2, 0]),
        ("Po7", [3]),
        ("2-4", [1, 2, 3]),
        ("pz:fz", [2, 1, 0]),
        ("fz-pz", [5]),
        ("po*", [3, 4]),
        ("[FC]?", [0, 1]),
    ],
)
def test_addresses(addresses, indices):
    assert select_channels(addresses.split(), LABELS, "List") == indices


def test_a_label_wins_over_a_number():
    assert select_channels(["1"], ["2", "1"], "List") == [1]


@pytest.mark.parametrize("address", ["0", "7", "1.5", "Oz", "10-5", "1-7", "[z-a]", "nan", ""])
def test_an_unknown_channel_is_refused_with_the_choices(address):
    with pytest.raises(ParameterError, match=r"^List: there is no channel .*1 to 6 \(Fz Cz"):
        select_channels([address], LABELS, "List")


@pytest.mark.parametrize(
    ("names", "labels"),
    [("0", "1 2 3"), ("1 Auto", "1 2 3"), ("2 % Cz", "1 Cz 3"), ("4 a b c d", "a b c")],
)
def test_labels(names, labels):
    parameters = Parameters([f"S list ChannelNames= {names}"])
    assert channel_labels(parameters, 3) == tuple(labels.split())


def test_numbered_channels_are_not_named():
    assert not are_named(["1", "Ch2", "channel_3"])
    assert are_named(["1", "C3"])


@pytest.mark.parametrize(
    ("content", "indices"),
    [("1 auto", [0, 1, 2]), ("1 *", [0, 1, 2]), ("2 Pz 1", [2, 0]), ("0", [])],
)
def test_transmitted_channels(content, indices):
    parameters = Parameters([f"S list TransmitChList= {content}"])
    assert transmitted_channels(parameters, LABELS[:3]) == indices
