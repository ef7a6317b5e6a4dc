"""Writing recordings."""

import struct

import numpy as np
import pytest
from BCI2000Tools.FileReader import bcistream

from p300kit.bci2000_bridge import DatWriter, FileError, P300KitError, Parameters, Recording, State
from p300kit.bci2000_bridge.states import StateVector, lay_out

# BCI2000Tools uses calls that numpy has deprecated.
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:BCI2000Tools.FileReader")

SOURCE = ["S int SourceCh= 2", "S int SamplingRate= 256Hz"]
SCALING = ["S floatlist SourceChGain= 2 0.5 2", "S floatlist SourceChOffset= 2 0 10"]
STATES = [State("Running", 1, 1), State("Code", 12)]
SIGNAL = np.array([[1.0, -2.0, 3.0], [4.0, 6.0, -8.0]])


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.dat"


@pytest.mark.parametrize(
    ("data_format", "code"), [("int16", "h"), ("int32", "i"), ("float32", "f")]
)
def test_written_bytes(path, data_format, code):
    with DatWriter(path, Parameters(SOURCE + SCALING), STATES, data_format) as writer:
        writer.write(SIGNAL, {"Code": np.array([0, 1, 4095])})
    header, _, frames = path.read_bytes().partition(b"\r\n\r\n")
    assert header.decode().split("\r\n")[:5] == [
        f"BCI2000V= 1.1 HeaderLen= {len(header) + 4} SourceCh= 2 StatevectorLen= 2 "
        f"DataFormat= {data_format}",
        "[ State Vector Definition ] ",
        "Running 1 1 0 0",
        "Code 12 0 0 1",
        "[ Parameter Definition ] ",
    ]
    assert list(struct.iter_unpack(f"<2{code}H", frames)) == [(2, 12, 1), (-4, 13, 3), (6, 6, 8191)]


@pytest.mark.parametrize("scaling", [SCALING, [], ["S list SourceChGain= 1 auto"]])
def test_bci2000tools_reads_it_with_the_scaling_spelt_out(path, scaling):
    vector = StateVector(lay_out(STATES))
    vector["Code"] = 300
    with DatWriter(path, Parameters(SOURCE + scaling), STATES) as writer:
        writer.write(SIGNAL[:, :1], {"Code": 7})
        writer.write(SIGNAL[:, :0], {})
        writer.write(SIGNAL[:, 1:], vector)
    with bcistream(str(path)) as stream:
        signal, states = stream.decode("all")
        assert len(stream.params["SourceChGain"]) == len(stream.params["SourceChOffset"]) == 2
    assert signal.tolist() == SIGNAL.tolist()
    assert np.ravel(states["Code"]).tolist() == [7, 300, 300]


def test_header_length_where_it_gains_a_digit(tmp_path):
    lengths = set()
    for padding in range(615, 655):
        path = tmp_path / f"{padding}.dat"
        DatWriter(path, Parameters([*SOURCE, "S string X= " + "x" * padding]), []).close()
        content = path.read_bytes()
        assert int(content.split()[3]) == len(content)
        lengths.add(len(content))
    assert min(lengths) < 999 < 1001 < max(lengths)


@pytest.mark.parametrize(
    ("data_format", "stored"),
    [("int16", [32767, -32768, 0, 2]), ("float32", [np.inf, -np.inf, np.nan, 1.75])],
)
def test_values_out_of_range_saturate(path, data_format, stored):
    with DatWriter(path, Parameters(SOURCE), [], data_format) as writer:
        writer.write(np.array([[1e300, -np.inf, np.nan, 1.75]] * 2), {})
        np.testing.assert_array_equal(Recording(path).signal()[0], stored)


def test_a_recording_is_never_overwritten(path):
    path.write_bytes(b"precious")
    with pytest.raises(FileError, match="never overwritten"):
        DatWriter(path, Parameters(SOURCE), STATES)
    assert path.read_bytes() == b"precious"


@pytest.mark.parametrize(
    ("lines", "states", "cause"),
    [
        (SOURCE[:1], STATES, "SamplingRate"),
        ([*SOURCE, "S int SourceCh= 5000"], STATES, "SourceCh"),
        ([*SOURCE, "S list SourceChGain= 2 1 0"], STATES, "gain of 0"),
        (SOURCE, [State("two words", 1)], "one-word name"),
        (SOURCE, [State("Wide", 65)], "1 to 64 bits"),
    ],
)
def test_a_file_that_could_not_be_read_is_not_started(path, lines, states, cause):
    with pytest.raises(P300KitError, match=cause):
        DatWriter(path, Parameters(lines), states)
    assert not path.exists()


@pytest.mark.parametrize(
    ("signal", "states", "cause"),
    [
        (SIGNAL[:1], {}, "SourceCh is 2"),
        (SIGNAL, {"Code": 4096}, "does not fit"),
        (SIGNAL, {"Code": -1}, "does not fit"),
        (SIGNAL, {"Other": 0}, "not declared"),
        (SIGNAL, StateVector(lay_out(STATES[::-1])), "not laid out"),
    ],
)
def test_a_refused_block_leaves_the_file_whole(path, signal, states, cause):
    with DatWriter(path, Parameters(SOURCE), STATES) as writer:
        with pytest.raises(P300KitError, match=cause):
            writer.write(signal, states)
        writer.write(SIGNAL, {})
    assert Recording(path).signal().tolist() == SIGNAL.tolist()
