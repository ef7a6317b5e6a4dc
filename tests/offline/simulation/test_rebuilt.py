import numpy as np
import pytest
from spelling_runs import NAMES, command, write_run

from p300kit.bci2000_bridge import EmbeddedHost, Module, P300KitError, Parameters, State
from p300kit.bci2000_bridge.module import Declaration
from p300kit.offline import Dataset, Model, RebuiltEEG, Recipe, calibrate, simulate
from p300kit.offline.simulation.clock import clock_at_rate
from p300kit.offline.simulation.rebuilt import RebuiltSource
from p300kit.offline.simulation.responses import estimate_responses, target_spread
from p300kit.offline.simulation.stretches import Stretch
from p300kit.parameters import read_preset

RATE = 128
TIMES = np.arange(RATE) / RATE
BUMP = np.exp(-(((TIMES - 0.32) / 0.06) ** 2) / 2)
TRUTH = np.outer(BUMP, np.linspace(0, 18, 8))  # what write_run adds at a target


def dataset_of(path, **options):
    return Dataset.read(write_run(path, **{"seed": 1, **options}), True)


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return calibrate(write_run(tmp_path_factory.mktemp("train") / "a.dat")).model


@pytest.fixture(scope="module")
def eeg(model, tmp_path_factory):
    return RebuiltEEG.of(model, dataset_of(tmp_path_factory.mktemp("test") / "b.dat"))


class Listener(Module):
    """Keeps the signal and the labels that reach it."""

    def __init__(self):
        self.blocks, self.labels = [], []

    def process(self, signal, states):
        self.blocks.append(signal)
        self.labels.append(states["StimulusType"])
        return signal


class OneTarget(Module):
    """Flashes once, which the source sees in its second block."""

    def __init__(self, is_shown):
        self.is_due = is_shown

    def declare(self):
        return Declaration((), [State("StimulusBegin", 1), State("StimulusType", 1)])

    def process(self, signal, states):
        states["StimulusBegin"] = states["StimulusType"] = self.is_due
        self.is_due = False
        return signal


def played(eeg, model, seconds, flash=False):
    source, listener = RebuiltSource(eeg, model, 1), Listener()
    with EmbeddedHost(source, listener, OneTarget(flash)) as host:
        host.load(source.parameters())
        host.configure({"SampleBlockSize": RATE // 2})
        host.run(max_blocks=2 * seconds)
    assert not any(listener.labels)
    return np.hstack(listener.blocks).T


def made(chance, common, extra, noise=1.0, spread=0.0, series=8):
    """Stretches with a flash every 125 ms, and the same without their mean responses."""
    whole, rest = [], []
    for _ in range(series):
        onsets, labels = np.arange(120) * 16, chance.rand(120) < 1 / 6
        mean = np.zeros((onsets[-1] + RATE, extra.shape[1]))
        left = noise * chance.standard_normal(mean.shape)
        for onset, label in zip(onsets, labels):
            mean[onset : onset + RATE] += common + label * extra
            left[onset : onset + RATE] += label * chance.normal(0, spread) * extra
        whole.append(Stretch(mean + left, onsets, labels))
        rest.append(Stretch(left, onsets, labels))
    return whole, rest


def test_the_known_response_and_noise_are_found_despite_overlap(eeg):
    extra = eeg.responses[1] - eeg.responses[0]
    assert np.linalg.norm(extra - TRUTH) < 0.35 * np.linalg.norm(TRUTH)
    assert np.sum(extra * TRUTH) / np.sum(TRUTH**2) == pytest.approx(1, abs=0.15)
    assert np.vstack(eeg.noise).std(axis=0) == pytest.approx(10, rel=0.06)


def test_a_regular_rhythm_keeps_its_steady_response_and_adds_no_wild_one():
    common = np.outer(3 * np.exp(-(((TIMES - 0.2) / 0.02) ** 2) / 2), np.ones(8))
    stretches, _ = made(np.random.RandomState(0), common, TRUTH, noise=5)
    found = estimate_responses(stretches, RATE, TRUTH)[0]
    steady = [one.reshape(8, 16, 8).sum(axis=0).mean(axis=1) for one in (found, common)]
    assert steady[0] - steady[0].mean() == pytest.approx(steady[1] - steady[1].mean(), abs=0.3)
    assert np.linalg.norm(found) < np.linalg.norm(common)


@pytest.mark.parametrize("size", [0.0, 1.5])
def test_the_error_of_the_fit_is_no_response_to_learn(size):
    """In white noise of 1, a response's norm is the d' of the best classifier there is."""
    truth = size * TRUTH / np.linalg.norm(TRUTH)
    stretches, _ = made(np.random.RandomState(1), 0 * truth, truth, series=12)
    found = np.diff(estimate_responses(stretches, RATE, TRUTH), axis=0)[0]
    assert np.linalg.norm(found) == pytest.approx(size, abs=0.3)
    assert np.sum(found * TRUTH) / np.linalg.norm(TRUTH) == pytest.approx(size, abs=0.2)


@pytest.mark.parametrize("spread", [0.0, 0.4])
def test_the_spread_of_the_targets_is_measured(spread):
    _, rest = made(np.random.RandomState(2), 0 * TRUTH, TRUTH, spread=spread, series=20)
    found = target_spread(rest, np.array([0 * TRUTH, TRUTH]), TRUTH)
    assert found == pytest.approx(spread, abs=0.06)


def test_swings_jumps_and_lost_data_are_no_noise(model, tmp_path):
    def spoil(signal):
        signal += 25_000 * np.exp(-np.arange(signal.shape[1]) / 60) + 3000
        signal[:, 1800:] += 400
        signal[2, 3000:3010] = np.nan
        signal[:, 4000:4400] = 0
        return signal

    eeg = RebuiltEEG.of(model, dataset_of(tmp_path / "a.dat", change=spoil))
    noise = np.vstack(eeg.noise)
    assert np.median(noise.std(axis=0)) == pytest.approx(10, rel=0.15)
    assert np.abs(noise).max() < 150
    assert eeg.offsets == pytest.approx(3400, abs=5)
    extra = eeg.responses[1] - eeg.responses[0]
    assert np.linalg.norm(extra - TRUTH) < 0.45 * np.linalg.norm(TRUTH)


def test_the_noise_goes_on_without_jumps_or_a_period(eeg, model):
    slow = [np.sin(np.arange(size) / 20 + size)[:, None] * np.ones(8) for size in (640, 768)]
    parts = (eeg.responses, 0.0, tuple(slow), np.zeros(8), eeg.recording, eeg.channels)
    assert np.abs(np.diff(played(RebuiltEEG(*parts), model, 200), axis=0)).max() < 0.12
    noise = played(eeg, model, 1000)[:, 0]
    assert noise.std() == pytest.approx(10, rel=0.05)
    echoes = np.fft.irfft(np.abs(np.fft.rfft(noise - noise.mean())) ** 2)
    assert np.abs(echoes[RATE:-RATE]).max() < 0.1 * echoes[0]


@pytest.mark.parametrize(("delay", "gain"), [(0, 1), (0.0625, 30), (-0.0625, -1)])
def test_a_target_adds_its_response_with_the_delay_and_gain(eeg, model, delay, gain):
    fixed = RebuiltEEG(eeg.responses, 0.0, eeg.noise, eeg.offsets, eeg.recording, eeg.channels)
    changed = fixed.changed(delay, gain)
    quiet = played(changed, model, 3)
    assert quiet == pytest.approx(gain * played(fixed, model, 3))
    expected = np.zeros_like(quiet)
    expected[64 + round(delay * RATE) :][:RATE] = gain * eeg.responses[1]
    expected[:64] = 0
    assert played(changed, model, 3, flash=True) - quiet == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    ("names", "recipe"),
    [
        pytest.param(NAMES, Recipe.of(channels=("PO8", "Pz", "Oz")), marks=pytest.mark.slow),
        ("12345678", Recipe.of(channels=("8", "2", "7"))),
        pytest.param(NAMES, Recipe.of(online_filter=True), marks=pytest.mark.slow),
        pytest.param("12345678", Recipe.of("swlda"), marks=pytest.mark.slow),
    ],
)
def test_any_model_types_until_the_signal_is_late(tmp_path, names, recipe):
    model = calibrate(write_run(tmp_path / "a.dat", names=names), recipe).model
    eeg = RebuiltEEG.of(model, dataset_of(tmp_path / "b.dat", names=names))
    task = (read_preset("fast-6x6"), ["my tea"], {"MaxSequences": 4})
    result = simulate(model, eeg, *task)
    assert (result.signal, result.runs[0].text.lower().strip()) == ("eeg", "my tea")
    assert simulate(model, eeg, *task).as_dict() == result.as_dict()
    assert simulate(model, eeg.changed(delay=0.6), *task).as_dict()["accuracy"] < 0.5


def test_bad_input_is_refused(eeg, model, tmp_path):
    with pytest.raises(P300KitError, match="delay: is 50 s"):
        eeg.changed(delay=50)
    with pytest.raises(P300KitError, match="gain: is nan"):
        eeg.changed(gain=np.nan)
    with pytest.raises(P300KitError, match=r"a\.dat: the runs hold 8 s"):
        RebuiltEEG.of(model, dataset_of(tmp_path / "a.dat", text="A"))
    with pytest.raises(P300KitError, match="hold 0 s"):
        RebuiltEEG.of(model, dataset_of(tmp_path / "b.dat", change=np.zeros_like))
    with pytest.raises(P300KitError, match="must stay at the runs' 128 Hz"):
        simulate(model, eeg, read_preset("fast-6x6"), ["a"], {"SamplingRate": "256Hz"})
    one = Model(Parameters(["% matrix Classifier= 1 4 1 40 1 1", "% list TransmitChList= 1 8"]))
    with pytest.raises(P300KitError, match=r"needs the channels Fz .* lacks"):
        RebuiltSource(RebuiltEEG.of(one, dataset_of(tmp_path / "c.dat")), model, 1)


@pytest.mark.parametrize(
    ("rate", "flash", "gap", "expected", "warning"),
    [
        (256, "62.5ms", "62.5ms", (16, 1, 1, 1), ""),
        (240, "100ms", "75ms", (6, 4, 3, 3), ""),
        (250, "62.5ms", "62.5ms", (16, 1, 1, 1), "rounded to StimulusDuration 64ms"),
        (256, "100ms", "75ms", (5, 5, 4, 4), "ISIMinDuration 78.12ms"),
        (512, "2", "2", (16,), ""),
    ],
)
def test_the_block_suits_the_rate_and_the_flashes(caplog, rate, flash, gap, expected, warning):
    values = {"SamplingRate": rate, "StimulusDuration": flash}
    values.update(ISIMinDuration=gap, ISIMaxDuration=gap, SampleBlockSize=8)
    parameters = Parameters([f"% float {name}= {value}" for name, value in values.items()])
    assert tuple(clock_at_rate(parameters, 0.07).values()) == expected
    assert warning in caplog.text
    assert bool(warning) == bool(caplog.text)


def test_the_command_says_which_signal_it_used(demo_files, tmp_path):
    (tmp_path / "text.txt").write_text("the door is open")
    given = ["simulate", demo_files / "model.prm", demo_files / "spelling.dat"]
    given += ["--preset", "fast-6x6", "--text", tmp_path / "text.txt"]
    drawn, rebuilt = (command(*given, "--json", *own).json for own in ([], ["--signal", "eeg"]))
    assert (drawn["signal"], rebuilt["signal"]) == ("scores", "eeg")
    assert drawn["minutes"] != rebuilt["minutes"] == pytest.approx(drawn["minutes"], rel=0.6)
    assert "Simulated from rebuilt EEG" in command(*given, "--signal", "eeg").out
