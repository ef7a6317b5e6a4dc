"""Irregular files that BCI2000 accepts, read as it reads them."""

import numpy as np
import pytest

from p300kit.bci2000_bridge import DatWriter, FileError, Parameters, Recording, read_prm
from p300kit.bci2000_bridge.channels import channel_labels, select_channels


def recording(tmp_path, *lines, signal=None):
    signal = np.zeros((4, 8)) if signal is None else signal
    common = ["S int SourceCh= 4", "S int SamplingRate= 200", "S int SampleBlockSize= 8"]
    with DatWriter(tmp_path / "run.dat", Parameters([*common, *lines]), []) as writer:
        writer.write(signal, {})
    return Recording(tmp_path / "run.dat")


@pytest.mark.parametrize(
    ("content", "values"),
    [
        ("list X= 2 5 6 7 8 1 1 128", "5 6"),
        ("list X= 1 Fz Cz Pz Oz P3 % % %", "Fz"),
        ("floatlist X= 0 1 1 1 1", ""),
        ("matrix X= 1 2 a b c d e f % % %", "a b"),
    ],
)
def test_values_beyond_the_count_are_ignored_with_a_warning(tmp_path, caplog, content, values):
    (tmp_path / "lab.prm").write_text(f"S int Y= 1\nS {content} // remark\n")
    parameter = read_prm(tmp_path / "lab.prm")["X"]
    assert (parameter.values, parameter.low) == (tuple(values.split()), "")
    (message,) = caplog.messages
    assert "lab.prm, line 2: X: announces" in message
    assert "ignored" in message


def test_names_of_version_1_get_their_present_ones(tmp_path):
    parameters = recording(
        tmp_path,
        "A matrix TargetDefinitionMatrix= 1 3 A A 1",
        "A int OnTime= 4",
        "A int OffTime= 2",
        "A int MaxInterTime= 3",
        "A int OnlineMode= 1",
        "A int NumSamplesInERP= 150",
        "A int PreSetInterval= 60",
        "A int PreSequenceDuration= 7",
    ).parameters
    assert parameters["TargetDefinitions"].rows() == [("A", "A", "1")]
    names = ("StimulusDuration", "ISIMinDuration", "ISIMaxDuration", "PreSequenceDuration")
    assert [parameters.blocks(name) for name in names] == [4, 2, 5, 7]
    assert (parameters.integer("InterpretMode"), parameters.seconds("EpochLength")) == (1, 0.75)


@pytest.mark.parametrize(
    ("switch", "offsets", "delays"),
    [(1, "0", [0, 0.25, 0.5, 0.75]), (1, "4 1 0.5 % 0", [1, 0.5, 0, 0]), (0, "0", [0] * 4)],
)
def test_alignment_delays_a_ramp_by_each_offset(tmp_path, switch, offsets, delays):
    ramp = np.tile(np.arange(1.0, 9), (4, 1))
    lines = (f"S int AlignChannels= {switch}", f"S floatlist SourceChTimeOffset= {offsets}")
    run, expected = recording(tmp_path, *lines, signal=ramp), ramp - np.c_[delays]
    np.testing.assert_allclose(run.aligned_signal(0, 8, range(4)), expected)
    np.testing.assert_allclose(run.aligned_signal(3, 20, [3, 1]), expected[[3, 1], 3:])
    np.testing.assert_array_equal(run.signal(), ramp)


@pytest.mark.parametrize("offsets", ["2 0 0", "4 0 0 0 1.5"])
def test_unusable_time_offsets_are_named(tmp_path, offsets):
    run = recording(tmp_path, "S int AlignChannels= 1", f"S list SourceChTimeOffset= {offsets}")
    with pytest.raises(FileError, match=r"run\.dat: SourceChTimeOffset"):
        run.aligned_signal(0, 8, [0])


def test_decoration_hides_neither_a_range_nor_a_derivation():
    labels = ["Fp1.", "Fz-Cz", "EEG Fz-Ref", "A2"]
    assert select_channels(["fz", "Fp1-A2"], labels, "List") == [2, 0, 1, 2, 3]


def test_an_unnamed_channel_does_not_take_the_name_of_another():
    assert channel_labels(Parameters(["S list ChannelNames= 1 3"]), 3) == ("3", "2", "Ch3")
