"""Cutting and reading messages, including damaged ones."""

import contextlib
import random
import struct
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from p300kit.bci2000_bridge import Module, P300KitError, SignalProperties, State
from p300kit.bci2000_bridge.hosts.native import framing, messages
from p300kit.bci2000_bridge.hosts.native.life_cycle import LifeCycle
from p300kit.bci2000_bridge.hosts.native.roles import ROLES

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=60)


def split(content):
    return framing.Splitter().feed(content)


@pytest.mark.parametrize("direction", ["operator_to_app", "app_to_operator", "source_to_sigproc"])
def test_a_stream_fed_byte_by_byte_gives_the_recorded_messages(wire, direction):
    recorded, splitter = wire(direction), framing.Splitter()
    found = [message for byte in b"".join(recorded) for message in splitter.feed(bytes([byte]))]
    assert [framing.frame(*message) for message in found] == recorded


@pytest.mark.parametrize(
    ("size", "field"),
    [
        (0, b"\0\0"),
        (65_534, b"\xfe\xff"),
        (65_535, b"\xff\xff65535\0"),
        (70_000, b"\xff\xff70000\0"),
    ],
)
def test_lengths_around_the_long_form_split_anywhere(size, field):
    whole = b"\2\0" + field + b"x" * size
    assert framing.frame(framing.PARAMETER, b"x" * size) == whole
    for cut in range(14):
        splitter = framing.Splitter()
        assert splitter.feed(whole[:cut]) + splitter.feed(whole[cut:]) == [(2, b"x" * size)]


@pytest.mark.parametrize("digits", [b"\0", b"-1\0", b"1e9\0", b"1" * 21, b"268435457\0", b"x"])
def test_a_bad_length_is_refused_without_waiting_for_a_body(digits):
    with pytest.raises(framing.ProtocolError):
        split(b"\2\0\xff\xff" + digits)


def test_both_forms_of_a_state():
    expected = State("Code", 16, 5, 97)
    assert messages.read_state(framing.STATE, b"Code 16 5 12 1\r\n") == expected
    assert messages.read_state(framing.STATE_WITH_KIND, b"Code 1 16 5 97\r\n") == expected


@pytest.mark.parametrize(
    ("code", "samples", "expected"),
    [
        (0, struct.pack("<2h", -3, 7), [-3, 7]),
        (1, struct.pack("<hbhb", 1234, -2, -5, 3), [12.34, -5000]),
        (2, struct.pack("<2f", 0.5, -2), [0.5, -2]),
        (3, struct.pack("<2i", -70_000, 1), [-70_000, 1]),
    ],
)
def test_every_sample_type(code, samples, expected):
    reader = messages.SignalReader(SignalProperties(("Cz",), 2))
    np.testing.assert_allclose(reader.read(b"\xff\0%c\1\0\2\0%b" % (code, samples)), [expected])


def test_a_block_with_over_65535_elements():
    signal = np.arange(70_000.0).reshape(1, -1)
    [(_, body)] = split(messages.write_signal(signal))
    assert body.startswith(b"\xff\0\2\1\0\xff\xff70000\0")
    reader = messages.SignalReader(SignalProperties(("Cz",), 70_000))
    np.testing.assert_array_equal(reader.read(body), signal)


def test_properties_beyond_the_limits_are_refused():
    with pytest.raises(framing.ProtocolError, match="4,096 channels"):
        messages.read_properties(b"\xff\0name 999999999 8 float32 ")


@seeded
@given(st.lists(st.text(st.characters(min_codepoint=1, max_codepoint=0xD7FF)), max_size=5))
def test_properties_keep_their_labels(labels):
    properties = SignalProperties(tuple(labels), 3)
    [(_, body)] = split(messages.write_properties("A name", properties, 0.03))
    assert messages.read_properties(body) == properties


class Echo(Module):
    def process(self, signal, states):
        states.changes(["Running"])
        return signal


def mutated(content, generator):
    """Overwrite, insert, repeat or drop a few bytes."""
    content = bytearray(content)
    for _ in range(generator.randint(1, 3)):
        start = generator.randint(0, min(len(content), generator.choice([12, 1000])))
        junk = [b"", b"\0", b"\xff\xff", b"-", b" ", b"{", b"}", b"%", b"9" * 12, content[:start]]
        junk += [bytes([generator.randrange(256)])] * 5
        content[start : start + generator.choice([0, 1, 1, 4, 1000])] = generator.choice(junk)
    return bytes(content)


def survives_mutation(session, generator):
    """Play a damaged session, and return how many messages were taken without an error."""
    session = list(session)
    for _ in range(generator.randint(1, 3)):
        index = generator.randrange(len(session))
        message, how = session[index], generator.random()
        if how < 0.7:
            kind = int.from_bytes(message[:2], "little")
            session[index] = framing.frame(kind, mutated(message[4:], generator))
        elif how < 0.85:
            session[index] = mutated(message, generator)
        else:
            session[index] = generator.choice(session)
    role = generator.choice(list(ROLES.values()))
    operator = SimpleNamespace(send=len, can_send=lambda: True)
    life, taken = LifeCycle(Echo(), role, operator, lambda address: len), 0
    with contextlib.suppress(P300KitError):
        for message in split(b"".join(session)):
            life.handle(*message)
            taken += 1
    return taken


def test_damaged_sessions_raise_only_our_errors(wire):
    setup = wire("operator_to_sigproc")
    setup = setup[: [message[:2] for message in setup].index(b"\4\3") + 1]
    needed = (b"NextModule", b" AutoConfig", b"BackLink", b"Classifier", b"Running", b"Time ")
    setup = [m for m in setup if m[0] not in (2, 3) or any(word in m[:80] for word in needed)]
    blocks = wire("source_to_sigproc")
    session = setup + blocks[:6] + blocks[-2:] + setup[-1:]
    taken = [survives_mutation(session, random.Random(seed)) for seed in range(1500)]
    assert 100 < taken.count(len(session)) < 1400  # both outcomes are common
