"""The packed state vector."""

import pytest

from p300kit.bci2000_bridge import P300KitError, State
from p300kit.bci2000_bridge.states import StateVector, lay_out


@pytest.fixture
def vector():
    return StateVector(lay_out([State("A", 1, 1), State("B", 10), State("C", 2, 2)]))


def test_a_state_declared_twice_gets_the_greater_width():
    states = lay_out([State("A", 2), State("B", 1), State("A", 8), State("A", 4)])
    assert states == [State("A", 8, 0, 0), State("B", 1, 0, 8)]


def test_bits_are_packed_low_first(vector):
    vector["B"] = 0x281
    assert vector.pack(2) == bytes([0b00000011, 0b00010101]) * 2


def test_changes_within_a_block(vector):
    block = bytes([2, 0, 2, 0, 3, 0, 4, 0])
    vector.unpack(block)
    assert vector["B"] == 1
    assert vector.changes(["B"]) == [(0, (1,)), (3, (2,))]
    assert vector.changes(["A", "B"]) == [(0, (0, 1)), (2, (1, 1)), (3, (0, 2))]
    assert (vector.pack(4), vector.pack(1)) == (block, block[:2])


def test_setting_fills_the_block(vector):
    vector.unpack(bytes([2, 0, 4, 0]))
    vector["A"] = 1
    assert vector.pack(2) == bytes([3, 0, 5, 0])


@pytest.mark.parametrize("value", [-1, 4])
def test_a_value_that_does_not_fit_is_refused(vector, value):
    with pytest.raises(P300KitError, match="C holds 0 to 3"):
        vector["C"] = value
