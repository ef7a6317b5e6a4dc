"""Round trips, and damaged input that may raise only our own errors."""

import contextlib
import math
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from p300kit.bci2000_bridge import (
    DatWriter,
    Expression,
    P300KitError,
    Parameter,
    Parameters,
    Recording,
    State,
    read_prm,
    write_prm,
)
from p300kit.bci2000_bridge.channels import select_channels
from p300kit.bci2000_bridge.units import parse_quantity

from .handmade import RATE, dat_bytes

seeded = settings(
    derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)

SYNTAX = [
    *"{}[]%/=# \t\r\n019-,.µ²\ufeff\x1a",
    "//",
    "%%",
    "%FF",
    "list",
    "{ matrix",
    "99999999999",
]
# BCI2000's escapes cannot spell NUL.
letters = st.integers(1, 0xD7FF).map(chr)
texts = st.lists(st.sampled_from(SYNTAX) | letters, max_size=4).map("".join)
LINES = [
    RATE,
    "S int SampleBlockSize= 8 8 1 % // block",
    "S floatlist SourceChGain= 2 0.1muV 1/4 1 % %",
    "S list ChannelNames= { a b } Fz C%C3%A4",
    "S matrix M= 1 { a b } { matrix 1 2 x { list 1 3/4s } } 0,5",
]


@contextlib.contextmanager
def scratch_file():
    with tempfile.TemporaryDirectory() as folder:
        yield Path(folder) / "file"


@st.composite
def contents(draw, depth=0):
    shape = tuple(draw(st.lists(st.integers(0, 2), max_size=2)))
    entries = texts | contents(depth + 1) if depth < 2 else texts
    values = tuple(draw(entries) for _ in range(math.prod(shape)))
    labels = tuple(tuple(draw(texts) for _ in range(n * draw(st.booleans()))) for n in shape)
    return Parameter("", ("string", "list", "matrix")[len(shape)], values, shape, labels)


@st.composite
def mutated(draw, original):
    content = original
    pieces = st.sampled_from([piece.encode() for piece in SYNTAX]) | st.binary(max_size=2)
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.sampled_from(range(len(content))))
        content = content[:start] + draw(pieces) + content[start + draw(st.integers(0, 4)) :]
    return content


@seeded
@given(contents(), texts.filter(bool), texts.filter(lambda name: name and "/" not in name), texts)
def test_prm_round_trip(content, section, name, default):
    parameter = replace(content, section=section, name=name, default=default, comment="a // b")
    with scratch_file() as path:
        write_prm(path, Parameters([parameter]))
        assert list(read_prm(path).values()) == [parameter]


@seeded
@given(
    st.sampled_from(["int16", "int32", "float32"]),
    st.integers(1, 5),
    st.lists(st.integers(1, 64), max_size=5),
    st.lists(st.integers(0, 9), max_size=3),
    st.integers(0, 2**32),
)
def test_dat_round_trip(data_format, channels, widths, blocks, seed):
    random = np.random.default_rng(seed)
    signal = random.integers(-(2**15), 2**15, (channels, sum(blocks))) / 4
    states = [State(f"S{index}", bits) for index, bits in enumerate(widths)]
    values = {s.name: random.integers(0, 2**s.bits, sum(blocks), np.uint64) for s in states}
    gains = f"S list SourceChGain= {channels}" + " 0.25" * channels
    parameters = Parameters([RATE, f"S int SourceCh= {channels}", gains])
    with scratch_file() as path:
        with DatWriter(path, parameters, states, data_format) as writer:
            for size, end in zip(blocks, np.cumsum(blocks)):
                part = slice(end - size, end)
                writer.write(signal[:, part], {name: values[name][part] for name in values})
        recording = Recording(path)
        assert np.array_equal(recording.signal(), signal)
        for name in values:
            assert recording.state(name).tolist() == values[name].tolist()


@settings(seeded, max_examples=250)
@given(mutated("\n".join(LINES).encode()))
def test_a_mutated_prm_raises_only_our_errors(content):
    with scratch_file() as path, contextlib.suppress(P300KitError):
        path.write_bytes(content)
        parameters = read_prm(path)
        for name in parameters:
            for read in (parameters.numbers, parameters.integer, parameters.blocks):
                with contextlib.suppress(P300KitError):
                    read(name)


@settings(seeded, max_examples=250)
@given(
    mutated(dat_bytes(parameters=LINES, data_format="float32"))
    | mutated("\r\n".join(["Code 7 0 0 1", "[ Parameter Definition ]", *LINES]).encode()).map(
        lambda lines: dat_bytes(parameters=[], states=[lines.decode("latin-1")], encoding="latin-1")
    )
)
def test_a_mutated_dat_raises_only_our_errors(content):
    with scratch_file() as path, contextlib.suppress(P300KitError):
        path.write_bytes(content)
        recording = Recording(path)
        assert recording.signal().shape == (len(recording.channels), recording.samples)
        recording.read_states(recording.states)


@settings(seeded, max_examples=250)
@given(
    mutated(b"bit(a,1)?-2^a:(1e308*State(a)>=0x1F)")
    | mutated(b"1:30+3/4ms")
    | mutated(b"[a-c]*1-2")
)
def test_a_mutated_expression_raises_only_our_errors(content):
    text = content.decode("utf-8", "replace")
    with contextlib.suppress(P300KitError):
        Expression(text).evaluate({"a": np.arange(3)})
    with contextlib.suppress(P300KitError):
        assert math.isfinite(parse_quantity(text, "s")[0])
    with contextlib.suppress(P300KitError):
        assert set(select_channels([text], ["a1", "b"], "List")) <= {0, 1}
