"""Real recordings, against BCI2000Tools and what their sources say of them."""

import struct

import numpy as np
import pytest
from BCI2000Tools.FileReader import bcistream

from p300kit.bci2000_bridge import Recording

# BCI2000Tools uses calls that numpy has deprecated.
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:BCI2000Tools.FileReader")

STRETCH = 1500  # BCI2000Tools loops over samples, so it reads only the start, middle and end


@pytest.mark.slow
def test_every_recording_agrees_with_bci2000tools(data, caplog):
    paths = sorted(path for path in data.rglob("*.dat") if path.name != "int32.dat")
    assert len(paths) >= 36
    for path in paths:
        recording = Recording(path)
        signal, states = recording.signal(), recording.read_states(recording.states)
        with bcistream(str(path)) as stream:
            assert signal.shape == (stream.channels(), stream.samples()), path
            assert recording.sampling_rate == stream.samplingrate(), path
            assert set(states) == set(stream.statedefs), path
            assert set(recording.parameters) == {n.split("/")[-1] for n in stream.params}, path
            for start in (0, recording.samples // 2, recording.samples - STRETCH):
                stream.seek(start)
                their_signal, their_states = stream.decode(STRETCH)
                part = slice(start, start + STRETCH)
                assert np.allclose(signal[:, part], their_signal, rtol=1e-6, atol=0), path
                for name, values in states.items():
                    assert np.array_equal(values[part], np.ravel(their_states[name])), (path, name)
    assert not caplog.records


def test_int32_which_bci2000tools_miscounts(data):
    path = data / "formats/int32.dat"
    recording = Recording(path)
    frames = list(struct.iter_unpack("<16iQ", path.read_bytes()[10771:]))
    assert recording.signal().shape == (16, 23_040)
    assert np.allclose(recording.signal().T, np.array([frame[:16] for frame in frames]) * 0.1)
    _, bits, _, position = recording.states["SourceTime"]
    expected = [frame[16] >> position & (1 << bits) - 1 for frame in frames]
    assert recording.state("SourceTime").tolist() == expected


@pytest.mark.parametrize(
    ("name", "version", "channels", "rate", "text"),
    [
        ("eeg/tutorial/eeg3_1", "1.0", 8, 256, "T3OF"),
        ("eeg/tutorial/eeg3_2", "1.0", 8, 256, "6MK?"),
        ("eeg/checkerboard/gowned", "1.0", 8, 256, "GOWNED"),
        ("eeg/competition2/AAS010R01", "1.1", 64, 240, "CAT"),
        ("eeg/guger/s6-train", "1.1", 8, 256, "LUKAS"),
        ("formats/p3speller", "1.0", 4, 256, "SPELL"),
    ],
)
def test_known_contents(data, name, version, channels, rate, text):
    recording = Recording(data / f"{name}.dat")
    assert (recording.version, len(recording.channels)) == (version, channels)
    assert (recording.sampling_rate, recording.parameters.text("TextToSpell")) == (rate, text)


def test_the_checkerboard_recording_counts_its_flashes(data):
    codes = Recording(data / "eeg/checkerboard/gowned.dat").state("StimulusCode")
    assert np.unique(codes).tolist() == list(range(721))
