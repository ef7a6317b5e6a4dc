"""Reading recordings that were built byte by byte."""

import random

import numpy as np
import pytest

from p300kit.bci2000_bridge import FileError, Recording, dat

from .handmade import RATE, dat_bytes, save_dat


@pytest.mark.parametrize(
    ("version", "data_format", "low", "high"),
    [
        ("1.0", "int16", -(2**15), 2**15 - 1),
        ("1.1", "int16", -(2**15), 2**15 - 1),
        ("1.1", "int32", -(2**31), 2**31 - 1),
        ("1.1", "float32", -0.375, 2.0**100),
    ],
)
def test_formats(tmp_path, version, data_format, low, high):
    scaling = ["S list SourceChOffset= 2 0 10", "S list SourceChGain= 2 1 0.5"]
    frames = [(low, 12, 1), (high, 6, 0), (0, 10, 1)]
    recording = Recording(
        save_dat(tmp_path, frames, [RATE, *scaling], version=version, data_format=data_format)
    )
    assert (recording.version, recording.data_format) == (version, data_format)
    assert (recording.samples, recording.sampling_rate, recording.channels) == (3, 256, ("1", "2"))
    assert recording.signal().tolist() == [[low, high, 0], [1, -2, 0]]
    assert recording.state("Running").tolist() == [1, 0, 1]


def test_states_of_every_width_at_every_bit(tmp_path):
    fields = {f"S{bits}_{at}": (bits, at) for bits in range(1, 65) for at in range(16)}
    lines = [f"{name} {bits} 0 {at // 8} {at % 8}" for name, (bits, at) in fields.items()]
    words = [2**80 - 1, 0, *map(random.Random(0).getrandbits, [80] * 6)]
    frames = [(-1, word) for word in words]
    recording = Recording(save_dat(tmp_path, frames, states=lines, state_bytes=10))
    for name, values in recording.read_states(fields).items():
        bits, at = fields[name]
        assert values.tolist() == [word >> at & (1 << bits) - 1 for word in words], name


def test_reads_across_windows(tmp_path, monkeypatch):
    monkeypatch.setattr(dat, "_WINDOW_BYTES", 9001)
    monkeypatch.setattr(dat, "_PIECE_BYTES", 2000)
    frames = [(n, -n, n) for n in range(5000)]
    recording = Recording(save_dat(tmp_path, frames, states=["N 13 0 0 0"], state_bytes=3))
    assert recording.signal(1000, 4000, [1]).tolist() == [list(range(-1000, -4000, -1))]
    assert recording.signal(4999, 6000).tolist() == [[4999], [-4999]]
    assert recording.signal(7, 3).shape == (2, 0)
    assert recording.state("N").tolist() == list(range(5000))
    samples = [0, 1284, 1285, 1285, 4999]
    assert recording.states_at(["N"], np.array(samples))["N"].tolist() == samples
    assert recording.packed_states(4998, 6000) == b"\x86\x13\0\x87\x13\0"


@pytest.mark.parametrize("samples", [[2], [-1], [1, 0]])
def test_states_are_not_made_up_for_samples_out_of_range_or_order(tmp_path, samples):
    with pytest.raises(IndexError):
        Recording(save_dat(tmp_path)).states_at(["Running"], np.array(samples))


def test_an_unknown_state_is_named(tmp_path):
    recording = Recording(save_dat(tmp_path))
    for read in (recording.read_states, lambda names: recording.states_at(names, np.array([0]))):
        with pytest.raises(FileError, match=r"run\.dat: has no state Runing .*Running"):
            read(["Runing"])


@pytest.mark.parametrize(
    ("gains", "expected"),
    [
        ("2 0.1muV 1mV", [0.1, 1000]),
        ("2 1e-7V 500nV", [0.1, 0.5]),
        ("2 0.1µV 0.2UV", [0.1, 0.2]),
        ("2 0,1 1/4muV", [0.1, 0.25]),
        ("2 0.1 0.3 1 % %", [0.1, 0.3]),
        ("0.1 0.3", [0.1, 0.3]),
        ("1 auto", [1, 1]),
    ],
)
def test_fault_1_gains_with_units_scale_and_the_count_is_no_gain(tmp_path, gains, expected):
    path = save_dat(tmp_path, [(1, 1, 0)], [RATE, f"S floatlist SourceChGain= {gains}"])
    assert Recording(path).signal()[:, 0] == pytest.approx(expected)


@pytest.mark.parametrize(
    "gains", ["3 0.1 0.1", "1 0.1", "2 1 1microV", "2 1 1m", "2 1 1MV", "2 1 %", "2 1 1e308V"]
)
def test_fault_1_unusable_gains_never_give_unscaled_data(tmp_path, gains):
    with pytest.raises(FileError, match=r"run\.dat.*SourceChGain"):
        Recording(save_dat(tmp_path, parameters=[RATE, f"S floatlist SourceChGain= {gains}"]))


def test_a_channel_that_is_no_voltage_keeps_its_unit(tmp_path, caplog):
    path = save_dat(tmp_path, [(1, 4, 0)], [RATE, "S list SourceChGain= 2 1mV 0.5m/s^2"])
    assert Recording(path).signal().tolist() == [[1000], [2]]
    assert "not a voltage" in caplog.text


def test_fault_2_lines_without_comments_and_labelled_matrices_keep_the_header(tmp_path):
    lines = ["S matrix M= { r } { a b } 1 2", "S int Bare= 5", "S int Empty=", RATE]
    recording = Recording(save_dat(tmp_path, parameters=lines))
    values = [parameter.values for parameter in recording.parameters.values()]
    assert values == [("1", "2"), ("5",), ("",), ("256Hz",)]
    assert recording.signal().tolist() == [[1, 3], [2, 4]]


def test_fault_3_a_channel_subset_keeps_each_channels_own_gain(tmp_path):
    scaling = ["S list SourceChGain= 3 1 10 100", "S list SourceChOffset= 3 1 2 3 % % %"]
    recording = Recording(save_dat(tmp_path, [(5, 5, 5, 0)], [RATE, *scaling]))
    assert recording.signal(channels=[2, 0]).tolist() == [[200], [4]]
    assert recording.signal(channels=[1]).tolist() == [[30]]


@pytest.mark.parametrize("newline", ["\r\n", "\n"])
@pytest.mark.parametrize("encoding", ["utf-8", "latin-1"])
def test_headers_and_paths_with_other_letters(tmp_path, encoding, newline):
    folder = tmp_path / "Jörg Müller 試験"
    folder.mkdir()
    lines = [RATE, "S string SubjectName= Jörg // à", "S list SourceChGain= 2 2µV 2µV"]
    recording = Recording(save_dat(folder, parameters=lines, encoding=encoding, newline=newline))
    assert recording.parameters.text("SubjectName") == "Jörg"
    assert recording.signal().tolist() == [[2, 6], [4, 8]]


@pytest.mark.parametrize(("cut", "signal"), [(1, [[1], [2]]), (5, [[1], [2]]), (10, [[], []])])
def test_a_last_frame_cut_short_is_left_out(tmp_path, cut, signal):
    path = tmp_path / "cut.dat"
    path.write_bytes(dat_bytes()[:-cut])
    assert Recording(path).signal().tolist() == signal
    assert len(Recording(path).state("Running")) == len(signal[0])


def test_a_growing_file_is_read_as_it_was_when_opened(tmp_path):
    path, content = tmp_path / "growing.dat", dat_bytes()
    with open(path, "wb", buffering=0) as file:
        file.write(content[:-3])
        early = Recording(path)
        file.write(content[-3:])
        assert early.signal().tolist() == [[1], [2]]
        assert Recording(path).signal().tolist() == [[1, 3], [2, 4]]


def test_a_file_that_shrinks_is_reported(tmp_path):
    recording = Recording(save_dat(tmp_path))
    recording.signal()
    recording.path.write_bytes(dat_bytes()[:-1])
    with pytest.raises(FileError, match="became shorter"):
        recording.signal()


def test_a_damaged_line_that_the_samples_do_not_need_is_left_out(tmp_path, caplog):
    recording = Recording(save_dat(tmp_path, parameters=["S list Notes= 3 a", RATE]))
    assert list(recording.parameters) == ["SamplingRate"]
    assert "run.dat, line 5 is left out: Notes" in caplog.text


def test_a_state_without_bits_is_left_out(tmp_path):
    path = save_dat(tmp_path, states=["Unused 0 0 0 0", "Running 1 0 0 0"])
    assert list(Recording(path).states) == ["Running"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "not a BCI2000 recording"),
        (b"MATLAB 5.0 MAT-file\xff\0", "not a BCI2000 recording"),
        (dat_bytes()[:100], "ends inside its header"),
        (dat_bytes(version="3.0"), "format '3.0'"),
        (dat_bytes().replace(b"int16", b"int24"), "DataFormat 'int24'"),
        (dat_bytes().replace(b"SourceCh= 2", b"SourceCh= 0"), "line 1: SourceCh is '0'"),
        (dat_bytes(states=["Code 8 0 0 1"]), "line 3: 'Code 8 0 0 1' does not define a state"),
        (dat_bytes(parameters=[]), "SamplingRate"),
        (dat_bytes(parameters=[RATE, *["junk"] * 200]), "not a parameter line"),
        *[
            (dat_bytes().replace(b"256Hz", edited), "header does not end there")
            for edited in (b"256", b"256.Hz", b"256.0Hz", b"256.000000Hz")
        ],
        (dat_bytes().replace(b"\r\n", b"\n"), "header does not end there"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals_name_the_file_and_the_cause(tmp_path, content, cause):
    path = tmp_path / "bad.dat"
    path.write_bytes(content)
    with pytest.raises(FileError, match=rf"bad\.dat.*{cause}"):
        Recording(path)
