"""Our processing and our models between FilePlayback and the stock P3Speller."""

import re

import numpy as np
import pytest
from real_bci2000.session import Refused, our_warnings
from sensor_runs import light_of, with_light

from p300kit.bci2000_bridge import DatWriter, Recording
from p300kit.offline import Dataset, Model, evaluate

# The recording pauses for 130 blocks before its first flash, and has 15 sequences a letter
# whatever number a model recommends.
PLAYBACK = {
    "PreRunDuration": 130,
    "DisplayResults": 1,
    "NumberOfSequences": 15,
    "EpochsToAverage": 15,
}

# The stock speller logs two decimals. This application notes each score in full.
LISTENER = """
import sys
from p300kit.bci2000_bridge import Module
from p300kit.bci2000_bridge.hosts.native import run_native


class Listener(Module):
    block = -1

    def process(self, signal, states):
        self.block += 1
        if states["StimulusCodeRes"]:
            code, kind = states["StimulusCodeRes"], states["StimulusTypeRes"]
            print(self.block, code, signal[0, 0], kind, flush=True)
        return signal


sys.exit(run_native(Listener(), "application"))
"""


@pytest.fixture
def eeg3_2(data):
    return data / "eeg" / "tutorial" / "eeg3_2.dat"


def spelled(session):
    return "".join(re.findall(r"Selected command: (.)", session.stock_speller_log()))


def reference_scores(data, name):
    """Rows of block, code, score and type, from BCI2000's own filters."""
    return np.loadtxt(data / "reference" / f"scores_eeg3_2_{name}.csv", delimiter=",", skiprows=1)


def test_the_stock_speller_spells_with_the_stock_scores(bci2000, route, data, eeg3_2):
    with bci2000(eeg3_2, route, "stock") as session:
        session.configure(data / "reference" / "eeg3_1_default.prm", **PLAYBACK)
        session.run()
    assert spelled(session) == "6MK?"
    logged = re.findall(r"Response for Stimulus Code \d+: (\S+)", session.stock_speller_log())
    selections = reference_scores(data, "default_avg15").reshape(4, 12, 4)
    expected = [rows[rows[:, 1].argsort(), 2] for rows in selections]
    np.testing.assert_allclose(np.array(logged, float), np.ravel(expected), atol=0.0051)


def test_each_flash_scores_as_in_the_stock_module(bci2000, route, data, eeg3_2, tmp_path):
    """With a common average, which must be applied exactly once on either route."""
    (tmp_path / "listener.py").write_text(LISTENER)
    with bci2000(eeg3_2, route, tmp_path / "listener.py") as session:
        session.configure(
            data / "reference" / "eeg3_1_car.prm", EpochsToAverage=1, NumberOfSequences=1
        )
        session.run()
    found = np.loadtxt(session.log("Application").splitlines())
    np.testing.assert_allclose(found, reference_scores(data, "car_single"), rtol=0, atol=1e-4)


def test_a_calibrated_model_spells_in_the_wholly_stock_chain(bci2000, calibrate, eeg3_2):
    model = calibrate(eeg3_2.with_name("eeg3_1.dat"))
    with bci2000(eeg3_2, "stock", "stock") as session:
        session.configure(model, **PLAYBACK)
        session.run()
    assert spelled(session) == "6MK?"


def test_a_model_that_needs_our_filter_is_refused_by_the_stock_module(bci2000, calibrate, eeg3_2):
    model = calibrate(eeg3_2.with_name("eeg3_1.dat"), "--online-filter")
    with bci2000(eeg3_2, "stock", "stock") as session, pytest.raises(
        Refused, match="needs-p300kit"
    ):
        session.configure(model, **PLAYBACK)


def test_a_model_that_needs_our_filter_spells_with_it(bci2000, route, calibrate, eeg3_2):
    model = calibrate(eeg3_2.with_name("eeg3_1.dat"), "--online-filter")
    with bci2000(eeg3_2, route, "stock") as session:
        session.configure(model, **PLAYBACK)
        session.run()
    assert spelled(session) == "6MK?"


def test_channels_named_by_numbers_score_in_the_stock_module(bci2000, calibrate, eeg3_2, tmp_path):
    """BCI2000 takes a number for a name first, in TransmitChList and in the Classifier."""
    source, path = Recording(eeg3_2), tmp_path / "numbered.dat"
    count = len(source.channels)
    for name, values in (
        ("ChannelNames", range(count)),
        ("TransmitChList", "*"),
        ("SourceChOffset", [0] * count),
        ("SourceChGain", [1] * count),
    ):
        source.parameters.set(name, values)
    with DatWriter(path, source.parameters, list(source.states.values())) as writer:
        writer.write(source.signal(), source.read_states(source.states))
    model = calibrate(path)
    (tmp_path / "listener.py").write_text(LISTENER)
    with bci2000(path, "stock", tmp_path / "listener.py") as session:
        session.configure(model, EpochsToAverage=1, NumberOfSequences=1)
        session.run()
    found = np.loadtxt(session.log("Application").splitlines())[:, 2]
    np.testing.assert_allclose(found, Model.read(model).score(Dataset.read(path)).values, atol=1e-3)


@pytest.mark.parametrize("processing", ["stock", "native", "bcpy2000"])
@pytest.mark.parametrize(
    ("expression", "options"),
    [('Signal("Diode")>2500', ()), ("Signal(3,8)>2500", ("--spatial-filter", "car"))],
)
def test_epochs_begin_at_a_photodiode(
    bci2000, calibrate, eeg3_2, tmp_path, processing, expression, options
):
    """The model's scores offline are those of each processing module, BCI2000's own included."""
    light = light_of(Recording(eeg3_2), (2, 13, 7), width=12)[0]
    path = with_light(eeg3_2, tmp_path / "light.dat", light, OnsetExpression=expression)
    model = calibrate(path, "--no-report", *options)
    (tmp_path / "listener.py").write_text(LISTENER)
    with bci2000(path, processing, tmp_path / "listener.py") as session:
        session.configure(model, EpochsToAverage=1, NumberOfSequences=1)
        session.run()
        assert not our_warnings(session.log())
    found = np.loadtxt(session.log("Application").splitlines())[:, 2]
    np.testing.assert_allclose(found, evaluate(Model.read(model), path).scores, atol=1e-3)
