"""The judge of signal quality on a running signal."""

import pickle

import numpy as np
import pytest
from scipy.signal import lfilter

from p300kit.modules.quality import Baseline, SignalWatch, has_lost_data, measure
from p300kit.modules.quality.baseline import Expectation

RATE, LABELS = 256, ("Fz", "Cz", "P3", "Pz", "P4", "PO7", "Oz", "PO8")
COVARIANCE = 16 * np.eye(8) + 64
BASELINE = Baseline(COVARIANCE)
either = pytest.mark.parametrize("baseline", [BASELINE, None], ids=["baseline", "none"])


def eeg(seconds=30, rate=RATE, seed=0):
    """Smooth noise of COVARIANCE."""
    white = np.random.default_rng(seed).standard_normal((round(seconds * rate), 9))
    smooth = lfilter([0.8], [1, -0.6], white, axis=0)
    return 4 * smooth[:, 1:] + 8 * smooth[:, :1]


def noise(count, size=300):
    return size * np.random.default_rng(1).standard_normal(count)


def hum(count, hertz, rate=RATE):
    return 1000 * np.sin(2 * np.pi * hertz * np.arange(count) / rate)


def follow(signal, baseline, block=8, rate=RATE, labels=LABELS):
    """The watch, and what it said with the time of each."""
    watch = SignalWatch(labels, rate, baseline)
    return watch, [
        ((start + block) / rate, sentence)
        for start in range(0, len(signal), block)
        for sentence in watch.push(signal[start : start + block])
    ]


@either
@pytest.mark.parametrize("onset", [0, 10.1])
@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda own: own + noise(len(own)), "is noisy: check its gel"),
        (lambda own: own * 0 + 3276.7, "is flat: check that it is plugged in"),
        (lambda own: np.clip(own * 50, -200, 200), "is railed"),
        (lambda own: np.where(own > 12, np.nan, own), "not numbers"),
        (lambda own: np.where(own > 12, 1e300, own), "not numbers"),
        (lambda own: own + hum(len(own), 60), "picks up mains hum"),
        (lambda own: noise(len(own), 0.2), "unconnected"),
        (lambda own: np.arange(len(own)) % 256 * 0.1, "is not EEG"),
        (lambda own: np.arange(len(own)) // 4, "is not EEG"),
        (lambda own: np.arange(len(own)) % 150 < 20, "is not EEG"),
    ],
)
def test_a_bad_channel_is_named_once_in_5_s_and_on_recovery(baseline, onset, spoil, words):
    signal, part = eeg(), slice(round(onset * RATE), 20 * RATE)
    signal[part, 3] = spoil(signal[part, 3])
    watch, ((named, first), (mended, second)) = follow(signal, baseline)
    assert onset < named <= onset + 5
    assert first.startswith("Channel Pz ")
    assert words in first
    assert (20 < mended < 27, second) == (True, "Channel Pz has recovered.")
    assert not watch.bad.any()
    assert np.flatnonzero(follow(signal[: 20 * RATE], baseline)[0].bad).tolist() == [3]


@either
def test_blinks_and_start_up_swings_raise_no_alarm(baseline):
    signal, seconds = eeg(60), np.arange(60 * RATE) / RATE
    signal += (25_000 * np.exp(-2 * seconds) * np.cos(6 * seconds))[:, None]
    signal[:, 0] += 200 * np.exp(-(((seconds % 3 - 1.5) / 0.08) ** 2))
    assert follow(signal, baseline)[1] == []


@either
def test_a_borderline_channel_does_not_chatter(baseline):
    signal = eeg(300)
    signal[:, 3] += noise(len(signal), 34 if baseline is None else 31)
    assert [said for _, said in follow(signal, baseline)[1]] == [
        "Channel Pz is noisy: check its gel and contact."
    ]


def test_a_channel_that_keeps_relapsing_stays_bad():
    signal = eeg(320)
    signal[:, 3] += noise(len(signal)) * (np.arange(len(signal)) // (8 * RATE) % 2)
    watch, said = follow(signal, BASELINE)
    assert (len(said), watch.bad[3]) == (3, True)


def test_noise_below_the_eeg_is_found_by_what_the_others_cannot_explain():
    signal = eeg() + 50 * eeg(seed=2)[:, :1]
    signal[:, [1, 5]] += noise((len(signal), 2), 400)
    watch, _ = follow(signal, Baseline(COVARIANCE + 2500 * 80))
    assert np.flatnonzero(watch.bad).tolist() == [1, 5]
    assert not follow(signal, None)[0].bad.any()


def test_what_is_unexplained_equals_a_regression_on_the_channels_left():
    rest = eeg(0.8)
    rest[:, [2, 6]] += noise((len(rest), 2)) * [1, 0.3]
    excess = Expectation(BASELINE).excess(rest, np.ones(8, bool), 2.0)
    ridged = COVARIANCE + 0.01 * 80 * np.eye(8)
    for channel in range(8):
        others = [n for n in range(8) if n not in (channel, 2, 6 if channel != 2 else 2)]
        weights = np.linalg.solve(ridged[np.ix_(others, others)], ridged[others, channel])
        expected = ridged[channel, channel] - weights @ ridged[others, channel]
        found = np.mean((rest[:, channel] - rest[:, others] @ weights) ** 2)
        assert excess[channel] == pytest.approx(np.sqrt(found / expected) / 2 / 7)


@pytest.mark.parametrize("gain", [1, 30, 1e-6])
def test_a_quiet_majority_does_not_make_the_eeg_noisy(gain):
    signal = np.hstack([eeg(), noise((30 * RATE, 12), 0.2)]) * gain
    watch, ((_, said),) = follow(signal, None, labels=[*LABELS, *"abcdefghijkl"])
    assert watch.bad.tolist() == [False] * 8 + [True] * 12
    assert "unconnected" in said


@either
@pytest.mark.parametrize("filler", ["zeros", "repeat", "nan"])
def test_lost_data_blame_the_link_once(baseline, filler):
    signal = eeg(100)
    for start in range(2 * RATE, 30 * RATE, 2 * RATE):
        fill = {"zeros": 0, "repeat": signal[start - 1], "nan": np.nan}[filler]
        signal[start : start + 384] = fill
    watch, ((_, first), (_, second)) = follow(signal, baseline)
    assert "lost data" in first
    assert "link" in first
    assert second == "No data have been lost for a minute."
    assert watch.scale == pytest.approx(1, abs=0.15)


@pytest.mark.parametrize(("every", "messages"), [(17, 0), (2, 1)])
def test_brief_gaps_are_named_only_if_they_are_frequent(every, messages):
    signal = eeg(60)
    signal[np.arange(len(signal)) % (every * RATE) < 12] = 0
    assert ["lost data" in said for _, said in follow(signal, None)[1]] == [True] * messages


def test_which_epochs_hold_lost_data():
    epochs = eeg(5).reshape(5, RATE, 8)
    epochs[1, 100:108], epochs[2, -20:] = 0, epochs[2, -21]
    epochs[3, :, :7], epochs[4, 50:52] = 0, 0
    assert has_lost_data(epochs, RATE).tolist() == [False, True, True, False, False]
    assert not has_lost_data(np.round(eeg(100)[:, :1] / 4).reshape(100, RATE, 1), RATE).any()


@either
@pytest.mark.parametrize(("hertz", "rate"), [(50, 256), (60, 128), (50.1, 2400), (59.9, 500)])
def test_common_hum_is_named_with_its_frequency_and_blames_no_channel(baseline, hertz, rate):
    signal = eeg(rate=rate) + np.outer(hum(30 * rate, hertz, rate), np.linspace(0.5, 1.5, 8))
    watch, ((_, said),) = follow(signal, baseline, rate=rate)
    assert f"mains hum at {round(hertz)} Hz" in said
    assert watch.scale == pytest.approx(1, abs=0.15)


@pytest.mark.parametrize(("gain", "words"), [(30, "times larger"), (1e-6, "times smaller")])
def test_the_scale_follows_a_gain(gain, words):
    signal = eeg()
    signal[10 * RATE :] *= gain
    for part, expected in ((signal[:205], 1), (signal[-205:], gain), (signal[:3380], gain)):
        assert follow(part, BASELINE)[0].scale == pytest.approx(expected, rel=0.2)
    _, ((_, said),) = follow(signal, BASELINE)
    assert words in said
    assert "SourceChGain" in said
    watch, said = follow(signal, None)
    assert (watch.scale, said) == (1, [])


def test_without_a_baseline_the_covariance_is_learnt_from_good_stretches():
    signal = eeg(120)
    signal[: 2 * RATE] *= 1000
    signal[100 * RATE :, 3] += noise(20 * RATE)
    assert follow(signal[:100], None)[0].covariance is None
    assert follow(signal, None)[0].covariance == pytest.approx(COVARIANCE, rel=0.1)
    assert follow(signal, BASELINE)[0].covariance is COVARIANCE


def test_blocks_of_any_size_give_the_same_and_memory_is_flat():
    signal = eeg(400)
    signal[-10 * RATE :, 3] = 0
    (one, said), (other, same) = (follow(signal, None, block) for block in (7, 1000))
    assert [text for _, text in said] == [text for _, text in same] != []
    assert (one.covariance == other.covariance).all()
    assert len(pickle.dumps(one)) <= len(pickle.dumps(follow(signal[: 200 * RATE], None)[0])) + 16


@pytest.mark.parametrize("block", [1, 7, 64, 5000])
@pytest.mark.parametrize("rate", [512, 1000, 1201, 2000])
def test_a_fast_signal_is_thinned_as_its_whole_stretch_would_be(rate, block):
    length = round(0.8 * rate)
    signal = eeg(2, rate)
    whole = measure(signal[None, length : 2 * length], rate)
    assert follow(signal, None, block, rate)[0].rms == pytest.approx(whole.rms[0], rel=1e-12)


def test_a_baseline_of_other_channels_is_refused():
    with pytest.raises(ValueError, match="has 8 channels, and there are 2 labels"):
        SignalWatch(["Cz", "Pz"], RATE, BASELINE)
