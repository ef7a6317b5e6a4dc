"""Parameter values as numbers, durations and lists."""

import numpy as np
import pytest

from p300kit.bci2000_bridge import ExpressionError, ParameterError, Parameters
from p300kit.bci2000_bridge.units import parse_quantity

TIMING = ["S int SamplingRate= 256Hz", "S int SampleBlockSize= 8"]


@pytest.mark.parametrize(
    ("text", "symbol", "value", "has_unit"),
    [
        ("800ms", "s", 0.8, True),
        ("3/4s", "s", 0.75, True),
        ("1:30s", "s", 90, True),
        ("0,5S", "s", 0.5, True),
        ("2*8", "s", 16, False),
        ("1.2kHz", "Hz", 1200, True),
        ("1KHZ", "Hz", 1000, True),
        ("0x10", "", 16, False),
        ("0,019", "", 0.019, False),
        ("1,5e-3", "", 0.0015, False),
    ],
)
def test_quantities(text, symbol, value, has_unit):
    assert parse_quantity(text, symbol) == (pytest.approx(value), has_unit)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1,200", "could mean 1.200 or 1200"),
        ("800MS", "write ms"),
        ("5Hz", "not a number"),
        ("1:99s", "not a number"),
        *[(text, "not a finite number") for text in ("nan", "1/0s", "1e308Ts")],
    ],
)
def test_unclear_quantities_are_refused(text, cause):
    with pytest.raises(ExpressionError, match=cause):
        parse_quantity(text, "s")


@pytest.mark.parametrize(
    ("text", "seconds", "blocks"), [("4", 0.125, 4), ("3/4s", 0.75, 24), ("800ms", 0.8, 25)]
)
def test_durations(text, seconds, blocks, caplog):
    parameters = Parameters([*TIMING, f"S float Gap= {text}"])
    assert parameters.seconds("gap") == pytest.approx(seconds)
    assert parameters.blocks("Gap", warn=True) == blocks
    assert ("becomes 781.2ms" in caplog.text) == (text == "800ms")


def test_rounding_error_does_not_lose_a_block():
    lines = ["S int SamplingRate= 100", "S int SampleBlockSize= 10", "S float Gap= 0.3s"]
    assert Parameters(lines).blocks("Gap") == 3


@pytest.mark.parametrize(
    ("content", "read", "cause"),
    [
        ("int Gap= %", Parameters.integer, "is empty"),
        ("int Gap= 1.5", Parameters.integer, "not a whole number"),
        ("int Gap= 2", Parameters.flag, "from 0 to 1"),
        ("float Gap= -1s", Parameters.seconds, "must be a duration"),
        ("list Gap= 1 { list 0 }", Parameters.texts, "nested matrix"),
        ("int Gaps= 1", Parameters.number, "did you mean Gaps"),
    ],
)
def test_errors_start_with_the_name(content, read, cause):
    with pytest.raises(ParameterError, match=f"^Gap: .*{cause}"):
        read(Parameters([*TIMING, f"S {content}"]), "Gap")


def test_overriding_keeps_the_declaration_and_leaves_the_original():
    declared = Parameters(["S intlist A= 1 5 5 0 9 // kept", "S int B= 1"])
    merged = declared.overridden_by(
        Parameters(["T int a= 7", "T int C= 2"]), Parameters(["T int C= 3"])
    )
    assert merged["A"] == Parameters(["S intlist A= 1 7 5 0 9 // kept"])["A"]
    assert (merged.integer("B"), merged.integer("C"), declared.integer("A")) == (1, 3, 5)


@pytest.mark.parametrize(
    ("content", "value", "shape", "values"),
    [
        ("string X= a", "b c", (), ("b c",)),
        ("int X= 0", np.True_, (), ("1",)),
        ("float X= 0", np.float64(0.1) + 0.2, (), ("0.30000000000000004",)),
        ("list X= 0", "3 5", (2,), ("3", "5")),
        ("list X= 0", np.array([1.0, 2.5]), (2,), ("1", "2.5")),
        ("list X= 0", range(2), (2,), ("0", "1")),
        ("matrix X= 0 0", "1 2 a b", (1, 2), ("a", "b")),
        ("matrix X= 0 0", np.array([[1], [2]]), (2, 1), ("1", "2")),
    ],
)
def test_set(content, value, shape, values):
    parameters = Parameters([f"S {content}"])
    parameters.set("x", value)
    assert (parameters["X"].shape, parameters["X"].values) == (shape, values)


def test_content_that_could_not_be_written_is_refused():
    parameters = Parameters(["S matrix M= 0 0", "S int N= 0"])
    with pytest.raises(ParameterError, match="every row needs 2"):
        parameters.set("M", [[1, 2], [3]])
    with pytest.raises(ParameterError, match="labels do not fit"):
        parameters["M"].with_rows([[1, 2]], column_labels=["a"])
    with pytest.raises(ParameterError, match="takes one value"):
        parameters.set("N", [1, 2])


def test_subset_drops_filter_paths():
    subset = Parameters(["S int /Filter/A= 1", "S int B= 2"]).subset(["A", "Absent"])
    assert subset == Parameters(["S int A= 1"])
